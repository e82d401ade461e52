package variational

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// Schedule holds the settings of [Stochastic].
type Schedule struct {
	Epochs, BatchSize int
	// StepSize is that of the natural gradient, in (0, 1].
	StepSize float64
	// KernelStepSize is about how far a step moves the logarithms of length scale and variance.
	// Zero lets a whole epoch move them by twice StepSize.
	KernelStepSize float64
	// Decay multiplies both step sizes after each epoch.
	Decay float64
	// RaySamples, if not zero, replaces each ray integral by a mean over that many points.
	RaySamples int
	// Standard holds the posterior of the inducing values, not of the whitened ones, fixed while
	// the kernel moves.
	Standard bool
}

// progress is the state of a stochastic fit between two epochs.
type progress struct {
	Learner *learner
	Best    *posterior
	Trials  []gp.Trial // one for each epoch
}

// Stochastic is the algorithm of Miller et al.: natural-gradient steps on shuffled minibatches, and
// gradient steps for the kernel. An epoch costs about N·M² operations, or 6·N·M² when the kernel is
// learned. After each, data gives the ELBO of all the observations, and the best state is kept.
func Stochastic(ctx context.Context, problem *gp.Problem, schedule Schedule, observations []gp.Observation, data *Data) (*gp.Fit, error) {
	var state progress
	var kept storedProgress
	if resumed, err := problem.Monitor.Resume(&kept); err != nil {
		return nil, err
	} else if resumed {
		state = kept.open()
	} else {
		start, err := startingKernel(ctx, problem, data)
		if err != nil {
			return nil, err
		}
		state.Learner = newLearner(problem.Grid.Len(), start)
	}
	d := descent{problem: problem, schedule: schedule, learner: state.Learner.clone(), size: len(observations)}
	if err := d.prepare(); err != nil {
		return nil, err
	}
	for epoch := len(state.Trials); epoch < schedule.Epochs; epoch++ {
		if err := d.epoch(ctx, epoch, observations); err != nil {
			return nil, err
		}
		elbo, err := d.elbo(ctx, data)
		if err != nil {
			return nil, err
		}
		state.record(d.posterior(), elbo, d.learner)
		problem.Monitor.Keep(state.stored())
		problem.Monitor.Progress(float64(epoch+1)/float64(schedule.Epochs), elbo)
	}
	return state.fit()
}

func (p *progress) record(current *posterior, elbo float64, l *learner) {
	if elbo > p.bestELBO() {
		p.Best = current
	}
	prior := current.prior
	p.Learner = l.clone()
	p.Trials = append(slices.Clip(p.Trials), gp.Trial{LengthScale: prior.LengthScale, Variance: prior.Variance, Mean: prior.Mean, ELBO: elbo})
}

func (p *progress) bestELBO() float64 {
	best := math.Inf(-1)
	for _, trial := range p.Trials {
		best = max(best, trial.ELBO)
	}
	return best
}

func (p *progress) fit() (*gp.Fit, error) {
	fit := &gp.Fit{Field: p.Best, ELBO: p.bestELBO()}
	if math.IsNaN(fit.ELBO) || math.IsInf(fit.ELBO, 0) {
		return nil, errors.New("the Stochastic solver diverged; lower training.stepSize or training.kernelStepSize")
	}
	for _, trial := range p.Trials {
		fit.Epochs = append(fit.Epochs, trial.ELBO)
	}
	fit.Warnings = p.Best.features.warnings()
	return fit, nil
}

// startingKernel returns the logarithms of the given length scale and variance. What is not given
// comes from a search on the rough summary, because the ELBO has several maxima in the length scale
// and gradient steps find only the nearest.
func startingKernel(ctx context.Context, problem *gp.Problem, data *Data) ([2]float64, error) {
	lengthScale, variance := problem.LengthScale, problem.Variance
	if lengthScale == 0 || variance == 0 {
		pilot := *problem
		pilot.Monitor = gp.Unmonitored{}
		if data.rough != nil {
			data = &Data{totals: data.totals, exact: data.rough}
		}
		fit, err := Direct(ctx, &pilot, data)
		if err != nil {
			return [2]float64{}, err
		}
		lengthScale, variance = cmp.Or(lengthScale, fit.Field.Prior().LengthScale), cmp.Or(variance, fit.Field.Prior().Variance)
	}
	return [2]float64{logLengthScale: math.Log(lengthScale), logVariance: math.Log(variance)}, nil
}

// epoch takes one step for each minibatch. Its random numbers depend on the seed and the epoch
// alone, so that a resumed fit repeats them.
func (d *descent) epoch(ctx context.Context, epoch int, observations []gp.Observation) error {
	rng := rand.New(rand.NewPCG(d.problem.Seed, uint64(epoch)))
	order, decay := rng.Perm(len(observations)), math.Pow(d.schedule.Decay, float64(epoch))
	batches := (len(order) + d.schedule.BatchSize - 1) / d.schedule.BatchSize
	var picked []gp.Observation
	for b := range batches {
		if err := ctx.Err(); err != nil {
			return err
		}
		picked = picked[:0]
		for _, i := range order[b*len(order)/batches : (b+1)*len(order)/batches] {
			picked = append(picked, observations[i])
		}
		if err := d.step(d.newMinibatch(picked, rng), decay); err != nil {
			return err
		}
	}
	return nil
}
