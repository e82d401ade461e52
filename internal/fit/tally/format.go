package tally

import (
	"encoding/gob"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

// FormatVersion is the version of what [Tally.Encode] writes.
const FormatVersion = 1

// storedTally comes first, then the summary if there is one. Add fields, and never rename one.
type storedTally struct {
	Counts storedCounts
	Sample []storedStar
	Keys   storedKeys
}

type storedKeys struct {
	Added   int64
	Keys    []uint64
	Ceiling uint64
}

type storedStar struct {
	Position                                         star.Vec
	DistanceError                                    float64
	Extinction, Density, TrueExtinction, TrueDensity storedMeasurement
	Key                                              uint64
}

type storedMeasurement struct {
	Value, Error float64
	Present      bool
}

func storeStar(s star.Star) storedStar {
	type m = storedMeasurement
	return storedStar{s.Position, s.DistanceError, m(s.Extinction), m(s.Density), m(s.TrueExtinction), m(s.TrueDensity), s.Key}
}

func (s storedStar) open() star.Star {
	type m = star.Measurement
	return star.Star{
		Position: s.Position, DistanceError: s.DistanceError, Extinction: m(s.Extinction), Density: m(s.Density),
		TrueExtinction: m(s.TrueExtinction), TrueDensity: m(s.TrueDensity), Key: s.Key,
	}
}

// storedCounts has a slice of skips, so that a later release can add a reason.
type storedCounts struct {
	Usable, ZeroErrors int64
	Skipped            []int64
	ELBOOffset         float64
	AtRowLimit         int64
}

// Encode writes the tally, but not its plan.
func (t *Tally) Encode(w io.Writer) error {
	t.keys.trim()
	c, encoder := t.counts, gob.NewEncoder(w)
	err := encoder.Encode(storedTally{
		storedCounts{c.Usable, c.ZeroErrors, c.Skipped[:], c.ELBOOffset, c.AtRowLimit},
		stored.Each(t.sample.stars, storeStar), storedKeys{t.keys.added, t.keys.keys, t.keys.ceiling},
	})
	if err != nil || t.summary == nil {
		return err
	}
	return t.summary.Encode(encoder)
}

// Decode reads a tally that was made with the given plan. A plan without a summarizer leaves the
// summary unread.
func Decode(r io.Reader, plan Plan) (t *Tally, err error) {
	var s storedTally
	decoder := gob.NewDecoder(r)
	if err := decoder.Decode(&s); err != nil {
		return nil, err
	}
	if len(s.Sample) > plan.Keep {
		return nil, errors.New("the tally was made with another plan")
	}
	t, c := New(plan), s.Counts
	t.counts = Counts{Usable: c.Usable, ZeroErrors: c.ZeroErrors, ELBOOffset: c.ELBOOffset, AtRowLimit: c.AtRowLimit}
	copy(t.counts.Skipped[:], c.Skipped)
	t.sample.stars, t.keys = stored.Each(s.Sample, storedStar.open), keySketch{s.Keys.Added, s.Keys.Keys, s.Keys.Ceiling}
	if t.summary != nil {
		err = t.summary.Decode(decoder)
	}
	return t, err
}
