package gaussian

import (
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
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
	quickPoints, starsPerPoint = growth * sizing.FirstIterativePoints, 2
)

// refinement is the search for the best grid, which compares ELBOs at one set of weights. Only the
// solving pod decides; shards follow its checkpoint.
type refinement struct {
	begun bool
	// coarser is the best fit so far, while the round under way tries a finer grid.
	coarser *fallback
	// warning says what stopped the search, if the ELBO did not.
	warning       string
	memoryLimited bool
}

type fallback struct {
	grid    lattice.Grid
	contest contest
}

// beginRefining moves on to a finer grid, if the spec leaves the grid to us and none was tried.
func (m *model) beginRefining(stars int64) bool {
	if m.refinement.begun || !sizing.Refines(m.Spec) || m.contest.solver == v1alpha1.SolverExact {
		return false
	}
	m.refinement.begun = true
	return m.tryFiner(stars, math.Inf(1))
}

// judgeFiner keeps the better of the finer grid just solved and the coarser one. It reports whether
// it moved on to a grid that is finer still.
func (m *model) judgeFiner(stars int64) bool {
	finer, coarser := m.contest.winner, m.refinement.coarser.contest.winner
	gain := finer.ELBO - coarser.ELBO
	if gain <= max(leastGain, clearErrors*math.Hypot(finer.ELBOError, coarser.ELBOError)) {
		m.Log.Info("the finer grid gained too little, so the one before it stays", "gain", math.Round(gain))
		m.abandonFiner("")
		return false
	}
	m.Log.Info("the finer grid is better", "gain", math.Round(gain))
	m.refinement.coarser, m.weighing.moves = nil, 0
	return m.tryFiner(stars, gain)
}

// tryFiner moves on to the next grid, if the stars and the last gain warrant it, and
// memory allows.
func (m *model) tryFiner(stars int64, gain float64) bool {
	grid := lattice.NearCubic(m.grid.Box, max(growth*m.grid.Len(), sizing.FirstIterativePoints))
	if gain < float64(grid.Len())/pointsPerNat || int64(grid.Len()) > max(quickPoints, stars/starsPerPoint) {
		return false
	}
	points := fit.GridResult(grid).Points
	what := fmt.Sprintf("the map might be sharper on %v points, but that", points)
	if err := memory.CheckWithin(m.Memory, sizing.Iterative(m.Spec, points), what, "use a smaller box"); err != nil {
		m.refinement.warning, m.refinement.memoryLimited = err.Error(), true
		return false
	}
	m.Log.Info("trying a finer grid", "points", points)
	m.refinement.coarser = &fallback{m.grid, m.contest}
	m.grid, m.iterative, m.contest = grid, true, m.contest.next()
	return true
}

// abandonFiner goes back to the coarser grid for good.
func (m *model) abandonFiner(warning string) {
	coarser := m.refinement.coarser
	m.grid, m.contest, m.iterative = coarser.grid, coarser.contest, coarser.contest.solver == v1alpha1.SolverIterative
	m.refinement.coarser, m.refinement.warning = nil, warning
}
