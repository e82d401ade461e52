package iterative

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// field is a posterior as its mean and samples at the nodes of a linear mesh.
type field struct {
	prior   gp.Prior
	mesh    lattice.Mesh
	samples int
	// values has, for each node, the posterior mean less the prior's, then each sample less the
	// posterior mean. All are in standard deviations of the prior.
	values  [len(star.Quantities)][]float32
	omitted rayTable
}

func newField(prior gp.Prior, mesh lattice.Mesh, samples int, omitted rayTable) *field {
	f := &field{prior: prior, mesh: mesh, samples: samples, omitted: omitted}
	for q := range f.values {
		f.values[q] = make([]float32, mesh.Nodes().Len()*(1+samples))
	}
	return f
}

// posteriorMean combines the mean lanes of a line of the first batch.
func posteriorMean(line *lanes.Line, shift float64) float64 {
	return float64(line[valuesLane]) - shift*float64(line[lengthsLane])
}

// takeBatch stores a solved batch. Shift is that of the estimate, for the first.
func (f *field) takeBatch(s *system, b *batch, shift float64) {
	first, unit := b.firstSample(), s.data.unit/s.deviation
	for _, q := range star.Quantities {
		lines := s.forward(q, b.solution)
		for node := range lines {
			values := f.values[q][node*(1+f.samples):]
			if first > 0 {
				values[0] = float32(unit * posteriorMean(&lines[node], shift))
			}
			for lane := first; lane < lanes.Width; lane++ {
				values[1+b.index*lanes.Width+lane-meanLanes] = float32(unit) * lines[node][lane]
			}
		}
	}
}

func (f *field) Prior() gp.Prior { return f.prior }

// Interpolated marks the field as a table.
func (*field) Interpolated() {}

// each calls use, on all cores, with the mean at each position and with that many samples less the mean.
func (f *field) each(q star.Quantity, at []star.Vec, samples int, use func(i int, mean float64, deviations []float64)) {
	deviation := math.Sqrt(f.prior.Variance)
	parallel.Blocks(parallel.Workers(), len(at), 4096, func(_, from, to int) {
		sums := make([]float64, 1+samples)
		for i := from; i < to; i++ {
			clear(sums)
			eachCorner(&f.mesh, at[i], func(node int, weight float64) {
				weight *= deviation
				for k, value := range f.values[q][node*(1+f.samples):][:len(sums)] {
					sums[k] += weight * float64(value)
				}
			})
			use(i, f.prior.Mean+sums[0], sums[1:])
		}
	})
}

// Predict gives the variance of the samples, plus the prior variance that the modes leave out.
func (f *field) Predict(q star.Quantity, at []star.Vec, mean, variance []float64) {
	if variance == nil {
		f.each(q, at, 0, func(i int, m float64, _ []float64) { mean[i] = m })
		return
	}
	f.each(q, at, f.samples, func(i int, m float64, deviations []float64) {
		mean[i], variance[i] = m, floats.Dot(deviations, deviations)/float64(f.samples)+f.omitted.at(q, at[i])
	})
}

// Draw mixes the samples at random, so its draws have the samples' covariance and span no more than
// they do.
func (f *field) Draw(count int, seed uint64) (gp.Draws, error) {
	mixing := gp.StandardNormal(count, f.samples, seed)
	return func(q star.Quantity, at []star.Vec, dst blas64.General) {
		f.each(q, at, f.samples, func(i int, mean float64, deviations []float64) {
			for k := range count {
				gp.Row(dst, i)[k] = mean + floats.Dot(gp.Row(mixing, k), deviations)/math.Sqrt(float64(f.samples))
			}
		})
	}, nil
}
