// Package gaussian is the model of Miller et al.: a stationary Gaussian process on a box. It fits in
// rounds, each one solve with one grid and one set of weights. In a round the kernels hold a contest;
// between rounds the weights settle, and then the grid is refined.
package gaussian

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

type model struct {
	*fit.Task

	begun bool
	rounds
}

// rounds is the state of a fit between two solves.
type rounds struct {
	grid lattice.Grid
	// iterative tells that the grid is for that solver.
	iterative bool
	// held tells that the whole catalog is in memory.
	held bool
	done []history.Round

	weighing   weighing
	contest    contest
	refinement refinement
}

// New returns the model for a task.
func New(task *fit.Task) fit.Model { return &model{Task: task} }

func (m *model) Next(ctx context.Context, t *tally.Tally) (answer fit.Answer, err error) {
	switch {
	case t == nil:
		err = m.resume()
		if err == nil && !m.begun && !m.BoxNeedsStars() {
			err = m.begin(nil)
		}
	case !m.begun:
		m.held = t.Complete()
		err = m.begin(t.Sample())
	default:
		m.held = t.Complete()
		answer.Fitted, err = m.round(ctx, m.trainingSet(t))
	}
	if err != nil || answer.Fitted != nil {
		return answer, err
	}
	if !m.begun {
		return fit.Answer{Pass: m.survey()}, nil
	}
	m.keep()
	return fit.Answer{Pass: m.pass()}, nil
}

// begin chooses the first grid and the first weights.
func (m *model) begin(sample []star.Star) error {
	box, err := m.Box(sample)
	if err != nil {
		return err
	}
	m.begun, m.iterative, m.weighing = true, sizing.StartsIterative(m.Spec), firstWeighing(m.Task)
	switch {
	case m.Spec.Grid.Points != nil:
		m.grid = gridOf(box, m.Spec.Grid.Points)
	case m.iterative:
		m.grid = lattice.NearCubic(box, sizing.FirstIterativePoints)
	default:
		m.grid = lattice.NearCubic(box, sizing.DefaultPoints)
	}
	return nil
}

func gridOf(box lattice.Box, points []int32) lattice.Grid {
	grid := lattice.NewGrid(box)
	for axis, n := range points {
		grid.Shape[axis] = int(n)
	}
	return grid
}

// round solves once. It returns the map if that is final, and otherwise moves on to the next round.
func (m *model) round(ctx context.Context, stars *trainingSet) (*fit.Fitted, error) {
	solver, err := m.chooseSolver(stars)
	if err != nil || m.weighing.distrust(solver, stars) {
		return nil, err
	}
	m.contest.solver = solver
	switch err := m.holdContest(ctx, stars); {
	case errors.Is(err, iterative.ErrNotConverged) && m.refinement.coarser != nil:
		m.abandonFiner(fmt.Sprintf("the Iterative solver did not converge on %v points, so the map stays on a coarser grid: "+
			"raise noise.scatter or leave it out", fit.GridResult(m.grid).Points))
	case err != nil:
		return nil, err
	default:
		m.record()
		if m.refinement.coarser != nil && m.judgeFiner(stars.Usable) {
			return nil, nil
		}
	}
	moved, settled := m.weighing.advance(m.contest.winner.Field, stars)
	if moved {
		m.Log.Info("the stars' weights moved, so fitting again", "round", len(m.done)+1, "scatter", m.weighing.model.Scatter)
		m.contest = m.contest.next()
		return nil, nil
	}
	if m.beginRefining(stars.Usable) {
		return nil, nil
	}
	return m.fitted(stars, settled), nil
}

func (m *model) record() {
	won := m.contest.winner
	m.done = append(slices.Clip(m.done), history.Round{
		Solver: m.contest.solver, Points: fit.GridResult(m.grid).Points, Scatter: m.weighing.model.Scatter,
		ELBO: won.ELBO, ELBOError: won.ELBOError, Iterations: won.Iterations,
	})
}
