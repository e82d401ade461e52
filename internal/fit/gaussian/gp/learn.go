package gp

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/numeric/maximize"
)

// Trial is the ELBO of a length scale, at the best variance and mean for it.
type Trial struct {
	LengthScale, Variance, Mean, ELBO float64
	// Rough marks an ELBO from a cheaper approximation.
	Rough bool
}

// Objective is the ELBO at one length scale, as a function of the variance.
type Objective interface {
	// At returns the ELBO at the best mean, and that mean.
	At(variance float64) (elbo, mean float64, err error)
}

// Search looks for the kernel with the highest ELBO.
type Search[O Objective] struct {
	Problem *Problem
	// Prepare does the work that depends on the length scale alone, approximately if rough.
	Prepare func(ctx context.Context, lengthScale float64, rough bool) (O, error)
	// HasRough tells that Prepare has an approximation that is worth using.
	HasRough bool
	// Shortest and Longest bound the length scale.
	Shortest, Longest float64
	// VarianceScale is the order of magnitude of the variance.
	VarianceScale float64

	trials []Trial
	// leader is the best exact trial made in this process, kept to spare preparing it again.
	leader *Found[O]
}

// Found is the outcome of a [Search].
type Found[O Objective] struct {
	Trial
	Objective O
	Trials    []Trial
}

const (
	// scanPoints length scales are tried first, because the ELBO has several maxima.
	scanPoints = 8
	// nearby is a step in log ℓ over which even a sharp maximum is a parabola.
	nearby = 0.15
	// usualTrials is how many trials a search takes, for reporting progress.
	usualTrials = 16
	// roughEnough is how closely, in nats, an exact ELBO must confirm a rough one to end the search.
	// Going on gains only a fraction of their difference.
	roughEnough = 8
)

// Run finds the best kernel, or evaluates the given one if the problem does not ask to learn it.
// It resumes from the trials that the problem's monitor kept.
func (s *Search[O]) Run(ctx context.Context) (Found[O], error) {
	var kept []StoredTrial
	if _, err := s.Problem.Monitor.Resume(&kept); err != nil {
		return Found[O]{}, err
	}
	s.trials = OpenTrials(kept)
	best, err := s.bestTrial(ctx)
	if err != nil {
		return Found[O]{}, err
	}
	if math.IsInf(best.ELBO, -1) {
		return Found[O]{}, ErrIndefinite
	}
	if s.leader != nil && s.leader.Trial == best {
		return Found[O]{best, s.leader.Objective, s.trials}, nil
	}
	objective, err := s.Prepare(ctx, best.LengthScale, false)
	return Found[O]{best, objective, s.trials}, err
}

func (s *Search[O]) bestTrial(ctx context.Context) (Trial, error) {
	if !s.Problem.Learn {
		return s.try(ctx, s.Problem.LengthScale, false)
	}
	starts := floats.Span(make([]float64, scanPoints), math.Log(s.Shortest), math.Log(s.Longest))
	if s.Problem.LengthScale > 0 {
		starts = append(starts, math.Log(s.Problem.LengthScale))
	}
	best, err := s.climbLengthScale(ctx, s.HasRough, nearby, starts...)
	if err != nil || !best.Rough {
		return best, err
	}
	exact, err := s.try(ctx, best.LengthScale, false)
	if err != nil || math.Abs(exact.ELBO-best.ELBO) < roughEnough {
		return exact, err
	}
	return s.climbLengthScale(ctx, false, s.doubt(best, exact), math.Log(best.LengthScale))
}

// doubt is about how far, in log ℓ, the exact maximum may lie from the rough one: half-way to where
// the rough ELBO has fallen by as much as it was off.
func (s *Search[O]) doubt(rough, exact Trial) float64 {
	doubt := 5 * nearby
	for _, trial := range s.trials {
		if trial.Rough && rough.ELBO-trial.ELBO > math.Abs(rough.ELBO-exact.ELBO) {
			doubt = min(doubt, math.Abs(math.Log(trial.LengthScale/rough.LengthScale))/2)
		}
	}
	return max(doubt, nearby)
}

func (s *Search[O]) climbLengthScale(ctx context.Context, rough bool, trust float64, starts ...float64) (Trial, error) {
	c := maximize.Search{Low: math.Log(s.Shortest), High: math.Log(s.Longest), Trust: trust, Enough: 0.2}
	c.F = func(x float64) (float64, error) {
		trial, err := s.try(ctx, math.Exp(x), rough)
		return trial.ELBO, err
	}
	top, _, err := c.From(starts...)
	if err != nil {
		return Trial{}, err
	}
	return s.try(ctx, math.Exp(top), rough)
}

// try evaluates a length scale, unless that was done before.
func (s *Search[O]) try(ctx context.Context, lengthScale float64, rough bool) (Trial, error) {
	for _, trial := range s.trials {
		if trial.Rough == rough && math.Abs(trial.LengthScale/lengthScale-1) < 1e-12 {
			return trial, nil
		}
	}
	objective, err := s.Prepare(ctx, lengthScale, rough)
	if err != nil {
		return Trial{}, err
	}
	trial, err := s.bestVariance(ctx, objective, Trial{LengthScale: lengthScale, Rough: rough})
	if err != nil {
		return Trial{}, err
	}
	if !rough && (s.leader == nil || trial.ELBO > s.leader.ELBO) {
		s.leader = &Found[O]{Trial: trial, Objective: objective}
	}
	s.trials = append(s.trials, trial)
	s.Problem.Monitor.Keep(StoreTrials(s.trials))
	highest := trial.ELBO
	for _, t := range s.trials {
		highest = max(highest, t.ELBO)
	}
	s.Problem.Monitor.Progress(min(float64(len(s.trials))/usualTrials, 0.99), highest)
	return trial, nil
}

// bestVariance completes a trial that has only its length scale.
func (s *Search[O]) bestVariance(ctx context.Context, objective Objective, trial Trial) (Trial, error) {
	trial.ELBO = math.Inf(-1)
	try := func(variance float64) (float64, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		elbo, mean, err := objective.At(variance)
		if errors.Is(err, ErrIndefinite) {
			return math.Inf(-1), nil // a variance so large that rounding outweighs the noise
		}
		if elbo > trial.ELBO {
			trial.Variance, trial.Mean, trial.ELBO = variance, mean, elbo
		}
		return elbo, err
	}
	if !s.Problem.Learn {
		_, err := try(s.Problem.Variance)
		return trial, err
	}
	scale := math.Log(s.VarianceScale)
	c := maximize.Search{Low: scale - 16, High: scale + 8, Trust: 1, Enough: 0.05}
	c.F = func(x float64) (float64, error) { return try(math.Exp(x)) }
	_, _, err := c.From(math.Log(s.varianceNear(trial.LengthScale)))
	return trial, err
}

// varianceNear guesses the best variance from the trial with the nearest length scale.
func (s *Search[O]) varianceNear(lengthScale float64) float64 {
	variance, nearest := s.VarianceScale, math.Inf(1)
	for _, trial := range s.trials {
		// A variance near zero says that the trial found no structure, and is no guide.
		if gap := math.Abs(math.Log(trial.LengthScale / lengthScale)); gap <= nearest && trial.Variance > 1e-5*s.VarianceScale {
			variance, nearest = trial.Variance, gap
		}
	}
	return variance
}
