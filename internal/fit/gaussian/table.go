package gaussian

import (
	"math"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// table interpolates a predictor's means and log variances from the nodes of a mesh. A prediction
// then costs 128 multiplications, not the square of the number of inducing points.
type table struct {
	mesh   lattice.Mesh
	values [len(star.Quantities)]func() []float64
}

// Interpolated marks a field that predicts from a table of its own, and gains nothing from another.
type Interpolated interface{ Interpolated() }

// tabulate returns a fast approximation of p on a mesh. Each quantity is tabulated on first use.
func tabulate(p gp.Predictor, mesh lattice.Mesh) gp.Predictor {
	if _, ok := p.(Interpolated); ok {
		return p
	}
	t := &table{mesh: mesh}
	for _, q := range star.Quantities {
		t.values[q] = sync.OnceValue(func() []float64 {
			nodes := mesh.Nodes().Points()
			mean, variance, values := make([]float64, len(nodes)), make([]float64, len(nodes)), make([]float64, 0, 2*len(nodes))
			p.Predict(q, nodes, mean, variance)
			for i := range nodes {
				values = append(values, mean[i], math.Log(max(variance[i], 1e-300)))
			}
			return values
		})
	}
	return t
}

func (t *table) Predict(q star.Quantity, at []star.Vec, mean, variance []float64) {
	values := t.values[q]()
	parallel.Blocks(parallel.Workers(), len(at), 4096, func(_, from, to int) {
		var pair [2]float64
		for i := from; i < to; i++ {
			t.mesh.Interpolate(pair[:], values, at[i])
			if mean[i] = pair[0]; variance != nil {
				variance[i] = math.Exp(pair[1])
			}
		}
	})
}

// A table may miss the means by this many standard deviations, and the standard deviations by this
// share, both as root mean squares.
const tableMeanTolerance, tableStdTolerance = 0.03, 0.01

const (
	probeCount = 512
	// mostNodes bounds the time spent on a table to that of predicting as many stars.
	mostNodes = 300_000
)

// ForMany returns a map that is much faster for very many positions, of which it is shown some. It
// interpolates each quantity from the coarsest mesh that proves accurate at those positions, and
// stays exact where none does.
func (m *Map) ForMany(examples []star.Vec) fit.Map {
	inside, fast := m.inside(examples), *m
	var probes []star.Vec
	for i := range probeCount / 2 {
		// Half the probes cover the box, since later positions may lie anywhere.
		u := float64(i) + 0.5
		probes = append(probes, m.grid.At(star.Vec{u / (probeCount / 2), math.Mod(u*math.Phi, 1), math.Mod(u*math.Sqrt2, 1)}))
		if len(inside) > 0 {
			probes = append(probes, inside[i*len(inside)/(probeCount/2)])
		}
	}
	for _, q := range star.Quantities {
		for parts := 2; fast.tables[q] == nil; parts += (parts + 1) / 2 {
			mesh := m.grid.Mesh(parts, lattice.Cubic)
			if mesh.Nodes().Len() > mostNodes {
				break
			}
			if t := tabulate(m.Field, mesh); agree(t, m.Field, q, probes) {
				fast.tables[q] = t
			}
		}
	}
	return &fast
}

func agree(fast, exact gp.Predictor, q star.Quantity, at []star.Vec) bool {
	var means, variances [2][]float64
	for i, p := range []gp.Predictor{fast, exact} {
		means[i], variances[i] = make([]float64, len(at)), make([]float64, len(at))
		p.Predict(q, at, means[i], variances[i])
	}
	var meanMiss, stdMiss float64
	for i := range at {
		shift, widening := means[0][i]-means[1][i], math.Sqrt(variances[0][i]/variances[1][i])-1
		meanMiss += shift * shift / variances[1][i]
		stdMiss += widening * widening
	}
	n := float64(len(at))
	return math.Sqrt(meanMiss/n) <= tableMeanTolerance && math.Sqrt(stdMiss/n) <= tableStdTolerance
}
