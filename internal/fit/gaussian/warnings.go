package gaussian

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
)

func (m *model) lengthScaleWarning(k v1alpha1.FittedKernel) string {
	problem := m.problem(kernel.Named(string(k.Type)), m.grid)
	_, longest := problem.Range()
	switch {
	case m.contest.solver != v1alpha1.SolverExact && k.LengthScale < 1.4*problem.Resolution():
		return fmt.Sprintf("the grid limits the map: the length scale of %.3g pc is near or below its spacing of %.3g pc, "+
			"so finer dust is missed and the error bars may be too small; use more grid.points or a smaller box", k.LengthScale, m.grid.WidestSpacing())
	case problem.Learn && k.LengthScale > 0.95*longest:
		return fmt.Sprintf("the grid limits the map: the length scale of %.3g pc is the longest that its box allows, "+
			"so either the stars show little structure or the grid is too coarse for this kernel; use more stars, more grid.points or a wider box", k.LengthScale)
	}
	return ""
}

func settlingWarning(settled bool) string {
	if settled {
		return ""
	}
	return fmt.Sprintf("the stars' weights had not settled after %d rounds: set noise.scatter, or cut wild values with catalog.cuts", maxRounds)
}

func unusedSettings(spec v1alpha1.DustMapSpec, solver v1alpha1.Solver) (unused []string) {
	if spec.Training.StochasticSettings != (v1alpha1.StochasticSettings{}) && solver != v1alpha1.SolverStochastic {
		unused = append(unused, fmt.Sprintf("the %s solver ran, and has no use for the Stochastic solver's settings: "+
			"remove them, or set training.solver to Stochastic", solver))
	}
	if spec.Training.Samples != nil && solver != v1alpha1.SolverIterative && !sizing.Refines(spec) {
		unused = append(unused, fmt.Sprintf("the %s solver ran, and has no use for training.samples: "+
			"remove it, or set training.solver to Iterative", solver))
	}
	return unused
}
