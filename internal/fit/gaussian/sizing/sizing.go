// Package sizing knows the limits of the Gaussian model's solvers, and the memory that each needs.
// It works from a spec alone and imports no numerics, so that the operator can use it.
package sizing

import (
	"cmp"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
)

// Limits of the solvers.
const (
	// MaxExactStars is the most measurements that the Exact solver takes.
	MaxExactStars = 8000
	// MaxStochasticStars is the most stars that the Stochastic solver takes.
	MaxStochasticStars = 10_000_000
	// DefaultPoints is about the size of a grid whose points are left out.
	DefaultPoints = 1024
)

// unknownStars stands in for the size of a catalog that has not been read.
const unknownStars = 1_000_000

// Memory is the peak memory, in bytes, that a fit of the spec is expected to need.
func Memory(spec v1alpha1.DustMapSpec) int64 {
	need := estimate(spec, unknownStars)
	if Refines(spec) {
		need = max(need, Iterative(spec, refinedPoints))
	}
	return need
}

// Least is the memory, in bytes, that the spec needs even if its table holds few stars.
func Least(spec v1alpha1.DustMapSpec) int64 { return estimate(spec, 0) }

// estimate works in floating point, because the square of a grid's size can overflow an integer.
func estimate(spec v1alpha1.DustMapSpec, tableStars float64) int64 {
	if StartsIterative(spec) {
		if len(spec.Grid.Points) == 0 {
			return Iterative(spec, firstIterativePoints)
		}
		return Iterative(spec, spec.Grid.Points)
	}
	stars, points, cells := tableStars, float64(DefaultPoints), 8.0*DefaultPoints
	if spec.Catalog.Simulated != nil {
		stars = float64(spec.Catalog.Simulated.Stars)
	}
	if len(spec.Grid.Points) > 0 {
		points, cells = 1, 1
		for _, n := range spec.Grid.Points {
			points, cells = points*float64(n), cells*2*float64(n+1)
		}
	}
	need := memory.Base(spec.Test.Stars)
	switch spec.Training.Solver {
	case v1alpha1.SolverExact:
		need += Exact(min(stars, MaxExactStars))
	case v1alpha1.SolverStochastic:
		batch := min(float64(*cmp.Or(spec.Training.BatchSize, new(int32(1000)))), stars)
		need += 2*direct(points, cells) + 8*8*batch*points + memory.StarBytes*min(stars, MaxStochasticStars)
	default:
		need += direct(points, cells)
	}
	return int64(min(need, 1<<62))
}

// direct counts the square matrices of the Direct solver, and the forms of its summary.
func direct(points, cells float64) float64 {
	const squareMatrices, cellBytes = 8, 16 << 10
	return squareMatrices*8*points*points + cellBytes*cells
}

// Exact is the memory, in bytes, of the Exact solver's matrices for that many measurements.
func Exact(measurements float64) float64 {
	const squareMatrices = 5
	return squareMatrices * 8 * measurements * measurements
}
