// Package gptest helps to test solvers: it makes problems, and asks the numpy reference about them.
package gptest

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// Extinctions observes a field through stars whose errors differ by a factor of two.
func Extinctions(field *simulate.Field, stars int, seed uint64) []gp.Observation {
	rng, observations := rand.New(rand.NewPCG(seed, 1)), make([]gp.Observation, stars)
	for i, x := range Positions(field.Box, stars, seed) {
		extinction, _ := field.At(x)
		sigma := field.Noise * (1 + rng.Float64()) / 1.5
		observations[i] = gp.Observation{Position: x, Value: extinction + sigma*rng.NormFloat64(), Weight: 1 / (sigma * sigma)}
	}
	return observations
}

// Densities observes a field's density with the given error.
func Densities(field *simulate.Field, count int, sigma float64, seed uint64) []gp.Observation {
	rng, observations := rand.New(rand.NewPCG(seed, 1)), make([]gp.Observation, count)
	for i, x := range Positions(field.Box, count, seed) {
		_, density := field.At(x)
		observations[i] = gp.Observation{Position: x, Quantity: star.Point, Value: density + sigma*rng.NormFloat64(), Weight: 1 / (sigma * sigma)}
	}
	return observations
}

// Positions are uniform in the box.
func Positions(box lattice.Box, count int, seed uint64) []star.Vec {
	rng, at := rand.New(rand.NewPCG(seed, 0)), make([]star.Vec, count)
	for i := range at {
		at[i] = box.At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
	}
	return at
}

// Fixed is the problem with the given isotropic kernel. Its width is the length scale of a squared
// exponential of about the same reach.
func Fixed(grid lattice.Grid, family *kernel.Family, width, variance float64) *gp.Problem {
	return &gp.Problem{
		Grid: grid, Family: family, LengthScale: width / family.Width, Variance: variance,
		Stretch: kernel.Isotropic, Monitor: gp.Unmonitored{},
	}
}

// Prediction holds means and standard deviations, of extinctions or of densities.
type Prediction struct{ Mean, Std []float64 }

// Predict predicts extinctions if q is [star.Ray], and otherwise densities.
func Predict(p gp.Predictor, q star.Quantity, at []star.Vec) Prediction {
	mean, std := make([]float64, len(at)), make([]float64, len(at))
	p.Predict(q, at, mean, std)
	for i, x := range at {
		mean[i], std[i] = q.Length(x)*mean[i], q.Length(x)*math.Sqrt(std[i])
	}
	return Prediction{mean, std}
}

// Gap compares two predictions.
type Gap struct {
	// Mean is the largest difference of the means over their rms, and MeanInStds is the rms
	// difference in standard deviations.
	Mean, MeanInStds float64
	// Std is the largest relative difference of the standard deviations, and StdRMS its rms.
	Std, StdRMS float64
}

// From measures how far p is from want.
func (p Prediction) From(want Prediction) Gap {
	var gap Gap
	n, size := float64(len(want.Mean)), 0.0
	for i, mean := range want.Mean {
		miss, ratio := p.Mean[i]-mean, p.Std[i]/want.Std[i]-1
		size += mean * mean / n
		gap.Mean, gap.MeanInStds = max(gap.Mean, math.Abs(miss)), gap.MeanInStds+miss*miss/(want.Std[i]*want.Std[i])/n
		gap.Std, gap.StdRMS = max(gap.Std, math.Abs(ratio)), gap.StdRMS+ratio*ratio/n
	}
	return Gap{gap.Mean / math.Sqrt(size), math.Sqrt(gap.MeanInStds), gap.Std, math.Sqrt(gap.StdRMS)}
}

// Within reports whether every mean and standard deviation agrees to a relative tolerance.
func (g Gap) Within(tolerance float64) bool { return g.Mean <= tolerance && g.Std <= tolerance }

// RequireSame fails unless two fields predict alike, to a relative tolerance, all over the box.
func RequireSame(tb testing.TB, got, want gp.Predictor, box lattice.Box, tolerance float64) {
	tb.Helper()
	at := Positions(box, 100, 99)
	for _, q := range star.Quantities {
		if gap := Predict(got, q, at).From(Predict(want, q, at)); !gap.Within(tolerance) {
			tb.Fatalf("predictions of quantity %d differ by more than %g: %+v", q, tolerance, gap)
		}
	}
}

// Recorder is a [gp.Monitor] that lists the states that it is offered. It resumes from From, through gob.
type Recorder struct {
	gp.Unmonitored
	States []any
	From   any
}

// Keep implements [gp.Monitor].
func (r *Recorder) Keep(state any) { r.States = append(r.States, state) }

// Resume implements [gp.Monitor].
func (r *Recorder) Resume(state any) (bool, error) {
	if r.From == nil {
		return false, nil
	}
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(r.From); err != nil {
		return false, err
	}
	return true, gob.NewDecoder(&buffer).Decode(state)
}
