// Package iterative is the Iterative solver, for grids too large for dense matrices.
//
// The field is a sum of waves, each scaled by the root of the kernel's spectral density, with
// amplitudes z ~ N(0, I). If F takes the amplitudes to the nodes of a summary, the posterior is
//
//	z ~ N(A⁻¹Fᵀ(b − m c), A⁻¹)    with A = I + FᵀBF.
//
// No matrix is formed. Block conjugate gradients solve for the mean and, from right-hand sides drawn
// with the covariance A, for posterior samples. These give the error bars, log det A, and the step
// towards a better kernel.
package iterative

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// ErrNotConverged reports a solve that did not reach its tolerance.
var ErrNotConverged = errors.New("the Iterative solver did not converge")

// Mesh is the mesh on which to summarise for a grid: the grid's own cells, cut into parts while that
// costs little.
func Mesh(grid lattice.Grid) lattice.Mesh {
	const cheapCells, mostParts = 32768, 8
	mesh := grid.Mesh(1, lattice.Linear)
	for parts := 2; parts <= mostParts; parts++ {
		if finer := grid.Mesh(parts, lattice.Linear); finer.Len() <= cheapCells {
			mesh = finer
		}
	}
	for axis := range grid.Dims {
		mesh.Cells[axis] = max(mesh.Cells[axis], int(lattice.Cubic)-1) // ray averages interpolate with cubics
	}
	return mesh
}

// Solve finds the posterior with at least the given number of samples: 14, and more in steps of 16.
// Memory is proportional to the number of modes, and to the nodes times the samples.
func Solve(ctx context.Context, problem *gp.Problem, data *Data, samples int) (*gp.Fit, error) {
	batches := (samples + meanLanes + lanes.Width - 1) / lanes.Width
	s := newSolver(problem, data, batches)
	best, err := s.learn(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.system.polish(ctx, s.batch); err != nil {
		return nil, err
	}
	best = s.estimate(best.prior, best.logDets)
	f := newField(best.prior, data.summary.Mesh, batches*lanes.Width-meanLanes, s.omitted.table(best.prior))
	f.takeBatch(s.system, s.batch, best.shift)
	for index := 1; index < batches; index++ {
		s.batch.draw(data, problem.Seed, index)
		logDets, err := s.solveBatch(ctx)
		if err == nil {
			err = s.system.polish(ctx, s.batch)
		}
		if err != nil {
			return nil, err
		}
		best.logDets = append(best.logDets, logDets...)
		f.takeBatch(s.system, s.batch, 0)
	}
	return &gp.Fit{
		Field: f, ELBO: best.elbo(), ELBOError: best.elboError(),
		Trials: s.search.Trials, Iterations: s.system.iterations, Warnings: s.search.warnings(),
	}, nil
}

// solver is the state of one call of [Solve].
type solver struct {
	problem *gp.Problem
	data    *Data
	system  *system
	omitted *omitted
	batch   *batch
	search  search
	// solves counts those made so far, of about expectedSolves.
	solves, expectedSolves int
	// reported is the progress so far, which extra solves must not take back.
	reported float64
}

func newSolver(problem *gp.Problem, data *Data, batches int) *solver {
	m := newModes(problem.Grid)
	s := &solver{
		problem: problem, data: data, system: newSystem(m, data), omitted: newOmitted(m, problem.Stretch, data),
		batch: newBatch(m.len()), expectedSolves: batches,
	}
	if problem.Learn {
		s.expectedSolves += usualTrials
	}
	s.batch.draw(data, problem.Seed, 0)
	return s
}

// solveBatch solves for the batch from zero, and returns an estimate of log det A from each sample.
func (s *solver) solveBatch(ctx context.Context) ([]float64, error) {
	clear(s.batch.solution)
	l, err := s.system.improve(ctx, s.batch, func(done float64) {
		share := (float64(s.solves) + done) / float64(max(s.expectedSolves, s.solves+1))
		s.reported = max(s.reported, min(share, 0.99))
		s.problem.Monitor.Progress(s.reported, s.search.bestELBO())
	})
	if s.solves++; err != nil {
		return nil, err
	}
	return s.system.logDets(ctx, s.batch, l)
}

// try solves the first batch under a prior, of which it finds the mean.
func (s *solver) try(ctx context.Context, prior gp.Prior) (estimate, error) {
	s.system.setPrior(prior)
	if err := s.system.precondition(ctx, affordableBlocks(s.system.modes.len(), s.problem.SpareMemory), s.problem.Seed); err != nil {
		return estimate{}, err
	}
	logDets, err := s.solveBatch(ctx)
	if err != nil {
		return estimate{}, err
	}
	return s.estimate(prior, logDets), nil
}

// estimate is what the solution of the first batch says of its prior.
type estimate struct {
	prior gp.Prior
	// shift is the multiple of the lengths' lane that the best mean takes off the values' lane.
	shift float64
	// known is the part of −2·ELBO that needs no samples, and logDets are estimates of the rest.
	known   float64
	logDets []float64
}

func (s *solver) estimate(prior gp.Prior, logDets []float64) estimate {
	left := s.system.leftOver(s.batch)
	shift := left.BestMean(s.problem.ZeroMean)
	prior.Mean = s.data.mean + shift*math.Sqrt(prior.Variance)
	known := s.data.totals.LogNoise + left.Misfit(shift) + s.omitted.trace(prior)
	return estimate{prior: prior, shift: shift, known: known, logDets: logDets}
}

// elbo is −½ [ Σ log(2π/w) + misfit + v τ + log det A ], as for the Direct solver.
func (e *estimate) elbo() float64 { return -(e.known + stat.Mean(e.logDets, nil)) / 2 }

// elboError covers the random numbers and the solve's tolerance.
func (e *estimate) elboError() float64 { return math.Hypot(standardError(e.logDets), tolerance) / 2 }

// standardError is that of the estimates' mean.
func standardError(estimates []float64) float64 {
	return stat.StdErr(stat.StdDev(estimates, nil), float64(len(estimates)))
}
