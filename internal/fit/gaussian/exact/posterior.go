package exact

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

type posterior struct {
	prior   gp.Prior
	box     lattice.Box
	sites   sites
	weights []float64  // Λ⁻¹r
	factor  *gp.Factor // of Λ
}

func (p *posterior) Prior() gp.Prior { return p.prior }

// Predict gives the mean m + v cᵀΛ⁻¹r and the variance v g − v² cᵀΛ⁻¹c, where c is the covariance
// with the scaled observations.
func (p *posterior) Predict(q star.Quantity, at []star.Vec, mean, variance []float64) {
	const roundingFloor = 1e-12
	k, v := p.prior.Kernel(), p.prior.Variance
	gp.InBlocks(len(at), len(p.weights), func(from, to int, C blas64.General) {
		p.sites.cross(C, k, q, at[from:to])
		gp.EachRow(C, func(i int, c []float64) { mean[from+i] = p.prior.Mean + v*floats.Dot(c, p.weights) })
		if variance != nil {
			p.factor.Whiten(C)
			gp.EachRow(C, func(i int, c []float64) {
				variance[from+i] = v * max(k.Variance(q, at[from+i])-v*floats.Dot(c, c), roundingFloor)
			})
		}
	})
}

// anchorPoints is the size of the grid on which joint draws are made.
const anchorPoints = 2048

// Draw draws the density u on a grid of anchors from its posterior N(ū, vS), and gives everything
// else its posterior mean given u. The draws leave out the variance that remains once u is known.
func (p *posterior) Draw(count int, seed uint64) (gp.Draws, error) {
	k, v, anchors := p.prior.Kernel(), p.prior.Variance, lattice.NearCubic(p.box, anchorPoints).Points()
	anchorSites := k.Sites(anchors)
	S, cross := linalg.NewMatrix(len(anchors), len(anchors)), linalg.NewMatrix(len(anchors), len(p.weights))
	gp.EachRow(S, func(i int, row []float64) { k.Covariance(row, anchorSites, star.Point, anchors[i]) })
	p.sites.cross(cross, k, star.Point, anchors)
	p.factor.Whiten(cross)
	linalg.GemmLower(blas.NoTrans, blas.Trans, -v, cross, cross, 1, S)
	root := gp.NewFactor(len(anchors))
	if err := root.Set(1e-6, 1, S); err != nil {
		return nil, err
	}

	// A draw is m + k(x, anchors)·onAnchors + c·onSites, with onAnchors = S⁻¹(u − ū).
	onAnchors, onSites := gp.StandardNormal(count, len(anchors), seed), linalg.NewMatrix(count, len(p.weights))
	blas64.Trsm(blas.Right, blas.NoTrans, math.Sqrt(v), root.Lower(), onAnchors)
	blas64.Gemm(blas.NoTrans, blas.NoTrans, -v, onAnchors, cross, 0, onSites)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, p.factor.Lower(), onSites)
	gp.EachRow(onSites, func(_ int, row []float64) { floats.AddScaled(row, v, p.weights) })

	return func(q star.Quantity, at []star.Vec, dst blas64.General) {
		gp.InBlocks(len(at), len(anchors), func(from, to int, K blas64.General) {
			gp.EachRow(K, func(i int, row []float64) { k.Covariance(row, anchorSites, q, at[from+i]) })
			blas64.Gemm(blas.NoTrans, blas.Trans, 1, K, onAnchors, 0, gp.Rows(dst, from, to))
		})
		gp.InBlocks(len(at), len(p.weights), func(from, to int, C blas64.General) {
			p.sites.cross(C, k, q, at[from:to])
			blas64.Gemm(blas.NoTrans, blas.Trans, 1, C, onSites, 1, gp.Rows(dst, from, to))
		})
		gp.EachRow(dst, func(_ int, row []float64) { floats.AddConst(p.prior.Mean, row) })
	}, nil
}
