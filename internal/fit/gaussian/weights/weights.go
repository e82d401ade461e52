// Package weights turns stars into weighted observations, when their errors cannot be taken as given.
//
// An extinction's noise variance is u = σ² + s² + E[ρ²]·σ_d²: its stated error, an extra scatter, and
// what the error of its distance adds, with ρ averaged over that error. Gaussian noise has the weight
// w = 1/u. Student-t noise with ν degrees of freedom has w = (ν+1)/(νu + R), where R is the expected
// squared residual. The expectations are those of an earlier map, the guide, so a fit goes in rounds.
package weights

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
)

// Model weighs measurements.
type Model struct {
	noise.Settings

	// Guide is nil at first, and whenever the weights do not depend on the map.
	Guide gp.Predictor
	// Coarse rounds the weights under a guide to about three digits, so that its last digits, which
	// depend on the order of the stars, do not reach a solver that would magnify them.
	Coarse bool
}

// Observe appends the stars' measurements to dst, but for any without variance so far. It also
// returns what must be added to their Gaussian ELBO to bound the likelihood of the model.
func (m *Model) Observe(dst []gp.Observation, stars []star.Star) (_ []gp.Observation, elboOffset float64) {
	for _, q := range star.Quantities {
		for t := range m.terms(q, stars, m.Guide, m.DegreesOfFreedom > 0) {
			u := m.variance(t)
			if u == 0 {
				continue
			}
			var w float64
			if nu := m.DegreesOfFreedom; nu > 0 && m.Guide != nil {
				w = m.rounded(noise.StudentWeight(nu, u, t.residual2()))
				elboOffset += noise.StudentOffset(nu, w*u)
			} else {
				w = m.rounded(1 / u)
			}
			dst = append(dst, gp.Observation{Position: t.position, Quantity: q, Value: t.value, Weight: w})
		}
	}
	return dst, elboOffset
}

func (m *Model) rounded(weight float64) float64 {
	if !m.Coarse || m.Guide == nil {
		return weight
	}
	const bits = 11
	fraction, exponent := math.Frexp(weight)
	return math.Ldexp(math.Round(fraction*(1<<bits)), exponent-bits)
}

// variance is u.
func (m *Model) variance(t term) float64 {
	if t.quantity == star.Point {
		return t.known
	}
	return t.known + m.Scatter*m.Scatter
}
