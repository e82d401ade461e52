package variational

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
)

// minibatch is some observations, each scaled by √w.
type minibatch struct {
	// scale is N over the size of the batch.
	scale           float64
	values, lengths []float64
	// misses are the residuals from the posterior mean, and signs are random.
	misses, signs []float64
	rows          *featureRows
	// disagreement is set when rays are sampled. A product of two estimates is unbiased only if their
	// shifts are independent, so there are two: rows is their mean and this is half their difference,
	// and a₁a₂ = mean² − half difference².
	disagreement *featureRows
	// priorVariance holds the derivatives of Σ w d² v g, over v, by the kernel's parameters.
	priorVariance [2]float64
}

// featureRows has a row √w d a for each observation.
type featureRows struct {
	features blas64.General
	// slopes is the same for the kernel's derivative by log ℓ, if the kernel is to move.
	slopes blas64.General
}

func (d *descent) newMinibatch(observations []gp.Observation, rng *rand.Rand) *minibatch {
	d.work.reset()
	n, k, derivative := len(observations), d.features.kernel, d.features.kernel.Derivative()
	batch := &minibatch{scale: float64(d.size) / float64(n), values: make([]float64, n), lengths: make([]float64, n)}
	for i, o := range observations {
		batch.values[i], batch.lengths[i] = math.Sqrt(o.Weight)*o.Value, math.Sqrt(o.Weight)*o.Length()
		batch.priorVariance[logVariance] += batch.lengths[i] * batch.lengths[i] * k.Variance(o.Quantity, o.Position)
		batch.priorVariance[logLengthScale] += batch.lengths[i] * batch.lengths[i] * derivative.Variance(o.Quantity, o.Position)
	}
	batch.rows = d.featureRows(observations, batch.lengths, rng)
	if d.schedule.RaySamples > 0 {
		batch.disagreement = d.featureRows(observations, batch.lengths, rng)
		meanAndHalfDifference(batch.rows.features, batch.disagreement.features)
		meanAndHalfDifference(batch.rows.slopes, batch.disagreement.slopes)
	}
	batch.misses = floats.AddScaledTo(make([]float64, n), batch.values, -d.means.prior, batch.lengths)
	blas64.Gemv(blas.NoTrans, -math.Sqrt(d.variance()), batch.rows.features, gp.Vector(d.means.whitened), 1, gp.Vector(batch.misses))
	for range n {
		batch.signs = append(batch.signs, float64(2*rng.IntN(2)-1))
	}
	return batch
}

func (d *descent) featureRows(observations []gp.Observation, lengths []float64, rng *rand.Rand) *featureRows {
	shifts := make([]float64, len(observations))
	for i := range shifts {
		shifts[i] = rng.Float64()
	}
	of := func(k *kernel.Kernel) blas64.General {
		A := d.work.matrix(len(observations), d.features.len())
		gp.EachRow(A, func(i int, row []float64) {
			if o := observations[i]; o.Quantity == star.Ray && d.schedule.RaySamples > 0 {
				k.SampledRay(row, make([]float64, len(row)), d.features.inducing, o.Position, d.schedule.RaySamples, shifts[i])
			} else {
				k.Covariance(row, d.features.inducing, o.Quantity, o.Position)
			}
			floats.Scale(lengths[i], row)
		})
		d.features.factor.Whiten(A)
		return A
	}
	rows := &featureRows{features: of(d.features.kernel)}
	if d.movesKernel() {
		rows.slopes = of(d.features.kernel.Derivative())
	}
	return rows
}

// meanAndHalfDifference replaces a and b with (a+b)/2 and (a−b)/2.
func meanAndHalfDifference(a, b blas64.General) {
	gp.EachRow(a, func(i int, first []float64) {
		second := gp.Row(b, i)
		for j := range first {
			first[j], second[j] = (first[j]+second[j])/2, (first[j]-second[j])/2
		}
	})
}
