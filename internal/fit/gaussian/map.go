package gaussian

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
)

// Map is a [fit.Map] of the Gaussian model.
type Map struct {
	Field gp.Field
	grid  lattice.Grid
	band  string
	// support is nil in a map of the first release.
	support *support.Region

	// tables, where set, stand in for the field.
	tables [len(star.Quantities)]gp.Predictor
}

// Grid returns the inducing points.
func (m *Map) Grid() lattice.Grid { return m.grid }

// Band implements [fit.Map].
func (m *Map) Band() string { return m.band }

// Predict returns posterior means and standard deviations.
func (m *Map) Predict(q star.Quantity, at []star.Vec) []fit.Estimate {
	inside := m.inside(at)
	mean, variance := make([]float64, len(inside)), make([]float64, len(inside))
	m.predictor(q).Predict(q, inside, mean, variance)
	estimates, next := make([]fit.Estimate, len(at)), 0
	for i, x := range at {
		estimates[i] = fit.Estimate{Mean: math.NaN(), Std: math.NaN()}
		if d := q.Length(x); m.grid.Contains(x) {
			estimates[i] = fit.Estimate{Mean: d * mean[next], Std: d * math.Sqrt(variance[next])}
			next++
		}
	}
	return estimates
}

// Means implements [fit.Map].
func (m *Map) Means(q star.Quantity, at []star.Vec) []float64 {
	inside := m.inside(at)
	averages := make([]float64, len(inside))
	m.predictor(q).Predict(q, inside, averages, nil)
	means := make([]float64, len(at))
	for i, x := range at {
		if means[i] = math.NaN(); m.grid.Contains(x) {
			means[i], averages = q.Length(x)*averages[0], averages[1:]
		}
	}
	return means
}

// Supported implements [fit.Map]. A map that does not know where its stars were goes by whether they
// took away half of the extinction's prior variance.
func (m *Map) Supported(at []star.Vec) []bool {
	if m.support != nil {
		return m.support.Within(m.grid.Box, at)
	}
	prior, supported := m.Field.Prior(), make([]bool, len(at))
	k := prior.Kernel()
	for i, e := range m.Predict(star.Ray, at) {
		supported[i] = !math.IsNaN(e.Std) && e.Std*e.Std <= prior.Variance*k.Variance(star.Ray, at[i])*at[i].Dot(at[i])/2
	}
	return supported
}

func (m *Map) predictor(q star.Quantity) gp.Predictor {
	if m.tables[q] != nil {
		return m.tables[q]
	}
	return m.Field
}

func (m *Map) inside(at []star.Vec) []star.Vec {
	inside := make([]star.Vec, 0, len(at))
	for _, x := range at {
		if m.grid.Contains(x) {
			inside = append(inside, x)
		}
	}
	return inside
}
