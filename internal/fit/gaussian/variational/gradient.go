package variational

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// gradient estimates from a batch the gradient of the ELBO by log ℓ and log v, at a fixed posterior
// N(μ, S). With A the batch's rows and r its scaled residuals, the ELBO is
//
//	−½ scale·[ |r − √v Aμ|² + v tr ASAᵀ − v|A|² + v Σ w d² g ] − KL + constant.
//
// Minibatches leave noise in μ, which acts like a larger S and favours a weak, smooth kernel that
// hides it. Given a draw δ of that noise, using S − δδᵀ for S takes the bias out.
func (d *descent) gradient(batch *minibatch) [2]float64 {
	X, wander := d.factorSlope(), gp.Vector(d.factor.Solve(blas.Trans, d.factor.Solve(blas.NoTrans, d.Wander)))
	gradient := d.throughRows(batch.rows, gp.Vector(batch.misses), wander, X)
	if rows := batch.disagreement; rows != nil {
		misses := gp.Vector(make([]float64, len(batch.misses)))
		blas64.Gemv(blas.NoTrans, -math.Sqrt(d.variance()), rows.features, gp.Vector(d.means.whitened), 0, misses)
		bias := d.throughRows(rows, misses, wander, X)
		floats.Sub(gradient[:], bias[:])
	}
	floats.AddScaled(gradient[:], -d.variance()/2, batch.priorVariance[:])
	floats.Scale(batch.scale, gradient[:])
	if d.schedule.Standard {
		// Fixed inducing values make the whitened ones move by −Yz, where Y is X for log ℓ and I/2 for
		// log v. That lowers the KL divergence by tr Y(S + μμᵀ − I).
		excess, mu := d.factor.Inverse(), gp.Vector(d.means.whitened)
		blas64.Ger(1, mu, mu, excess)
		blas64.Ger(-1, wander, wander, excess)
		gradient[logLengthScale] += gp.Inner(X, excess) - gp.Trace(X)
		gradient[logVariance] += (gp.Trace(excess) - float64(mu.N)) / 2
	}
	return gradient
}

// throughRows is the part of the gradient, before scaling, that comes through the rows A.
func (d *descent) throughRows(rows *featureRows, misses, wander blas64.Vector, X blas64.General) (gradient [2]float64) {
	A, v, mu := rows.features, d.variance(), gp.Vector(d.means.whitened)
	lower := (&gp.Factor{General: X}).Lower()
	wandered := gp.Vector(make([]float64, A.Rows))
	blas64.Gemv(blas.NoTrans, 1, A, wander, 0, wandered)

	// The ELBO's derivative by A is −v·(AS − missesμᵀ/√v) through the posterior, and vA besides.
	fitted := d.work.clone(A)
	d.factor.Divide(fitted)
	blas64.Ger(-1/math.Sqrt(v), misses, mu, fitted)
	blas64.Ger(-1, wandered, wander, fitted)
	along := func(dA blas64.General) float64 { return v * (gp.Inner(A, dA) - gp.Inner(fitted, dA)) }

	// By log v the rows move as A/2. By log ℓ they move as slopes − AXᵀ.
	turned := d.work.clone(A)
	blas64.Trmm(blas.Right, blas.Trans, 1, lower, turned)
	gradient[logLengthScale], gradient[logVariance] = along(rows.slopes)-along(turned), along(A)/2
	if d.schedule.Standard { // the posterior's motion is to it as a further −AY
		turned = d.work.clone(A)
		blas64.Trmm(blas.Right, blas.NoTrans, 1, lower, turned)
		gradient[logLengthScale] += v * gp.Inner(fitted, turned)
		gradient[logVariance] += v * gp.Inner(fitted, A) / 2
	}
	return gradient
}

// factorSlope returns X = L⁻¹ ∂L/∂log ℓ: the lower triangle of L⁻¹ ∂K L⁻ᵀ, with half its diagonal.
func (d *descent) factorSlope() blas64.General {
	f, points := d.features, d.problem.Grid.Points()
	X, derivative := d.work.matrix(len(points), len(points)), f.kernel.Derivative()
	gp.EachRow(X, func(i int, row []float64) { derivative.Covariance(row, f.inducing, star.Point, points[i]) })
	f.factor.Whiten(X)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, f.factor.Lower(), X)
	gp.EachRow(X, func(i int, row []float64) {
		row[i] /= 2
		clear(row[i+1:])
	})
	return X
}
