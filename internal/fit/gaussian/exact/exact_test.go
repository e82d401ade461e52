package exact_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var slab = lattice.NewGrid(simulate.Clouds.Box, 2, 2, 2)

func solve(t *testing.T, problem *gp.Problem, observations []gp.Observation) *gp.Fit {
	t.Helper()
	fit, err := exact.Solve(t.Context(), problem, observations)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestAgreesWithTheReference(t *testing.T) {
	stars, at := gptest.Extinctions(simulate.Clouds, 30, 1), gptest.Positions(slab.Box, 15, 2)
	for _, family := range kernel.Families() {
		t.Run(family.Name, func(t *testing.T) {
			problem := gptest.Fixed(slab, family, 60, 1e-9)
			problem.ZeroMean = true
			want, got := gptest.Reference(t, problem, true, stars, at), solve(t, problem, stars)
			if !(math.Abs(got.ELBO/want.ELBO-1) < 1e-6) {
				t.Errorf("log evidence %.9g, want %.9g", got.ELBO, want.ELBO)
			}
			for _, q := range star.Quantities {
				if gap := gptest.Predict(got.Field, q, at).From(want.Predictions[q]); !gap.Within(1e-4) {
					t.Errorf("quantity %d: %+v", q, gap)
				}
			}
		})
	}
}

// waves is a field drawn from a unit-variance prior as a sum of plane waves. It shares no code with
// the kernels: only their spectra, which are normal, or multivariate t for Matérn.
type waves []struct {
	frequency        star.Vec
	phase, amplitude float64
}

func drawWaves(rng *rand.Rand, problem *gp.Problem, twiceSmoothness int) waves {
	w := make(waves, 300)
	for i := range w {
		scale, chi2 := 1/problem.LengthScale, 0.0
		for range twiceSmoothness {
			chi2 += math.Pow(rng.NormFloat64(), 2)
		}
		if twiceSmoothness > 0 {
			scale /= math.Sqrt(chi2 / float64(twiceSmoothness))
		}
		for axis, stretch := range problem.Stretch {
			w[i].frequency[axis] = scale * rng.NormFloat64() / stretch
		}
		w[i].phase, w[i].amplitude = 2*math.Pi*rng.Float64(), rng.NormFloat64()*math.Sqrt(2/float64(len(w)))
	}
	return w
}

// at is the extinction to x, or the density there.
func (w waves) at(q star.Quantity, x star.Vec) (sum float64) {
	for _, wave := range w {
		if turn := wave.frequency.Dot(x); q == star.Ray {
			sum += wave.amplitude * x.Norm() * (math.Sin(turn+wave.phase) - math.Sin(wave.phase)) / turn
		} else {
			sum += wave.amplitude * math.Cos(turn+wave.phase)
		}
	}
	return sum
}

// zScores fits one field from the prior, and returns the z-scores of each quantity at a few positions.
func zScores(t *testing.T, problem *gp.Problem, field waves, rng *rand.Rand) (z [2][]float64) {
	t.Helper()
	var observations []gp.Observation
	for i, x := range gptest.Positions(slab.Box, 60, rng.Uint64()) {
		q, sigma := star.Ray, 10.0
		if i%6 == 0 {
			q, sigma = star.Point, 0.2
		}
		observations = append(observations, gp.Observation{Position: x, Quantity: q, Value: field.at(q, x) + sigma*rng.NormFloat64(), Weight: 1 / (sigma * sigma)})
	}
	fit, at := solve(t, problem, observations), gptest.Positions(slab.Box, 10, rng.Uint64())
	for _, q := range star.Quantities {
		predicted := gptest.Predict(fit.Field, q, at)
		for i, x := range at {
			z[q] = append(z[q], (field.at(q, x)-predicted.Mean[i])/predicted.Std[i])
		}
	}
	return z
}

// requireStandardNormal allows four standard errors, with 2,000 scores counted as 1,600 independent ones.
func requireStandardNormal(t *testing.T, name string, z []float64) {
	t.Helper()
	slices.Sort(z)
	distance := 0.0
	for i, value := range z {
		distance = max(distance, math.Abs(distuv.UnitNormal.CDF(value)-(float64(i)+0.5)/float64(len(z))))
	}
	if mean, std := stat.MeanStdDev(z, nil); !(math.Abs(mean) < 0.1 && math.Abs(std-1) < 0.07 && distance < 0.05) {
		t.Errorf("%s: mean %.3f, standard deviation %.3f, Kolmogorov distance %.3f", name, mean, std, distance)
	}
}

func TestZScoresOfFieldsFromThePriorAreStandardNormal(t *testing.T) {
	for family, twiceSmoothness := range map[*kernel.Family]int{kernel.SquaredExponential: 0, kernel.Matern12: 1, kernel.Matern52: 5} {
		for _, stretch := range []star.Vec{kernel.Isotropic, {2, 1, 0.3}} {
			t.Run(fmt.Sprint(family.Name, stretch), func(t *testing.T) {
				rng, problem := rand.New(rand.NewPCG(1, 2)), gptest.Fixed(slab, family, 100, 1)
				problem.ZeroMean, problem.Stretch = true, stretch
				var all [2][]float64
				for range 200 {
					for q, z := range zScores(t, problem, drawWaves(rng, problem, twiceSmoothness), rng) {
						all[q] = append(all[q], z...)
					}
				}
				requireStandardNormal(t, "extinction", all[star.Ray])
				requireStandardNormal(t, "density", all[star.Point])
			})
		}
	}
}

func TestLearnsTheKernelThatMadeTheField(t *testing.T) {
	rng, problem := rand.New(rand.NewPCG(1, 2)), gptest.Fixed(slab, kernel.SquaredExponential, 60, 1)
	field := drawWaves(rng, problem, 0)
	var observations []gp.Observation
	for _, x := range gptest.Positions(slab.Box, 500, 1) {
		observations = append(observations, gp.Observation{Position: x, Value: 3*x.Norm() + field.at(star.Ray, x) + rng.NormFloat64(), Weight: 1})
	}
	problem.Learn, problem.LengthScale, problem.Variance = true, 0, 0
	got := solve(t, problem, observations).Field.Prior()
	if !(math.Abs(got.LengthScale/60-1) < 0.1 && math.Abs(math.Log(got.Variance)) < 0.5 && math.Abs(got.Mean-3) < 0.6) {
		t.Errorf("learned %+v, want a length scale of 60, a variance of 1 and a mean of 3", got)
	}
}

func TestDrawsHaveThePosteriorsMoments(t *testing.T) {
	problem := gptest.Fixed(slab, kernel.SquaredExponential, 60, 1e-9)
	gptest.RequireHonestDraws(t, solve(t, problem, gptest.Extinctions(simulate.Clouds, 200, 1)).Field, slab.Box)
}

func TestRefusesRaysLongerThanItsTables(t *testing.T) {
	_, err := exact.Solve(t.Context(), gptest.Fixed(slab, kernel.Matern12, 0.01, 1), gptest.Extinctions(simulate.Clouds, 3, 1))
	if !fault.IsInput(err) {
		t.Errorf("got %v, want an input fault", err)
	}
}
