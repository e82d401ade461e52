// Package variational fits the sparse variational Gaussian process of Miller et al., with inducing points
// Z on a grid.
//
// Let K be their covariance at unit variance, and W any matrix with W K Wᵀ = I. An observation's
// whitened feature is a = W k(Z, x), and with r = y − m d the observations enter only through
//
//	Φ = Σ w d² a aᵀ    β = Σ w d r a    Σ w r²    τ = Σ w d² (g − |a|²)
//
// where g is the prior variance of the observed average. The best posterior over the whitened
// inducing values is N(√v Λ⁻¹β, Λ⁻¹), with Λ = I + vΦ. [Direct] computes it; [Stochastic] is the
// paper's algorithm, which converges to it.
package variational

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// jitter is added to the diagonal of K.
const jitter = 1e-8

// features computes whitened features. Exactly one of factor and kronecker is set.
type features struct {
	kernel    *kernel.Kernel
	inducing  vecmath.Points
	factor    *gp.Factor
	kronecker *kronecker
}

// newFeatures whitens in the fastest way that the kernel allows.
func newFeatures(k *kernel.Kernel, grid lattice.Grid) (*features, error) {
	if !k.Family().Separable {
		return newCholeskyFeatures(k, grid)
	}
	axes, err := decomposeAxes(k, grid)
	if err != nil {
		return nil, err
	}
	return newKroneckerFeatures(k, grid, axes), nil
}

// newCholeskyFeatures whitens with W = L⁻¹, where K = LLᵀ. It costs M² a feature.
func newCholeskyFeatures(k *kernel.Kernel, grid lattice.Grid) (*features, error) {
	points := grid.Points()
	f := &features{kernel: k, inducing: k.Sites(points), factor: gp.NewFactor(len(points))}
	return f, f.factor.Set(jitter, 1, inducingCovariance(k, points))
}

// inducingCovariance has K in its lower triangle.
func inducingCovariance(k *kernel.Kernel, points []star.Vec) blas64.General {
	K, sites := linalg.NewMatrix(len(points), len(points)), k.Sites(points)
	gp.EachRow(K, func(i int, row []float64) { k.Covariance(row[:i+1], sites.Slice(0, i+1), star.Point, points[i]) })
	return K
}

func newKroneckerFeatures(k *kernel.Kernel, grid lattice.Grid, axes [3]eigensystem) *features {
	return &features{kernel: k, inducing: k.Sites(grid.Points()), kronecker: newKronecker(axes)}
}

func (f *features) len() int { return f.inducing.Len() }

// fill sets row i of dst to the feature of quantity q at position i.
func (f *features) fill(dst blas64.General, q star.Quantity, at []star.Vec) {
	covariance := func(i int, row []float64) { f.kernel.Covariance(row, f.inducing, q, at[i]) }
	if f.kronecker != nil {
		f.kronecker.fill(dst, covariance)
		return
	}
	gp.EachRow(dst, covariance)
	f.factor.Whiten(dst)
}

func (f *features) warnings() []string {
	if f.factor == nil {
		return nil
	}
	return f.factor.Warnings("the covariance of the inducing points")
}
