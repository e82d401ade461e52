package cube

import (
	"math"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// radialMap has an extinction that depends on distance alone, in a lopsided box.
type radialMap struct {
	fit.Map
	extinction func(distance float64) float64
}

func (radialMap) Grid() lattice.Grid {
	return lattice.NewGrid(lattice.Box{Dims: 3, Min: star.Vec{-100, -60, 0}, Max: star.Vec{150, 100, 50}}, 2, 2, 2)
}

func (m radialMap) Means(_ star.Quantity, at []star.Vec) (means []float64) {
	for _, x := range at {
		means = append(means, m.extinction(x.Norm()))
	}
	return means
}

func (radialMap) Predict(_ star.Quantity, at []star.Vec) (estimates []fit.Estimate) {
	for _, x := range at {
		estimates = append(estimates, fit.Estimate{Std: x.Norm()})
	}
	return estimates
}

func TestShellsArePositiveAndAddUpToTheExtinction(t *testing.T) {
	// It rises to 0.4 at 40 pc, falls to 0.2 at 60 pc, and is back at 0.4 at 80 pc.
	dipping := func(r float64) float64 { return 0.01 * (r - 2*min(max(r-40, 0), 20)) }
	m := radialMap{extinction: dipping}
	shells, err := Around(m.Grid().Box, 4, 500)
	if err != nil {
		t.Fatal(err)
	}
	s, err := SampleShells(t.Context(), m, shells, Draws{}, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	const halfAShell = 0.002 // of extinction, by which the peak may be missed
	for pixel := range s.Pixels.Len() {
		reach, sum := m.Grid().Reach(s.Pixels.Centre(pixel)), 0.0
		for k := range s.Count() {
			inner, outer, i := s.Edges[k], s.Edges[k+1], k*s.Pixels.Len()+pixel
			sum += float64(s.Mean[i]) * (outer - inner)
			end := min(outer, reach)
			want, tolerance, wantStd := dipping(end), 1e-6, 0.0
			if end > 40 && end < 80 {
				want, tolerance = 0.4, halfAShell
			}
			if inner < reach {
				wantStd = (inner + end) / 2
			}
			if !(s.Mean[i] > 0) || math.Abs(sum-want) > tolerance || math.Abs(float64(s.Std[i])-wantStd) > 1e-4 {
				t.Fatalf("pixel %d at %g pc has %g ± %g and the sum %g, want the sum %g and ± %g", pixel, outer, s.Mean[i], s.Std[i], sum, want, wantStd)
			}
		}
	}
	if math.Abs(s.Raised-0.2) > 2*halfAShell {
		t.Errorf("the sums are said to be %g too high, want 0.2", s.Raised)
	}
}
