package gaussian

import (
	"cmp"
	"context"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
)

// contest is the comparison of kernel families in one round.
type contest struct {
	solver  v1alpha1.Solver
	kernels []history.Kernel
	winner  *gp.Fit
	// start has the kernels of the round before, from which Iterative climbs.
	start []history.Kernel
}

func (c contest) next() contest { return contest{start: c.kernels} }

// holdContest fits each kernel family that the contest still lacks.
func (m *model) holdContest(ctx context.Context, stars *trainingSet) error {
	if !(stars.moments.Totals().DD > 0) {
		return fit.ErrAllAtTheSun
	}
	families := kernel.Families()
	if m.Spec.Kernel.Type != v1alpha1.KernelAuto {
		families = []*kernel.Family{kernel.Named(string(m.Spec.Kernel.Type))}
	}
	m.Monitor.Solving()
	solve := m.prepare(m.contest.solver, stars)
	for c := &m.contest; len(c.kernels) < len(families); m.keep() {
		family := families[len(c.kernels)]
		problem := m.problem(family, m.grid)
		problem.Monitor = &monitor{
			run: m.Monitor, tag: m.tag() + ", " + family.Name, part: len(c.kernels), parts: len(families), offset: stars.ELBOOffset,
		}
		if m.iterative && problem.Learn && c.start != nil {
			start := c.start[len(c.kernels)]
			problem.LengthScale, problem.Variance = start.LengthScale, start.Variance
		}
		solved, err := solve(ctx, problem)
		if err != nil {
			return explain(err)
		}
		solved.ELBO += stars.ELBOOffset
		c.kernels = append(slices.Clip(c.kernels), history.Kernel{FittedKernel: m.fittedKernel(solved.Field.Prior()), ELBO: solved.ELBO})
		if c.winner == nil || solved.ELBO > c.winner.ELBO {
			c.winner = solved
		}
	}
	return nil
}

func (m *model) problem(family *kernel.Family, grid lattice.Grid) *gp.Problem {
	k := m.Spec.Kernel
	p := &gp.Problem{
		Grid: grid, Family: family, Stretch: kernel.Isotropic,
		LengthScale: *cmp.Or(k.LengthScale, new(0.0)), Variance: *cmp.Or(k.Variance, new(0.0)),
		Learn: *k.Learn, ZeroMean: k.Mean == v1alpha1.MeanZero, Seed: uint64(m.Spec.Training.Seed),
	}
	copy(p.Stretch[:], k.Stretch)
	if m.iterative {
		p.SpareMemory = m.Memory - sizing.Iterative(m.Spec, fit.GridResult(grid).Points)
	}
	return p
}

// monitor connects one solve, which is one of several parts of its stage, to the run.
type monitor struct {
	run         fit.Monitor
	tag         string
	part, parts int
	// offset takes the solver's ELBO to that of the noise model.
	offset float64
}

func (m *monitor) Progress(done, elbo float64) {
	m.run.Progress((float64(m.part)+done)/float64(m.parts), elbo+m.offset)
}

func (m *monitor) Keep(state any) { m.run.Keep(fit.SlotSolver, m.tag, state) }

func (m *monitor) Resume(state any) (bool, error) { return m.run.Resume(fit.SlotSolver, m.tag, state) }
