package gaussian

import (
	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
)

const (
	// maxRounds bounds the solves that go to settling the weights.
	maxRounds = 10
	// absurdSignal is a mean squared signal-to-noise ratio that no catalog's errors can be right about.
	absurdSignal = 1e8
	// slowSignal is a χ² about uniform dust that real catalogs reach by understating their errors.
	slowSignal = 10
)

// weighing is the search for the stars' weights.
type weighing struct {
	model weights.Model
	// learned tells that the model comes from the stars, and no longer from the spec.
	learned bool
	// moves counts the rounds on this grid that ended with new weights.
	moves int
}

func firstWeighing(task *fit.Task) weighing {
	w := weighing{model: weights.Model{Settings: task.Noise()}}
	if w.model.LearnScatter && task.Earlier != nil && task.Earlier.Result.Scatter > 0 {
		// The stored summaries were made with this scatter, and serve again as long as it holds.
		w.model.Scatter, w.learned = task.Earlier.Result.Scatter, true
	}
	return w
}

// distrust moves to the scatter about uniform dust, if the first solve cannot start from the stated
// errors. It reports whether it did.
func (w *weighing) distrust(solver v1alpha1.Solver, stars *trainingSet) bool {
	if !w.model.LearnScatter || w.learned || startsFromStatedErrors(solver, stars) {
		return false
	}
	sample := stars.noiseSample()
	w.model, w.learned = w.model.Next(weights.Uniform(sample), sample, stars.ZeroErrors > 0), true
	return true
}

// advance moves to the weights that a field suggests, unless they have settled or have moved too often.
func (w *weighing) advance(field gp.Field, stars *trainingSet) (moved, settled bool) {
	sample := stars.noiseSample()
	next := w.model.Next(field, sample, stars.ZeroErrors > 0)
	settled = weights.Settled(w.model, next, sample) && stars.moments.Totals().Count >= stars.Train()
	if moved = !settled && w.moves+1 < maxRounds; moved {
		*w = weighing{next, true, w.moves + 1}
	}
	return moved, settled
}

// startsFromStatedErrors reports whether the first solve may trust the catalog, which spares clean
// data a second pass. Otherwise it starts from the scatter about uniform dust, which is too large:
// errors near zero cannot be solved with, the Exact solver would take noise for structure, and errors
// that are far too small cost the Iterative solver more than the rounds that they might spare.
func startsFromStatedErrors(solver v1alpha1.Solver, stars *trainingSet) bool {
	totals := stars.moments.Totals()
	if solver == v1alpha1.SolverIterative && totals.Misfit(totals.BestMean(false)) > slowSignal*float64(totals.Count) {
		return false
	}
	return solver != v1alpha1.SolverExact && stars.ZeroErrors == 0 && totals.YY < absurdSignal*float64(totals.Count)
}
