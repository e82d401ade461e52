package tally_test

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// squares sums the squared extinctions of the stars in a box.
type squares struct {
	lattice.Box

	sum float64
}

var inBox = &squares{Box: lattice.Box{Dims: 2, Min: star.Vec{-2, -2}, Max: star.Vec{2, 1}}}

func (s *squares) NewSummary() tally.Summary { return &squares{Box: s.Box} }

func (s *squares) Add(stars []star.Star) float64 {
	for _, each := range stars {
		s.sum += each.Extinction.Value * each.Extinction.Value
	}
	return 0
}

func (s *squares) Merge(other tally.Summary) error {
	s.sum += other.(*squares).sum
	return nil
}

func (s *squares) Encode(encoder *gob.Encoder) error { return encoder.Encode(s.sum) }

func (s *squares) Decode(decoder *gob.Decoder) error { return decoder.Decode(&s.sum) }

// inParts tallies the stars in random parts, each stored and read back.
func inParts(t *rapid.T, plan tally.Plan, stars []star.Star) *tally.Tally {
	total := tally.New(plan)
	for stars = slices.Clone(stars); len(stars) > 0; {
		part, n := tally.New(plan), rapid.IntRange(1, len(stars)).Draw(t, "part")
		part.Add(&star.Batch{Stars: stars[:n/2]})
		part.Add(&star.Batch{Stars: stars[n/2 : n]})
		stars = stars[n:]
		var stored bytes.Buffer
		if err := part.Encode(&stored); err != nil {
			t.Fatal(err)
		}
		part, err := tally.Decode(&stored, plan)
		if err != nil {
			t.Fatal(err)
		}
		if err := total.Merge(part); err != nil {
			t.Fatal(err)
		}
	}
	return total
}

func TestSplitDoesNotDependOnOrderOrParts(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		stars := simulate.Catalog{Field: simulate.Paper2D, Stars: rapid.Int64Range(1, 300).Draw(t, "stars"), Noise: 2}.All()
		keys := rapid.Uint64Range(1, 1000).Draw(t, "distinct keys")
		for i := range stars {
			stars[i].Key %= keys
		}
		slices.SortFunc(stars, func(a, b star.Star) int {
			return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Position[0], b.Position[0]))
		})
		inside := slices.DeleteFunc(slices.Clone(stars), func(s star.Star) bool { return s.Position[1] > 1 })
		held, yy := min(20, len(inside)/5), 0.0
		for _, s := range inside[held:] {
			yy += s.Extinction.Value * s.Extinction.Value
		}
		distinct := len(slices.CompactFunc(slices.Clone(stars), func(a, b star.Star) bool { return a.Key == b.Key }))

		plan := tally.Plan{Summarizer: inBox, Keep: rapid.IntRange(20, 300).Draw(t, "keep"), CountRepeats: true}
		total := inParts(t, plan, rapid.Permutation(stars).Draw(t, "order"))
		got := total.Split(20)
		got.Summary.Add(got.Sample)
		switch {
		case !slices.Equal(got.Test, inside[:held]):
			t.Fatalf("the test stars are not the %d lowest", held)
		case got.Usable != int64(len(inside)) || got.Skipped[star.SkipOutsideGrid] != int64(len(stars)-len(inside)):
			t.Fatalf("counts %+v for %d of %d stars inside", got.Counts, len(inside), len(stars))
		case math.Abs(got.Summary.(*squares).sum-yy) > 1e-10*yy:
			t.Fatalf("the summary has Σy² = %g, and the training stars %g", got.Summary.(*squares).sum, yy)
		case total.Complete() != (len(inside) <= plan.Keep):
			t.Fatalf("complete is %t with %d stars, keeping %d", total.Complete(), len(inside), plan.Keep)
		case got.Repeats != tally.Repeats{Count: int64(len(stars) - distinct)}:
			t.Fatalf("repeats %+v, want %d", got.Repeats, len(stars)-distinct)
		}
	})
}

func TestASurveyOfASmallCatalogStandsInForAPass(t *testing.T) {
	stars := simulate.Catalog{Field: simulate.Paper2D, Stars: 100, Noise: 2}.All()
	stars[0].Extinction.Error = 0
	plan := tally.Plan{Summarizer: inBox, Keep: 100, NeedsErrors: true}
	survey, pass := tally.New(tally.Plan{Keep: 100, NeedsErrors: true}), tally.New(plan)
	for _, each := range []*tally.Tally{survey, pass} {
		each.Add(&star.Batch{Stars: slices.Clone(stars), Skipped: star.Skips{star.SkipCut: 3}})
	}
	got, want := survey.Again(plan).Split(10), pass.Split(10)
	if got.Counts != want.Counts || want.Skipped[star.SkipNoError] != 1 || !slices.Equal(got.Sample, want.Sample) {
		t.Errorf("got %+v, want %+v", got.Counts, want.Counts)
	}
}

func TestRepeatsOfALargeCatalogAreEstimated(t *testing.T) {
	rng, total := rand.New(rand.NewPCG(1, 2)), tally.New(tally.Plan{Summarizer: inBox, Keep: 10, CountRepeats: true})
	for range 1000 {
		stars := make([]star.Star, 1000)
		for i := range stars {
			stars[i].Key = rng.Uint64()
		}
		copy(stars[:50], stars[50:100])
		total.Add(&star.Batch{Stars: stars})
	}
	if got := total.Split(0).Repeats; !got.Estimated || got.Count < 48_000 || got.Count > 52_000 {
		t.Errorf("got %+v, want about 50,000", got)
	}
}
