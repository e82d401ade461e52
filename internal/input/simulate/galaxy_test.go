package simulate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func TestVoxelsIntegrateALinearDensityExactly(t *testing.T) {
	grid := lattice.NewGrid(lattice.Box{Dims: 3, Min: star.Vec{-4, -2, -1}, Max: star.Vec{2, 3, 1}}, 7, 3, 5)
	linear := func(x star.Vec) float64 { return 20 + x.Dot(star.Vec{1, 2, 3}) }
	field := simulate.Voxels("linear", grid, func() (densities []float32) {
		for _, x := range grid.Points() {
			densities = append(densities, float32(linear(x)))
		}
		return densities
	})
	for _, s := range (simulate.Catalog{Field: field, Stars: 100, Noise: 1}).All() {
		x := s.Position
		if want := x.Norm() * linear(x.Scale(0.5)); !(math.Abs(s.TrueExtinction.Value/want-1) < 1e-5 && math.Abs(s.TrueDensity.Value/linear(x)-1) < 1e-5) {
			t.Fatalf("%+v, want an extinction of %g", s, want)
		}
	}
}

func TestGalaxyIsATurbulentDiscWithACavity(t *testing.T) {
	field, rng := simulate.Galaxy(1), rand.New(rand.NewPCG(1, 2))
	logsAt := func(reach, z float64) (logs []float64) {
		for range 5000 {
			logs = append(logs, math.Log(field.Density(star.Vec{reach * (2*rng.Float64() - 1), reach * (2*rng.Float64() - 1), z})))
		}
		return logs
	}
	// A log-normal density of 1 mag/kpc, whose logarithm varies by 1.6, has its median at exp(−1.6²/2) of that.
	plane, spread := stat.MeanStdDev(logsAt(400, -20), nil)
	if !(math.Abs(plane-(math.Log(1e-3)-1.28)) < 0.5 && math.Abs(spread-1.6) < 0.3) {
		t.Errorf("in the plane, log ρ is %.2f ± %.2f", plane, spread)
	}
	if high, near := stat.Mean(logsAt(400, 190), nil), stat.Mean(logsAt(40, 0), nil); !(high < plane-1.2 && near < plane-1.2) {
		t.Errorf("log ρ is %.2f in the plane, %.2f above it, and %.2f near the Sun", plane, high, near)
	}
	if x := (star.Vec{100, 200, 10}); simulate.Galaxy(2).Density(x) == field.Density(x) {
		t.Error("another seed gives the same dust")
	}
}
