// Package gaussian is a fitted map as it is stored and used.
package gaussian

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// Map is a fitted map. It is safe for concurrent use.
type Map struct {
	Field gp.Field
	// Grid is the box in which the map holds, and its inducing points.
	Grid lattice.Grid
	Band string

	// tables, where set, stand in for the field.
	tables [len(star.Quantities)]gp.Predictor
}

// Estimate is a posterior mean and standard deviation: in mag for an extinction, and in mag/pc for
// a density. Both are NaN outside the map.
type Estimate struct{ Mean, Std float64 }

// Predict estimates, at each position, the extinction to it if q is [star.Ray], or the density
// there if q is [star.Point].
func (m *Map) Predict(q star.Quantity, at []star.Vec) []Estimate {
	inside := m.inside(at)
	mean, variance := make([]float64, len(inside)), make([]float64, len(inside))
	m.predictor(q).Predict(q, inside, mean, variance)
	estimates, next := make([]Estimate, len(at)), 0
	for i, x := range at {
		estimates[i] = Estimate{math.NaN(), math.NaN()}
		if d := q.Length(x); m.Grid.Contains(x) {
			estimates[i] = Estimate{d * mean[next], d * math.Sqrt(variance[next])}
			next++
		}
	}
	return estimates
}

// Means is [Map.Predict] without the standard deviations, which are most of its cost.
func (m *Map) Means(q star.Quantity, at []star.Vec) []float64 {
	inside := m.inside(at)
	averages := make([]float64, len(inside))
	m.predictor(q).Predict(q, inside, averages, nil)
	means := make([]float64, len(at))
	for i, x := range at {
		if means[i] = math.NaN(); m.Grid.Contains(x) {
			means[i], averages = q.Length(x)*averages[0], averages[1:]
		}
	}
	return means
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
		if m.Grid.Contains(x) {
			inside = append(inside, x)
		}
	}
	return inside
}
