package trainer

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

type solveFunc func(context.Context, *gp.Problem) (*gp.Fit, error)

// prepare does the work that all kernels share.
func (f *fitter) prepare(solver v1alpha1.Solver, split *tally.Split) solveFunc {
	if solver == v1alpha1.SolverExact {
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return exact.Solve(ctx, p, split.Observations)
		}
	}
	if solver == v1alpha1.SolverIterative {
		data := iterative.NewData(split.Summary, f.spec.Kernel.Mean == v1alpha1.MeanZero)
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return iterative.Solve(ctx, p, data, budget.Samples(f.spec))
		}
	}
	data := variational.NewData(split.Summary, split.Observations)
	if solver == v1alpha1.SolverStochastic {
		return func(ctx context.Context, p *gp.Problem) (*gp.Fit, error) {
			return variational.Stochastic(ctx, p, schedule(f.spec.Training.StochasticSettings), split.Observations, data)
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

func (f *fitter) problem(family *kernel.Family, grid lattice.Grid) *gp.Problem {
	k := f.spec.Kernel
	p := &gp.Problem{
		Grid: grid, Family: family, Stretch: kernel.Isotropic,
		LengthScale: *cmp.Or(k.LengthScale, new(0.0)), Variance: *cmp.Or(k.Variance, new(0.0)),
		Learn: *k.Learn, ZeroMean: k.Mean == v1alpha1.MeanZero, Seed: uint64(f.spec.Training.Seed),
	}
	copy(p.Stretch[:], k.Stretch)
	return p
}

// solve fits each kernel family that the state's contest still lacks.
func (f *fitter) solve(ctx context.Context, state *rounds, split *tally.Split) error {
	if !(split.Summary.Totals().DD > 0) {
		return fault.Inputf("every star is at the Sun, so none is behind any dust: check catalog.columns")
	}
	families := kernel.Families()
	if f.spec.Kernel.Type != v1alpha1.KernelAuto {
		families = []*kernel.Family{kernel.Named(string(f.spec.Kernel.Type))}
	}
	f.progress.stage(v1alpha1.StageSolving)
	solve := f.prepare(state.Contest.Solver, split)
	for c := &state.Contest; len(c.Kernels) < len(families); f.keep(ctx, state) {
		family := families[len(c.Kernels)]
		m := &monitor{fitter: f, ctx: ctx, tag: state.tag() + ", " + family.Name, part: len(c.Kernels), parts: len(families), offset: split.ELBOOffset}
		problem := f.problem(family, state.Grid)
		problem.Monitor = m
		if state.Iterative && problem.Learn && state.Start != nil {
			start := state.Start[len(c.Kernels)]
			problem.LengthScale, problem.Variance = start.LengthScale, start.Variance
		}
		fit, err := solve(ctx, problem)
		if err != nil {
			return explain(err)
		}
		fit.ELBO += split.ELBOOffset
		c.Kernels = append(slices.Clip(c.Kernels), history.Kernel{FittedKernel: f.fittedKernel(fit.Field.Prior()), ELBO: fit.ELBO})
		if c.Winner == nil || fit.ELBO > c.Winner.ELBO {
			c.Winner = fit
		}
	}
	return nil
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

// monitor connects one solve, which is one of several parts of its stage, to the run.
type monitor struct {
	*fitter
	ctx         context.Context
	tag         string
	part, parts int
	// offset takes the solver's ELBO to that of the noise model.
	offset float64
}

func (m *monitor) Progress(done, elbo float64) {
	m.progress.solved((float64(m.part)+done)/float64(m.parts), elbo+m.offset)
}

func (m *monitor) Keep(state any) { m.checkpoints.keep(m.ctx, slotSolver, m.tag, state) }

func (m *monitor) Resume(state any) (bool, error) {
	return m.checkpoints.resume(m.ctx, slotSolver, m.tag, state)
}
