package sizing

import (
	"cmp"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
)

const (
	// MaxAutoDirectPoints is the largest grid for which Auto picks Direct.
	MaxAutoDirectPoints = 5000
	// FirstIterativePoints is about the size of the first grid that Iterative chooses itself.
	FirstIterativePoints = 16 * DefaultPoints

	defaultSamples = 30
)

// Shapes that stand in for grids whose box is not known: the first that Iterative chooses, and the
// finest that a request for memory allows for. With more memory, refining can go further.
var firstIterativePoints, refinedPoints = []int32{45, 45, 8}, []int32{115, 115, 20}

// Samples is the number of posterior samples that the spec asks of Iterative.
func Samples(spec v1alpha1.DustMapSpec) int {
	return int(*cmp.Or(spec.Training.Samples, new(int32(defaultSamples))))
}

// StartsIterative reports whether Iterative solves from the first round on.
func StartsIterative(spec v1alpha1.DustMapSpec) bool {
	solver := cmp.Or(spec.Training.Solver, v1alpha1.SolverAuto)
	return solver == v1alpha1.SolverIterative || (solver == v1alpha1.SolverAuto && product(spec.Grid.Points, 0) > MaxAutoDirectPoints)
}

// Refines reports whether a fit may go on to finer grids than its first.
func Refines(spec v1alpha1.DustMapSpec) bool {
	solver := cmp.Or(spec.Training.Solver, v1alpha1.SolverAuto)
	return (solver == v1alpha1.SolverAuto || solver == v1alpha1.SolverIterative) &&
		len(spec.Grid.Points) == 0 && *cmp.Or(spec.Kernel.Learn, new(true))
}

// Iterative is the peak memory, in bytes, of the spec's fit by the Iterative solver on a grid.
func Iterative(spec v1alpha1.DustMapSpec, points []int32) int64 {
	const (
		// An axis has about this many more modes than points, and a mesh at least this many nodes.
		extraModes, leastNodes = 10, 40_000
		// A mode is in seven blocks of vectors, and a node in four, in the summary and in B.
		modeBytes, nodeBytes = 7 * 64, 4*64 + 500 + 2*270
		// A sample has two values at a node: in the map, in the one before it, and twice while stored.
		sampleBytes = 4 * 2 * 4
		// garbage is what the collector may leave on top.
		garbage = 1.5
	)
	perNode := nodeBytes + sampleBytes*float64(Samples(spec)+8)
	live := modeBytes*product(points, extraModes) + perNode*max(product(points, 0), leastNodes)
	return int64(min(memory.Base(spec.Test.Stars)+garbage*live, 1<<62))
}

func product(points []int32, extra float64) float64 {
	p := 1.0
	for _, n := range points {
		p *= float64(n) + extra
	}
	return p
}
