package tally

import (
	"encoding/gob"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
)

// FormatVersion is the version of what [Tally.Encode] writes.
const FormatVersion = 1

// storedTally comes first, then the summary if there is one. Add fields, and never rename one.
type storedTally struct {
	Counts storedCounts
	Sample []star.Star
	Keys   keySketch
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
	err := encoder.Encode(storedTally{storedCounts{c.Usable, c.ZeroErrors, c.Skipped[:], c.ELBOOffset, c.AtRowLimit}, t.sample.stars, t.keys})
	if err != nil || t.summary == nil {
		return err
	}
	return t.summary.Encode(encoder)
}

// Decode reads a tally that was made with the given plan.
func Decode(r io.Reader, plan Plan) (t *Tally, err error) {
	var stored storedTally
	decoder := gob.NewDecoder(r)
	if err := decoder.Decode(&stored); err != nil {
		return nil, err
	}
	if len(stored.Sample) > plan.Keep {
		return nil, errors.New("the tally was made with another plan")
	}
	t, c := New(plan), stored.Counts
	t.counts = Counts{Usable: c.Usable, ZeroErrors: c.ZeroErrors, ELBOOffset: c.ELBOOffset, AtRowLimit: c.AtRowLimit}
	copy(t.counts.Skipped[:], c.Skipped)
	t.sample.stars, t.keys = stored.Sample, stored.Keys
	if plan.Mesh != nil {
		t.summary, err = moments.Decode(decoder)
	}
	return t, err
}
