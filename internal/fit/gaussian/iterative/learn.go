package iterative

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

const (
	// usualTrials is how many kernels a search tries after its first, for reporting progress.
	usualTrials = 3
	maxTrials   = 20
	// slack is how far, in nats, the estimated ELBO may fall in a step that is right.
	slack = 2
)

// search is the state of the climb to the best kernel.
type search struct {
	Trials []gp.Trial
	// From is the last trial that was accepted, and Step leads from it to the next.
	From gp.Trial
	Step move
	// Attempts counts the trials, and those that did not converge.
	Attempts int
}

// move is a change in the logarithms of the variance and the length scale.
type move struct {
	Variance, LengthScale float64
	// Gain is the rise in the ELBO that it promises.
	Gain float64
}

func (m move) scaled(factor float64) move {
	return move{factor * m.Variance, factor * m.LengthScale, factor * m.Gain}
}

func (s *search) bestELBO() float64 {
	if len(s.Trials) == 0 {
		return math.NaN()
	}
	return s.From.ELBO
}

func (s *search) warnings() []string {
	if s.Attempts < maxTrials {
		return nil
	}
	return []string{fmt.Sprintf("the kernel had not settled after %d solves: give kernel.lengthScale and kernel.variance "+
		"nearer to the answer, or try another kernel.type", maxTrials)}
}

// learn leaves the first batch solved under the best kernel, or under the given one if the problem
// does not ask to learn it. It resumes from the state that the problem's monitor kept.
func (s *solver) learn(ctx context.Context) (estimate, error) {
	var kept storedSearch
	state := &s.search
	if resumed, err := s.problem.Monitor.Resume(&kept); err != nil {
		return estimate{}, err
	} else if resumed {
		*state = kept.open()
	} else {
		state.From = s.firstGuess()
	}
	for {
		e, err := s.try(ctx, s.nextPrior())
		noRetreat := state.Step == move{}
		if err != nil && (noRetreat || !errors.Is(err, ErrNotConverged)) {
			return e, err
		}
		if s.takeIn(e, err == nil) {
			return e, nil
		}
		s.problem.Monitor.Keep(state.stored())
	}
}

// nextPrior is the one that the search has come to. A learned kernel is rounded, because a solve would
// magnify a change in its last digits to the size of the tolerance.
func (s *solver) nextPrior() gp.Prior {
	from, step := s.search.From, s.search.Step
	if !s.problem.Learn {
		return s.problem.Prior(from.LengthScale, from.Variance, 0)
	}
	return s.problem.Prior(digits.Learned(from.LengthScale*math.Exp(step.LengthScale)), digits.Learned(from.Variance*math.Exp(step.Variance)), 0)
}

// takeIn moves the search on after a solve, and reports whether that solve ends it.
func (s *solver) takeIn(e estimate, converged bool) (done bool) {
	// A gain below this is not worth a solve, and nor is one far within the ELBO's own error.
	const enough = 0.1
	state := &s.search
	if len(state.Trials) > 0 && state.Step == (move{}) {
		return true // back at the best kernel
	}
	state.Attempts++
	if converged {
		trial := gp.Trial{LengthScale: e.prior.LengthScale, Variance: e.prior.Variance, Mean: e.prior.Mean, ELBO: e.elbo()}
		if state.Trials = append(state.Trials, trial); len(state.Trials) == 1 || trial.ELBO > state.From.ELBO-slack {
			if state.From = trial; !s.problem.Learn || state.Attempts >= maxTrials {
				return true
			}
			state.Step = s.propose(e)
			return !(state.Step.Gain > max(enough, e.elboError()/25))
		}
	}
	if state.Step = state.Step.scaled(0.35); state.Step.Gain < enough || state.Attempts >= maxTrials {
		state.Step = move{}
	}
	return false
}

// firstGuess is the given kernel, within reason if it is only a suggestion.
func (s *solver) firstGuess() gp.Trial {
	p, totals := s.problem, s.data.totals
	if !p.Learn {
		return gp.Trial{LengthScale: p.LengthScale, Variance: p.Variance}
	}
	shortest, longest := p.Range()
	misfit := max(totals.Misfit(s.data.mean), 1)
	variance := 2 * max(misfit-float64(totals.Count), misfit/10) / totals.DD
	return gp.Trial{
		LengthScale: min(max(cmp.Or(p.LengthScale, math.Sqrt(p.Resolution()*longest)/2), shortest), longest),
		Variance:    min(max(cmp.Or(p.Variance, variance), variance/1000), variance*1000),
	}
}
