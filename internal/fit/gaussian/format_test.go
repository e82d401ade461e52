package gaussian

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var addSamples = flag.Bool("add-samples", false, "write the stored samples that do not exist yet")

func TestATallyOfFormatVersion1Opens(t *testing.T) {
	const path = "testdata/v1.tally"
	box := lattice.Box{Dims: 2, Min: star.Vec{-2, -2}, Max: star.Vec{2, 1}}
	plan := tally.Plan{Summarizer: &summarizer{Mesh: lattice.NewGrid(box, 2, 2).Mesh(2, lattice.Cubic)}, Keep: 5, CountRepeats: true}
	stars := simulate.Catalog{Field: simulate.Paper2D, Stars: 60, Noise: 2}.All()
	stars[1].Key, stars[2].Density = stars[0].Key, star.Measured(4, 1)
	fresh := tally.New(plan)
	fresh.Add(&star.Batch{Stars: stars, Skipped: star.Skips{star.SkipNoDistance: 2}})
	if _, err := os.Stat(path); err != nil && *addSamples {
		var encoded bytes.Buffer
		if err := errors.Join(fresh.Encode(&encoded), os.WriteFile(path, encoded.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := tally.Decode(bytes.NewReader(data), plan)
	if err != nil {
		t.Fatal(err)
	}
	m := &model{Task: &fit.Task{Spec: v1alpha1.DustMapSpec{Test: v1alpha1.Test{Stars: new(int32(2))}}}}
	got, want := m.trainingSet(stored), m.trainingSet(fresh)
	sameKey := func(a, b star.Star) bool { return a.Key == b.Key && a.Position == b.Position }
	if got.Counts != want.Counts || got.Repeats.Count != 1 || !slices.EqualFunc(got.Test, want.Test, sameKey) {
		t.Errorf("got %+v with %+v, want %+v", got.Counts, got.Repeats, want.Counts)
	}
	for _, q := range star.Quantities {
		if a, b := got.moments.Normal(q, 1), want.moments.Normal(q, 1); !floats.EqualApprox(a.Values, b.Values, 1e-12) || !floats.EqualApprox(a.Lengths, b.Lengths, 1e-12) {
			t.Errorf("quantity %d: the summaries differ", q)
		}
	}
}
