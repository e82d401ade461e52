package variational

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// eigensystem is that of the covariance between the grid's points along one axis.
type eigensystem struct {
	Values []float64
	// Vectors holds one in each column, row by row.
	Vectors []float64
}

func (e eigensystem) matrix() *mat.Dense {
	return mat.NewDense(len(e.Values), len(e.Values), e.Vectors)
}

func decomposeAxes(k *kernel.Kernel, grid lattice.Grid) (axes [3]eigensystem, err error) {
	for axis, n := range grid.Shape {
		points := make([]star.Vec, n)
		for i, x := range grid.Axis(axis) {
			points[i][axis] = x
		}
		K, sites := mat.NewSymDense(n, nil), k.Sites(points)
		for i, x := range points {
			k.Covariance(K.RawSymmetric().Data[i*n:][:n], sites, star.Point, x)
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(K, true) {
			return axes, errors.New("the covariance of the inducing points has no eigendecomposition")
		}
		axes[axis] = eigensystem{Values: eigen.Values(nil), Vectors: make([]float64, n*n)}
		eigen.VectorsTo(axes[axis].matrix())
	}
	return axes, nil
}

// kronecker whitens a separable kernel on a grid. There K = Kx ⊗ Ky ⊗ Kz, so its eigenvectors are
// Q = Qx ⊗ Qy ⊗ Qz, and W = (eigenvalues + jitter)^−½ Qᵀ costs M(nx + ny·nz) a feature, not M².
type kronecker struct {
	axes    [3]eigensystem
	x, rest blas64.General // Qx and Qy ⊗ Qz
	scales  []float64
}

func newKronecker(axes [3]eigensystem) *kronecker {
	var rest mat.Dense
	rest.Kronecker(axes[1].matrix(), axes[2].matrix())
	k := &kronecker{axes: axes, x: axes[0].matrix().RawMatrix(), rest: rest.RawMatrix()}
	for _, x := range axes[0].Values {
		for _, y := range axes[1].Values {
			for _, z := range axes[2].Values {
				k.scales = append(k.scales, 1/math.Sqrt(max(x*y*z, 0)+jitter))
			}
		}
	}
	return k
}

// fill has covariance write each row of dst, and whitens it while it is still in the cache.
func (k *kronecker) fill(dst blas64.General, covariance func(i int, row []float64)) {
	parallel.Blocks(parallel.Workers(), dst.Rows, 32, func(_, from, to int) {
		half := k.folded(make([]float64, dst.Cols))
		for i := from; i < to; i++ {
			row := gp.Row(dst, i)
			covariance(i, row)
			linalg.Serial.Gemm(blas.Trans, blas.NoTrans, 1, k.x, k.folded(row), 0, half)
			linalg.Serial.Gemm(blas.NoTrans, blas.NoTrans, 1, half, k.rest, 0, k.folded(row))
			floats.Mul(row, k.scales)
		}
	})
}

// folded views a feature as a matrix with a row for each x.
func (k *kronecker) folded(row []float64) blas64.General {
	return blas64.General{Rows: k.x.Rows, Cols: k.rest.Rows, Stride: k.rest.Rows, Data: row}
}
