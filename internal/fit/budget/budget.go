// Package budget estimates the memory that a fit needs, from its spec alone. The operator requests
// that much for a trainer, and the trainer refuses to start with less.
package budget

import (
	"cmp"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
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

// StarBytes is the memory that a star takes while it is held, with its copies.
const StarBytes = 600

const (
	mebibyte = 1 << 20
	// base covers the program, the readers' buffers and the sample of stars.
	base = 256 * mebibyte
	// unknownStars stands in for the size of a catalog that has not been read.
	unknownStars = 1_000_000
)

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
	need := baseOf(spec)
	switch spec.Training.Solver {
	case v1alpha1.SolverExact:
		need += Exact(min(stars, MaxExactStars))
	case v1alpha1.SolverStochastic:
		batch := min(float64(*cmp.Or(spec.Training.BatchSize, new(int32(1000)))), stars)
		need += 2*direct(points, cells) + 8*8*batch*points + StarBytes*min(stars, MaxStochasticStars)
	default:
		need += direct(points, cells)
	}
	return int64(min(need, 1<<62))
}

func baseOf(spec v1alpha1.DustMapSpec) float64 {
	return base + StarBytes*float64(*cmp.Or(spec.Test.Stars, new(int32)))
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
