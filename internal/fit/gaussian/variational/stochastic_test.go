package variational

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var (
	coarse = lattice.NewGrid(simulate.Paper2D.Box, 7, 6)
	mixed  = slices.Concat(gptest.Extinctions(simulate.Paper2D, 400, 1), gptest.Densities(simulate.Paper2D, 50, 1, 2))
)

func stochastic(t *testing.T, problem *gp.Problem, schedule Schedule, observations []gp.Observation) *gp.Fit {
	t.Helper()
	fit, err := Stochastic(t.Context(), problem, schedule, observations, starByStar(observations))
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestAFullBatchStepOfSizeOneIsDirect(t *testing.T) {
	for _, family := range kernel.Families() {
		for _, standard := range []bool{false, true} {
			problem := gptest.Fixed(coarse, family, 0.7, 2)
			problem.ZeroMean = standard
			want := direct(t, problem, starByStar(mixed))
			got := stochastic(t, problem, Schedule{Epochs: 1, BatchSize: len(mixed), StepSize: 1, Decay: 1, Standard: standard}, mixed)
			if !(math.Abs(got.ELBO/want.ELBO-1) < 1e-10) {
				t.Errorf("%s: ELBO %.12g, want %.12g", family.Name, got.ELBO, want.ELBO)
			}
			gptest.RequireSame(t, got.Field, want.Field, coarse.Box, 1e-8)
		}
	}
}

// midway is a descent whose posterior is far from the best, so that every term of a gradient counts.
func midway(t *testing.T, family *kernel.Family, schedule Schedule, rng *rand.Rand) *descent {
	t.Helper()
	problem := gptest.Fixed(coarse, family, 0.7, 2)
	problem.Learn = true
	d := &descent{problem: problem, schedule: schedule, size: len(mixed)}
	d.learner = newLearner(coarse.Len(), [2]float64{math.Log(problem.LengthScale), math.Log(problem.Variance)})
	if err := d.prepare(); err != nil {
		t.Fatal(err)
	}
	if err := d.naturalStep(d.newMinibatch(mixed[:60], rng), 0.6); err != nil {
		t.Fatal(err)
	}
	clear(d.Wander) // this posterior is the one that the gradients are of
	return d
}

func TestKernelGradientsAgreeWithFiniteDifferences(t *testing.T) {
	const h = 1e-3
	rng, data := rand.New(rand.NewPCG(1, 2)), starByStar(mixed)
	for _, family := range kernel.Families() {
		for _, standard := range []bool{false, true} {
			d := midway(t, family, Schedule{Standard: standard}, rng)
			for parameter, got := range d.gradient(d.newMinibatch(mixed, rng)) {
				elboAfter := func(size float64) float64 {
					moved, step := *d, [2]float64{}
					moved.learner, step[parameter] = d.clone(), size
					if err := moved.moveKernel(step); err != nil {
						t.Fatal(err)
					}
					elbo, err := moved.elbo(t.Context(), data)
					if err != nil {
						t.Fatal(err)
					}
					return elbo
				}
				if want := (elboAfter(h) - elboAfter(-h)) / (2 * h); !(math.Abs(got-want) < 1e-3*max(1, math.Abs(want))) {
					t.Errorf("%s, standard %t, parameter %d: gradient %g, want %g", family.Name, standard, parameter, got, want)
				}
			}
		}
	}
}

func TestSampledRaysGiveAnUnbiasedGradient(t *testing.T) {
	skipIfShort(t)
	const repeats = 400
	rng := rand.New(rand.NewPCG(1, 2))
	d := midway(t, kernel.SquaredExponential, Schedule{}, rng)
	want := d.gradient(d.newMinibatch(mixed, rng))
	d.schedule.RaySamples = 1 // the noisiest estimate, whose square would be far off
	var mean, square [2]float64
	for range repeats {
		for i, g := range d.gradient(d.newMinibatch(mixed, rng)) {
			mean[i], square[i] = mean[i]+g/repeats, square[i]+g*g/repeats
		}
	}
	for i := range want {
		if stdErr := math.Sqrt((square[i] - mean[i]*mean[i]) / repeats); !(math.Abs(mean[i]-want[i]) < 4*stdErr) {
			t.Errorf("parameter %d: mean gradient %g ± %g, want %g", i, mean[i], stdErr, want[i])
		}
	}
}

func TestTwentyRaySamplesMatchTheClosedForm(t *testing.T) {
	problem, schedule := gptest.Fixed(coarse, kernel.SquaredExponential, 0.7, 2), Schedule{Epochs: 1, BatchSize: len(mixed), StepSize: 1, Decay: 1}
	want := stochastic(t, problem, schedule, mixed).ELBO
	schedule.RaySamples = 20
	if got := stochastic(t, problem, schedule, mixed).ELBO; !(got < want && got > want-0.1) {
		t.Errorf("ELBO %g, want just under %g", got, want)
	}
}

func TestGradientStepsMendAPoorKernel(t *testing.T) {
	skipIfShort(t)
	problem := gptest.Fixed(coarse, kernel.SquaredExponential, 0.25, 30)
	problem.Learn = true
	best := direct(t, problem, starByStar(mixed)).ELBO
	for _, standard := range []bool{false, true} {
		fit := stochastic(t, problem, Schedule{Epochs: 500, BatchSize: 150, StepSize: 0.5, KernelStepSize: 0.05, Decay: 0.995, Standard: standard}, mixed)
		if !(fit.Epochs[0] < best-100 && fit.ELBO > best-2) || fit.ELBO != floats.Max(fit.Epochs) {
			t.Errorf("standard %t: the ELBO went from %.1f to %.1f, and Direct reaches %.1f", standard, fit.Epochs[0], fit.ELBO, best)
		}
	}
}

func TestStochasticResumesFromEveryEpoch(t *testing.T) {
	problem, recorder := gptest.Fixed(coarse, kernel.Matern32, 0.7, 2), &gptest.Recorder{}
	problem.Learn, problem.Monitor = true, recorder
	schedule := Schedule{Epochs: 4, BatchSize: 100, StepSize: 0.3, KernelStepSize: 0.03, Decay: 0.9}
	want := stochastic(t, problem, schedule, mixed)
	for epoch, state := range recorder.States {
		problem.Monitor = &gptest.Recorder{From: state}
		got := stochastic(t, problem, schedule, mixed)
		if !floats.EqualApprox(got.Epochs, want.Epochs, 1e-12) {
			t.Errorf("from epoch %d: ELBOs %v, want %v", epoch, got.Epochs, want.Epochs)
		}
		gptest.RequireSame(t, got.Field, want.Field, coarse.Box, 1e-10)
	}
}
