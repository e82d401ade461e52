package trainer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
)

const (
	// Each grid has about growth times the points of the one before.
	growth = 4
	// A gain in the ELBO is clear if it exceeds leastGain nats, and clearErrors standard errors.
	leastGain, clearErrors = 5, 3
	// Gains fall and costs rise from grid to grid, so a grid is tried only after a gain of a nat for
	// every pointsPerNat of its points.
	pointsPerNat = 1000
	// A grid of more than quickPoints needs starsPerPoint, so that a small catalog is fitted quickly.
	quickPoints, starsPerPoint = growth * budget.FirstIterativePoints, 2
)

// refinement is the search for the best grid, which compares ELBOs at one set of weights. Only the
// solving pod decides; shards follow its checkpoint. It is part of the checkpoint format.
type refinement struct {
	Begun bool
	// Coarser is the best fit so far, while the round under way tries a finer grid.
	Coarser *fitted
	// Summaries has the keys of the passes for the grids that were left, which a refit goes through too.
	Summaries []string
	// Warning says what stopped the search, if the ELBO did not.
	Warning string
}

type fitted struct {
	Grid    lattice.Grid
	Contest contest
}

// beginRefining moves the state on to a finer grid, if the spec leaves the grid to us and none was tried.
func (f *fitter) beginRefining(state *rounds, stars int64) bool {
	if state.Refinement.Begun || !budget.Refines(f.spec) || state.Contest.Solver == v1alpha1.SolverExact {
		return false
	}
	state.Refinement.Begun = true
	return f.tryFiner(state, stars, math.Inf(1))
}

// judgeFiner keeps the better of the finer grid just solved and the coarser one. It reports whether
// it moved the state on to a grid that is finer still.
func (f *fitter) judgeFiner(state *rounds, stars int64) bool {
	finer, coarser := state.Contest.Winner, state.Refinement.Coarser.Contest.Winner
	gain := finer.ELBO - coarser.ELBO
	if gain <= max(leastGain, clearErrors*math.Hypot(finer.ELBOError, coarser.ELBOError)) {
		f.log.Info("the finer grid gained too little, so the one before it stays", "gain", math.Round(gain))
		state.abandonFiner("")
		return false
	}
	f.log.Info("the finer grid is better", "gain", math.Round(gain))
	state.Refinement.Coarser, state.Reweightings = nil, 0
	return f.tryFiner(state, stars, gain)
}

// tryFiner moves the state on to the next grid, if the stars and the last gain warrant it, and
// memory allows.
func (f *fitter) tryFiner(state *rounds, stars int64, gain float64) bool {
	grid := lattice.NearCubic(state.Grid.Box, max(growth*state.Grid.Len(), budget.FirstIterativePoints))
	if gain < float64(grid.Len())/pointsPerNat || int64(grid.Len()) > max(quickPoints, stars/starsPerPoint) {
		return false
	}
	points := gridResult(grid).Points
	what := fmt.Sprintf("the map might be sharper on %v points, but that", points)
	if err := budget.CheckWithin(cmp.Or(f.opts.Memory, budget.Available()), budget.Iterative(f.spec, points), what, "use a smaller box"); err != nil {
		state.Refinement.Warning = err.Error()
		return false
	}
	f.log.Info("trying a finer grid", "points", points)
	r := &state.Refinement
	r.Coarser, r.Summaries = &fitted{state.Grid, state.Contest}, slices.Concat(r.Summaries, state.Summaries)
	state.Grid, state.Iterative, state.Start, state.Contest = grid, true, state.Contest.Kernels, contest{}
	return true
}

// abandonFiner goes back to the coarser grid for good.
func (r *rounds) abandonFiner(warning string) {
	coarser := r.Refinement.Coarser
	r.Grid, r.Contest, r.Iterative = coarser.Grid, coarser.Contest, coarser.Contest.Solver == v1alpha1.SolverIterative
	r.Refinement.Coarser, r.Refinement.Warning = nil, warning
}
