package trainer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

const (
	defaultDegreesOfFreedom = 4
	// maxRounds bounds the solves that go to settling the weights.
	maxRounds = 10
	// absurdSignal is a mean squared signal-to-noise ratio that no catalog's errors can be right about.
	absurdSignal = 1e8
	// slowSignal is a χ² about uniform dust that real catalogs reach by understating their errors.
	slowSignal = 10
)

// rounds is the state of a run between two steps. It is part of the checkpoint format.
type rounds struct {
	Grid lattice.Grid
	// Iterative tells that the grid is for that solver.
	Iterative bool
	Noise     weights.Model
	// Reweighted tells that Noise comes from the stars, and no longer from the spec.
	Reweighted bool
	Done       []history.Round
	// Reweightings counts the rounds on this grid that ended with new weights.
	Reweightings int
	Refinement   refinement
	// Contest is between the kernels of the round under way.
	Contest contest
	// Start has the kernels of the round before, from which Iterative climbs.
	Start  []history.Kernel
	Passes int
	// Whole is the plan of a pass that keeps every star, if the catalog is that small.
	Whole *tally.Plan
	// Survey has the keys of the survey's summaries, and Summaries those of the last pass.
	Survey, Summaries []string
}

// tag names the round under way.
func (r *rounds) tag() string {
	return fmt.Sprintf("round %d, grid %v, scatter %g", len(r.Done), r.Grid, r.Noise.Scatter)
}

// solution is the last round of a run.
type solution struct {
	rounds
	split     *tally.Split
	settled   bool
	summaries []string
}

func noiseModel(spec v1alpha1.Noise) weights.Model {
	m := weights.Model{Scatter: *cmp.Or(spec.Scatter, new(0.0)), LearnScatter: spec.Scatter == nil, DistanceErrors: *spec.DistanceErrors}
	if spec.Likelihood == v1alpha1.LikelihoodStudentT {
		m.DegreesOfFreedom = *cmp.Or(spec.DegreesOfFreedom, new(float64(defaultDegreesOfFreedom)))
	}
	return m
}

// solveInRounds reads and solves until the stars' weights settle.
func (f *fitter) solveInRounds(ctx context.Context, published *store.Record) (*solution, error) {
	r, state := &reader{fitter: f}, rounds{}
	resumed, err := f.checkpoints.resume(ctx, slotRounds, "", &state)
	if err == nil && !resumed {
		state, err = r.firstRound(ctx, published)
	} else if err == nil && state.Whole != nil {
		_, err = r.read(ctx, *state.Whole, "")
	}
	for err == nil {
		var s *solution
		if s, err = r.round(ctx, &state); s != nil {
			return s, nil
		}
	}
	return nil, err
}

func (r *reader) firstRound(ctx context.Context, published *store.Record) (state rounds, err error) {
	state.Noise = noiseModel(r.spec.Noise)
	var sample []star.Star
	if r.needsSurvey() {
		survey, err := r.survey(ctx)
		if err != nil {
			return state, err
		}
		sample, state.Survey, state.Passes = survey.Sample(), survey.summaries, 1
	}
	if state.Noise.LearnScatter && r.sameSettings(published) && published.Scatter > 0 {
		// The stored summaries were made with this scatter, and serve again as long as it holds.
		state.Noise.Scatter, state.Reweighted = published.Scatter, true
	}
	state.Iterative = budget.StartsIterative(r.spec)
	state.Grid, err = r.chooseGrid(sample)
	return state, err
}

func (f *fitter) sameSettings(record *store.Record) bool {
	var details history.Details
	return record != nil && json.Unmarshal(record.Details, &details) == nil &&
		fingerprint(settings(details.Spec)) == fingerprint(settings(f.spec))
}

// round reads and solves once. It returns the solution if that is final, and otherwise moves the
// state on to the next round.
func (r *reader) round(ctx context.Context, state *rounds) (*solution, error) {
	state.Whole = r.wholePlan
	r.keep(ctx, state)
	read, err := r.summarise(ctx, state)
	if err != nil {
		return nil, err
	}
	if read.summaries != nil && !slices.Equal(read.summaries, state.Summaries) {
		state.Summaries, state.Passes = read.summaries, state.Passes+1
	}
	split := read.Split(int(*r.spec.Test.Stars))
	solver, err := r.chooseSolver(state, split)
	if err != nil {
		return nil, err
	}
	if state.Noise.LearnScatter && !state.Reweighted && !startsFromStatedErrors(solver, split) {
		before, sample := state.Noise, noiseSample(split)
		state.Noise, state.Reweighted = before.Next(weights.Uniform(sample), sample, split.ZeroErrors > 0), true
		return nil, nil
	}
	state.Contest.Solver = solver
	switch err := r.solve(ctx, state, split); {
	case errors.Is(err, iterative.ErrNotConverged) && state.Refinement.Coarser != nil:
		state.abandonFiner(fmt.Sprintf("the Iterative solver did not converge on %v points, so the map stays on a coarser grid: "+
			"raise noise.scatter or leave it out", gridResult(state.Grid).Points))
	case err != nil:
		return nil, err
	default:
		state.Done = append(slices.Clip(state.Done), state.summary())
		if state.Refinement.Coarser != nil && r.judgeFiner(state, split.Usable) {
			return nil, nil
		}
	}
	return r.reweigh(state, split), nil
}

func (r *rounds) summary() history.Round {
	fit := r.Contest.Winner
	return history.Round{
		Solver: r.Contest.Solver, Points: gridResult(r.Grid).Points, Scatter: r.Noise.Scatter,
		ELBO: fit.ELBO, ELBOError: fit.ELBOError, Iterations: fit.Iterations,
	}
}

// reweigh moves the state on to the weights that its map suggests or, once they have settled, to a
// finer grid. It returns the solution if neither is called for.
func (f *fitter) reweigh(state *rounds, split *tally.Split) *solution {
	sample := noiseSample(split)
	next := state.Noise.Next(state.Contest.Winner.Field, sample, split.ZeroErrors > 0)
	settled := weights.Settled(state.Noise, next, sample) && split.Summary.Totals().Count >= split.Usable-int64(len(split.Test))
	if !settled && state.Reweightings+1 < maxRounds {
		f.log.Info("the stars' weights moved, so fitting again", "round", len(state.Done)+1, "scatter", next.Scatter)
		state.Noise, state.Reweighted, state.Reweightings = next, true, state.Reweightings+1
		state.Start, state.Contest = state.Contest.Kernels, contest{}
		return nil
	}
	if f.beginRefining(state, split.Usable) {
		return nil
	}
	return &solution{*state, split, settled, slices.Concat(state.Survey, state.Refinement.Summaries, state.Summaries)}
}

func noiseSample(split *tally.Split) []star.Star {
	return split.Sample[:min(len(split.Sample), weights.SampleSize)]
}

// keep offers the state as a checkpoint. Shards only follow the state.
func (f *fitter) keep(ctx context.Context, state *rounds) {
	if f.opts.Shard == nil {
		f.checkpoints.keep(ctx, slotRounds, "", *state)
	}
}

// startsFromStatedErrors reports whether the first solve may trust the catalog, which spares clean
// data a second pass. Otherwise it starts from the scatter about uniform dust, which is too large:
// errors near zero cannot be solved with, the Exact solver would take noise for structure, and errors
// that are far too small cost the Iterative solver more than the rounds that they might spare.
func startsFromStatedErrors(solver v1alpha1.Solver, split *tally.Split) bool {
	totals := split.Summary.Totals()
	if solver == v1alpha1.SolverIterative && totals.Misfit(totals.BestMean(false)) > slowSignal*float64(totals.Count) {
		return false
	}
	return solver != v1alpha1.SolverExact && split.ZeroErrors == 0 && totals.YY < absurdSignal*float64(totals.Count)
}

// contest is the comparison of kernel families. It is part of the checkpoint format.
type contest struct {
	Solver  v1alpha1.Solver
	Kernels []history.Kernel
	Winner  *gp.Fit
}
