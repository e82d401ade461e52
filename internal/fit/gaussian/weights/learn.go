package weights

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/numeric/maximize"
)

const (
	// SampleSize training stars are enough to learn the scatter from.
	SampleSize = 20_000
	// settledChange is the rms relative change in the weights that is not worth another round.
	settledChange = 0.04
	// A scatter must gain this many nats over none to come in, as chance does once in 200 catalogs,
	// and to stay. So clean data keeps its stated errors, and a borderline case does not flicker.
	gainToEnter, gainToStay = 3.3, 2
)

// Next returns the model that a map suggests for a sample of its training stars. If zeroErrors, some
// star of the catalog has no stated error, so the scatter must stay above zero.
func (m *Model) Next(field gp.Predictor, sample []star.Star, zeroErrors bool) Model {
	next := *m
	next.Guide = nil
	if m.DegreesOfFreedom > 0 || slices.ContainsFunc(sample, func(s star.Star) bool { return m.blurs(&s) }) {
		next.Guide = field
	}
	if m.LearnScatter {
		next.Scatter = m.bestScatter(slices.Collect(m.terms(star.Ray, sample, field, true)), zeroErrors)
	}
	return next
}

// Settled reports whether the sample has about the same weights under both models.
func Settled(before, after Model, sample []star.Star) bool {
	old, _ := before.Observe(nil, sample)
	current, _ := after.Observe(nil, sample)
	if len(old) != len(current) {
		return false
	}
	sum := 0.0
	for i := range old {
		change := math.Log(current[i].Weight / old[i].Weight)
		sum += change * change
	}
	return sum <= settledChange*settledChange*float64(len(old))
}

// bestScatter maximises the expected log-likelihood of the terms.
func (m *Model) bestScatter(terms []term, zeroErrors bool) float64 {
	if len(terms) == 0 {
		return 0
	}
	var residual2, value2 float64
	known := make([]float64, len(terms))
	for i, t := range terms {
		residual2, value2, known[i] = residual2+t.residual2(), value2+t.value*t.value, t.known
	}
	// No catalog is good to a part in 10⁴, and weights beyond that lose the fit to rounding.
	floor := max(1e-4*math.Sqrt(value2/float64(len(terms))), 1e-12)
	if slices.Sort(known); zeroErrors {
		floor = max(floor, 0.2*math.Sqrt(known[len(known)/2]))
	}
	c := maximize.Search{Low: math.Log(floor), High: math.Log(2*math.Sqrt(residual2/float64(len(terms))) + 2*floor), Trust: 0.1, Enough: 0.01}
	c.F = func(x float64) (float64, error) { return m.likelihood(terms, math.Exp(x)), nil }
	x, best, _ := c.From(floats.Span(make([]float64, 16), c.Low, c.High)...)

	needed := gainToEnter
	if m.Scatter > 0 {
		needed = gainToStay
	}
	if !zeroErrors && known[len(known)/2] > floor*floor && best-m.likelihood(terms, 0) < needed {
		return 0
	}
	return digits.Learned(math.Exp(x))
}

func (m *Model) likelihood(terms []term, scatter float64) float64 {
	sum := 0.0
	for _, t := range terms {
		u := t.known + scatter*scatter
		if nu := m.DegreesOfFreedom; nu > 0 {
			sum += math.Log(u) + (nu+1)*math.Log1p(t.residual2()/(nu*u))
		} else {
			sum += math.Log(u) + t.residual2()/u
		}
	}
	return -sum / 2
}

// uniform is the map of a uniform density.
type uniform struct{ density float64 }

// Uniform is the uniform map that best fits the stars' extinctions: the guide to start from when
// the stated errors are too small to fit with.
func Uniform(stars []star.Star) gp.Predictor {
	return uniform{score.UniformDensity((&Model{}).Cases(star.Ray, stars, nil))}
}

func (u uniform) Predict(_ star.Quantity, _ []star.Vec, mean, variance []float64) {
	for i := range mean {
		mean[i] = u.density
	}
	clear(variance)
}
