package variational

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// descent takes the steps of a stochastic fit.
type descent struct {
	problem  *gp.Problem
	schedule Schedule
	size     int // N
	*learner
	work workspace

	// These follow from the learner.
	features *features
	factor   *gp.Factor // of Precision
	means    means
	whole    *statistics // of all the observations, for the features that it names
}

func (d *descent) lengthScale() float64 { return math.Exp(d.Kernel[logLengthScale]) }

func (d *descent) variance() float64 { return math.Exp(d.Kernel[logVariance]) }

func (d *descent) prepare() error {
	if err := d.refreshFeatures(); err != nil {
		return err
	}
	return d.refreshPosterior()
}

// refreshFeatures whitens by Cholesky whatever the kernel: eigenvectors could jump as it moves.
func (d *descent) refreshFeatures() (err error) {
	d.features, err = newCholeskyFeatures(d.problem.Family.New(d.lengthScale(), d.problem.Stretch), d.problem.Grid)
	return err
}

func (d *descent) refreshPosterior() error {
	d.factor = gp.NewFactor(d.Precision.Rows)
	if err := d.factor.Set(0, 1, d.Precision); err != nil {
		return err
	}
	d.means = solveMean(d.factor, 1, d.Values, d.Lengths, d.Products, d.problem.ZeroMean)
	return nil
}

func (d *descent) posterior() *posterior {
	return &posterior{
		prior: d.problem.Prior(d.lengthScale(), d.variance(), d.means.prior), grid: d.problem.Grid,
		features: d.features, mean: d.means.whitened, precision: d.factor,
	}
}

// movesKernel waits until the posterior is more the stars' than the prior's: before that the
// gradient only says to shrink the variance.
func (d *descent) movesKernel() bool { return d.problem.Learn && d.Learned >= 0.5 }

// step moves the posterior and the kernel, both by their gradients at the state before it.
func (d *descent) step(batch *minibatch, decay float64) error {
	if !d.movesKernel() {
		return d.naturalStep(batch, decay*d.schedule.StepSize)
	}
	direction := d.Adam.direction(d.gradient(batch))
	if err := d.naturalStep(batch, decay*d.schedule.StepSize); err != nil {
		return err
	}
	floats.Scale(decay*cmp.Or(d.schedule.KernelStepSize, d.schedule.StepSize*min(2/batch.scale, 1)), direction[:])
	return d.moveKernel(direction)
}

// naturalStep moves the natural parameters a share γ of the way to those that would be best if the
// whole catalog were like the batch.
func (d *descent) naturalStep(batch *minibatch, gamma float64) error {
	v, weight := d.variance(), gamma*batch.scale
	linalg.GemmLower(blas.Trans, blas.NoTrans, weight*v, batch.rows.features, batch.rows.features, 1-gamma, d.Precision)
	if batch.disagreement != nil {
		d.removeDisagreement(batch.disagreement.features, weight*v, gamma)
	}
	for i := range d.Precision.Rows {
		gp.Row(d.Precision, i)[i] += gamma
	}
	signed := floats.MulTo(make([]float64, len(batch.misses)), batch.misses, batch.signs)
	for i, perStar := range [][]float64{batch.values, batch.lengths, signed} {
		blas64.Gemv(blas.Trans, weight*math.Sqrt(v), batch.rows.features, gp.Vector(perStar), 1-gamma, gp.Vector(d.shifts()[i]))
	}
	d.Products.YY += weight*floats.Dot(batch.values, batch.values) - gamma*d.Products.YY
	d.Products.YD += weight*floats.Dot(batch.values, batch.lengths) - gamma*d.Products.YD
	d.Products.DD += weight*floats.Dot(batch.lengths, batch.lengths) - gamma*d.Products.DD
	d.Learned += gamma * (1 - d.Learned)
	return d.refreshPosterior()
}

// removeDisagreement makes the step's precision unbiased when rays are sampled. With few samples
// that can take it below half the prior's, which no catalog could; the biased step then stands.
func (d *descent) removeDisagreement(rows blas64.General, weight, gamma float64) {
	unbiased := gp.Clone(d.Precision)
	linalg.GemmLower(blas.Trans, blas.NoTrans, -weight, rows, rows, 1, unbiased)
	margin := d.work.clone(unbiased)
	for i := range margin.Rows {
		gp.Row(margin, i)[i] += gamma - 0.5
	}
	if linalg.Cholesky(margin) {
		d.Precision = unbiased
	}
}

// moveKernel adds step to the kernel's parameters.
func (d *descent) moveKernel(step [2]float64) error {
	before := d.features.factor
	floats.Add(d.Kernel[:], step[:])
	if err := d.refreshFeatures(); err != nil || !d.schedule.Standard {
		return err
	}
	// The inducing values √v L z are to stay put. With T = √(v′/v) L⁻¹L′, that takes the precision
	// P = RRᵀ to TᵀPT and a shift h to Tᵀh. The rows of Rᵀ and the shifts transform alike.
	m, shifts := d.Precision.Rows, d.shifts()
	rows := linalg.NewMatrix(m+len(shifts), m)
	for i := range m {
		for j, r := range gp.Row(d.factor.General, i)[:i+1] {
			gp.Row(rows, j)[i] = r
		}
	}
	for i, shift := range shifts {
		copy(gp.Row(rows, m+i), shift)
	}
	blas64.Trsm(blas.Right, blas.NoTrans, math.Exp(step[logVariance]/2), before.Lower(), rows)
	blas64.Trmm(blas.Right, blas.NoTrans, 1, d.features.factor.Lower(), rows)
	linalg.GemmLower(blas.Trans, blas.NoTrans, 1, gp.Rows(rows, 0, m), gp.Rows(rows, 0, m), 0, d.Precision)
	for i, shift := range shifts {
		copy(shift, gp.Row(rows, m+i))
	}
	return d.refreshPosterior()
}

// elbo is the ELBO of all the observations at the current posterior N(μ, S):
//
//	−½ [ Σ log(2π/w) + Σ w r² − 2√v μᵀβ + v μᵀΦμ + v tr SΦ + vτ + tr S + μᵀμ − M − log det S ].
func (d *descent) elbo(ctx context.Context, data *Data) (elbo float64, err error) {
	if d.whole == nil || d.whole.features != d.features {
		if d.whole, err = data.statistics(ctx, d.features, false); err != nil {
			return 0, err
		}
	}
	s, S, mu, m, v := d.whole, d.factor.Inverse(), d.means.whitened, d.means.prior, d.variance()
	spread := s.unexplained
	for i := range mu {
		for j, phi := range gp.Row(s.phi, i)[:i+1] {
			term := phi * (mu[i]*mu[j] + gp.Row(S, i)[j])
			if spread += term; j < i {
				spread += term
			}
		}
	}
	misfit := s.totals.Misfit(m) - 2*math.Sqrt(v)*(floats.Dot(mu, s.values)-m*floats.Dot(mu, s.lengths)) + v*spread
	divergence := gp.Trace(S) + floats.Dot(mu, mu) - float64(len(mu)) + d.factor.LogDet()
	return -(s.totals.LogNoise + misfit + divergence) / 2, nil
}
