package tally_test

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var addSamples = flag.Bool("add-samples", false, "write the stored samples that do not exist yet")

func TestATallyOfFormatVersion1Opens(t *testing.T) {
	const path = "testdata/v1.tally"
	plan := tally.Plan{Mesh: new(lattice.NewGrid(mesh.Box, 2, 2).Mesh(2, lattice.Cubic)), Keep: 5, CountRepeats: true}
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
	got, want := stored.Split(2), fresh.Split(2)
	sameKey := func(a, b star.Star) bool { return a.Key == b.Key && a.Position == b.Position }
	if got.Counts != want.Counts || got.Repeats.Count != 1 || !slices.EqualFunc(got.Test, want.Test, sameKey) {
		t.Errorf("got %+v with %+v, want %+v", got.Counts, got.Repeats, want.Counts)
	}
	for _, q := range star.Quantities {
		if a, b := got.Summary.Normal(q, 1), want.Summary.Normal(q, 1); !floats.EqualApprox(a.Values, b.Values, 1e-12) || !floats.EqualApprox(a.Lengths, b.Lengths, 1e-12) {
			t.Errorf("quantity %d: the summaries differ", q)
		}
	}
}
