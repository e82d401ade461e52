package trainer

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// autoExactStars is the most stars for which Auto picks Exact, whose maps are slow to use beyond that.
const autoExactStars = 2000

// chooseSolver settles Auto, and refuses a solver that cannot take these stars.
func (f *fitter) chooseSolver(state *rounds, split *tally.Split) (v1alpha1.Solver, error) {
	stars := split.Usable - int64(len(split.Test))
	switch solver := f.spec.Training.Solver; {
	case state.Iterative:
		return v1alpha1.SolverIterative, nil
	case solver == v1alpha1.SolverExact:
		return solver, f.checkSize(max(stars, split.Summary.Totals().Count))
	case solver != v1alpha1.SolverAuto:
		return solver, f.checkSize(stars)
	case stars <= autoExactStars && f.spec.Grid.Points == nil:
		return v1alpha1.SolverExact, nil
	default:
		return v1alpha1.SolverDirect, nil
	}
}

// checkSize refuses a solver that was asked for by name and cannot hold that many training stars.
func (f *fitter) checkSize(stars int64) error {
	var limit, need int64
	switch f.spec.Training.Solver {
	case v1alpha1.SolverExact:
		limit, need = budget.MaxExactStars, int64(budget.Exact(float64(max(stars, 0))))
	case v1alpha1.SolverStochastic:
		limit, need = budget.MaxStochasticStars, stars*budget.StarBytes
	default:
		return nil
	}
	const remedy = "use solver Direct, which holds no stars"
	if stars > limit {
		return fault.Inputf("the %s solver takes up to %d measurements to train on, and there are more: %s", f.spec.Training.Solver, limit, remedy)
	}
	return budget.Check(need, fmt.Sprintf("the %s solver with %d measurements", f.spec.Training.Solver, stars), remedy)
}

// checkSoFar stops a pass as soon as it has seen more usable stars than the solver could take.
func (p *pass) checkSoFar(usable int64) error {
	const checkEvery = 1 << 13
	total := p.usable.Add(usable)
	if total/checkEvery == (total-usable)/checkEvery {
		return nil
	}
	if p.plan.Mesh == nil {
		if p.spec.Grid.Min != nil || p.spec.Grid.Max != nil {
			return nil // the box may leave out any share of them
		}
		total -= total / 10 // a box around the stars leaves out less than this
	}
	return p.checkSize(total - int64(*p.spec.Test.Stars))
}
