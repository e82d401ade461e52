package variational

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// posterior is the field under whitened inducing values z ~ N(mean, precision⁻¹).
type posterior struct {
	prior     gp.Prior
	grid      lattice.Grid
	features  *features
	mean      []float64
	precision *gp.Factor
}

func (p *posterior) Prior() gp.Prior { return p.prior }

// Predict gives the mean m + √v aᵀz̄ and the variance v (g − |a|² + aᵀ precision⁻¹ a).
func (p *posterior) Predict(q star.Quantity, at []star.Vec, mean, variance []float64) {
	scale := math.Sqrt(p.prior.Variance)
	gp.InBlocks(len(at), p.features.len(), func(from, to int, A blas64.General) {
		p.features.fill(A, q, at[from:to])
		gp.EachRow(A, func(i int, a []float64) {
			mean[from+i] = p.prior.Mean + scale*floats.Dot(a, p.mean)
			if variance != nil {
				variance[from+i] = max(p.features.kernel.Variance(q, at[from+i])-floats.Dot(a, a), 0)
			}
		})
		if variance != nil {
			p.precision.Whiten(A)
			gp.EachRow(A, func(i int, a []float64) { variance[from+i] = p.prior.Variance * (variance[from+i] + floats.Dot(a, a)) })
		}
	})
}

// Draw draws the inducing values. The draws leave out v (g − |a|²), the variance on scales finer
// than the grid.
func (p *posterior) Draw(count int, seed uint64) (gp.Draws, error) {
	Z := gp.StandardNormal(count, p.features.len(), seed)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, p.precision.Lower(), Z)
	gp.EachRow(Z, func(_ int, z []float64) { floats.Add(z, p.mean) })
	return func(q star.Quantity, at []star.Vec, dst blas64.General) {
		gp.InBlocks(len(at), p.features.len(), func(from, to int, A blas64.General) {
			p.features.fill(A, q, at[from:to])
			blas64.Gemm(blas.NoTrans, blas.Trans, math.Sqrt(p.prior.Variance), A, Z, 0, gp.Rows(dst, from, to))
		})
		gp.EachRow(dst, func(_ int, row []float64) { floats.AddConst(p.prior.Mean, row) })
	}, nil
}
