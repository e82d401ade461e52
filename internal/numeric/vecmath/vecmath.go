// Package vecmath holds the inner loops of the engine, as functions of whole slices so that vector
// instructions can serve them. Slices passed together have the length of the first, and a result
// may overwrite an argument only where that is stated.
package vecmath

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// kernels runs each loop with one set of instructions. The assembly checks no bounds, so the
// exported functions cut the slices to length first.
type kernels simd.Level

var best = kernels(simd.Best())

// Points holds positions axis by axis.
type Points struct{ X, Y, Z []float64 }

// Len is the number of points.
func (p Points) Len() int { return len(p.X) }

// Slice returns the points in [from, to).
func (p Points) Slice(from, to int) Points {
	return Points{p.X[from:to], p.Y[from:to], p.Z[from:to]}
}

// SquaredDistances sets dst[i] to the squared distance from point i to origin.
func SquaredDistances(dst []float64, points Points, origin [3]float64) {
	best.squaredDistances(dst, points.Slice(0, len(dst)), origin)
}

func squaredDistancesPlain(dst []float64, points Points, origin [3]float64) {
	xs, ys, zs := points.X[:len(dst)], points.Y[:len(dst)], points.Z[:len(dst)]
	for i := range dst {
		x, y, z := xs[i]-origin[0], ys[i]-origin[1], zs[i]-origin[2]
		dst[i] = x*x + y*y + z*z
	}
}

// Gaussian replaces each x ≥ 0 with exp(−x/2). Results under 1e-150 may be flushed to zero, which
// keeps slow subnormal numbers out of the products that follow.
func Gaussian(xs []float64) { best.gaussian(xs) }

func gaussianPlain(xs []float64) {
	for i, x := range xs {
		xs[i] = gaussian(x)
	}
}

func gaussian(x float64) float64 {
	const negligible = 690
	if x > negligible {
		return 0
	}
	return math.Exp(-x / 2)
}
