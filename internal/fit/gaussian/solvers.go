package gaussian

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational"
)

// autoExactStars is the most stars for which Auto picks Exact, whose maps are slow to use beyond that.
const autoExactStars = 2000

// chooseSolver settles Auto, and refuses a solver that cannot take these stars.
func (m *model) chooseSolver(stars *trainingSet) (v1alpha1.Solver, error) {
	switch solver := m.Spec.Training.Solver; {
	case m.iterative:
		return v1alpha1.SolverIterative, nil
	case solver == v1alpha1.SolverExact:
		return solver, m.checkSize(max(stars.Train(), stars.moments.Totals().Count))
	case solver != v1alpha1.SolverAuto:
		return solver, m.checkSize(stars.Train())
	case stars.Train() <= autoExactStars && m.Spec.Grid.Points == nil:
		return v1alpha1.SolverExact, nil
	default:
		return v1alpha1.SolverDirect, nil
	}
}

// checkSize refuses a solver that was asked for by name and cannot hold that many training stars.
func (m *model) checkSize(stars int64) error {
	var limit, need int64
	switch m.Spec.Training.Solver {
	case v1alpha1.SolverExact:
		limit, need = sizing.MaxExactStars, int64(sizing.Exact(float64(max(stars, 0))))
	case v1alpha1.SolverStochastic:
		limit, need = sizing.MaxStochasticStars, stars*memory.StarBytes
	default:
		return nil
	}
	const remedy = "use solver Direct, which holds no stars"
	if stars > limit {
		return fault.Inputf("the %s solver takes up to %d measurements to train on, and there are more: %s", m.Spec.Training.Solver, limit, remedy)
	}
	return memory.Check(need, fmt.Sprintf("the %s solver with %d measurements", m.Spec.Training.Solver, stars), remedy)
}

// checkUsable is checkSize for a count that includes the test stars.
func (m *model) checkUsable(usable int64) error {
	return m.checkSize(usable - int64(*m.Spec.Test.Stars))
}

type solveFunc func(context.Context, *gp.Problem) (*gp.Fit, error)

// prepare does the work that all kernels share.
func (m *model) prepare(solver v1alpha1.Solver, stars *trainingSet) solveFunc {
	if solver == v1alpha1.SolverExact {
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return exact.Solve(ctx, p, stars.observations)
		}
	}
	if solver == v1alpha1.SolverIterative {
		data := iterative.NewData(stars.moments, m.Spec.Kernel.Mean == v1alpha1.MeanZero)
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return iterative.Solve(ctx, p, data, sizing.Samples(m.Spec))
		}
	}
	data := variational.NewData(stars.moments, stars.observations)
	if solver == v1alpha1.SolverStochastic {
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return variational.Stochastic(ctx, p, schedule(m.Spec.Training.StochasticSettings), stars.observations, data)
		}
	}
	return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) { return variational.Direct(ctx, p, data) }
}

// schedule has the paper's settings for its two-dimensional test as defaults.
func schedule(s v1alpha1.StochasticSettings) variational.Schedule {
	return variational.Schedule{
		Epochs: int(*cmp.Or(s.Epochs, new(int32(50)))), BatchSize: int(*cmp.Or(s.BatchSize, new(int32(1000)))),
		StepSize: *cmp.Or(s.StepSize, new(0.1)), KernelStepSize: *cmp.Or(s.KernelStepSize, new(0.0)), Decay: *cmp.Or(s.Decay, new(0.95)),
		RaySamples: int(*cmp.Or(s.RaySamples, new(int32))), Standard: s.Parameterization == v1alpha1.ParameterizationStandard,
	}
}

// explain marks the failures of a solver that no retry can mend.
func explain(err error) error {
	switch {
	case errors.Is(err, gp.ErrIndefinite):
		return fault.Inputf("%w", err)
	case errors.Is(err, iterative.ErrNotConverged):
		return fault.Inputf("%w, so no map was published: raise noise.scatter or leave it out, "+
			"check a given kernel.variance, or use solver Direct with fewer grid.points", err)
	}
	return err
}
