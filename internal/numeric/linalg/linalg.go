// Package linalg is dense float64 linear algebra on gonum's row-major matrices.
//
// Importing it installs [Threaded] behind gonum's blas64 and mat packages. Everything here is safe
// for concurrent use. Like BLAS, it panics on shapes that do not fit together.
//
// All the arithmetic happens in one kernel, which multiplies a [strip] of a few rows. A [product]
// feeds it blocks that fit the caches, as in Goto and van de Geijn, "Anatomy of high-performance
// matrix multiplication" (2008); triangular solves and Cholesky halve themselves into products.
package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// Implementation is a [blas.Float64] with its own GEMM, SYRK, TRSM, TRMM and TRSV. The rest is gonum's.
type Implementation struct {
	gonum.Implementation
	machine machine
}

var (
	// Threaded spreads large operations over the cores that the process may use.
	Threaded = Implementation{machine: machine{level: simd.Best(), workers: allWorkers, share: leastShare}}
	// Serial never starts goroutines. It is for callers that are already parallel.
	Serial = Implementation{machine: machine{level: simd.Best(), workers: 1}}
)

func init() { blas64.Use(Threaded) }

// GemmLower is [Implementation.GemmLower] on [Threaded].
func GemmLower(tA, tB blas.Transpose, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	Threaded.GemmLower(tA, tB, alpha, a, b, beta, c)
}

// Cholesky is [Implementation.Cholesky] on [Threaded].
func Cholesky(a blas64.General) (ok bool) { return Threaded.Cholesky(a) }

// Gemm sets c to alpha·op(a)·op(b) + beta·c. It does not read c if beta is zero.
func (impl Implementation) Gemm(tA, tB blas.Transpose, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	impl.gemm(whole, tA, tB, alpha, &a, &b, beta, &c)
}

// GemmLower is [Implementation.Gemm] for the lower triangle of a square c. It does not touch the rest.
func (impl Implementation) GemmLower(tA, tB blas.Transpose, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	require(c.Rows == c.Cols, notSquare)
	impl.gemm(lower, tA, tB, alpha, &a, &b, beta, &c)
}

func (impl Implementation) gemm(of part, tA, tB blas.Transpose, alpha float64, a, b *blas64.General, beta float64, c *blas64.General) {
	p := product{alpha: alpha, beta: beta, part: of}
	p.a.set(tA, a)
	p.b.set(tB, b)
	p.c.set(blas.NoTrans, c)
	impl.machine.multiply(&p)
}

// Cholesky replaces the lower triangle of the symmetric a by L, where L·Lᵀ = a, and does not touch
// the rest. It reports false, leaving the triangle spoilt, if a is not finite and positive definite.
func (impl Implementation) Cholesky(a blas64.General) (ok bool) {
	require(a.Rows == a.Cols, notSquare)
	return impl.machine.cholesky(newView(blas.NoTrans, a.Rows, a.Cols, a.Data, a.Stride))
}

// Dgemm implements [blas.Float64].
func (impl Implementation) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	impl.machine.multiply(&product{
		alpha: alpha, a: newView(tA, m, k, a, lda), b: newView(tB, k, n, b, ldb),
		beta: beta, c: newView(blas.NoTrans, m, n, c, ldc),
	})
}

// Dsyrk implements [blas.Float64].
func (impl Implementation) Dsyrk(ul blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	factor := newView(tA, n, k, a, lda)
	impl.machine.multiply(&product{
		alpha: alpha, a: factor, b: factor.transposed(),
		beta: beta, c: newView(blas.NoTrans, n, n, c, ldc), part: partOf(ul),
	})
}

// Dtrsm implements [blas.Float64].
func (impl Implementation) Dtrsm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	t, x := onTheLeft(s, ul, tA, d, a, lda, newView(blas.NoTrans, m, n, b, ldb))
	impl.machine.applyScaled(alpha, t.inverted(), x)
}

// Dtrmm implements [blas.Float64].
func (impl Implementation) Dtrmm(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	t, x := onTheLeft(s, ul, tA, d, a, lda, newView(blas.NoTrans, m, n, b, ldb))
	impl.machine.applyScaled(alpha, t, x)
}

// Dtrsv implements [blas.Float64].
func (impl Implementation) Dtrsv(ul blas.Uplo, tA blas.Transpose, d blas.Diag, n int, a []float64, lda int, x []float64, incX int) {
	if incX != 1 {
		impl.Implementation.Dtrsv(ul, tA, d, n, a, lda, x, incX)
		return
	}
	t, _ := onTheLeft(blas.Left, ul, tA, d, a, lda, newView(blas.NoTrans, n, 1, x, 1))
	t.inverted().solveVector(x[:n])
}

// onTheLeft restates a triangular BLAS call with the triangle on the left, as x·T is (Tᵀ·xᵀ)ᵀ.
func onTheLeft(s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, a []float64, lda int, x view) (triangle, view) {
	require(s == blas.Left || s == blas.Right, badFlag)
	require(d == blas.Unit || d == blas.NonUnit, badFlag)
	if s == blas.Right {
		x = x.transposed()
	}
	t := triangle{view: newView(blas.NoTrans, x.rows, x.rows, a, lda), part: partOf(ul), unit: d == blas.Unit}
	if transposes(tA) != (s == blas.Right) {
		t.view, t.part = t.transposed(), -t.part
	}
	return t, x
}

// What a caller can get wrong. The assembly checks nothing, so all of it is refused on the way in.
const (
	badFlag   = "linalg: illegal side, triangle, transpose or diagonal"
	badLayout = "linalg: negative size, or a stride or slice too short for the matrix"
	badRow    = "linalg: row out of range"
	badShapes = "linalg: the shapes do not fit together"
	notSquare = "linalg: the matrix is not square"
)

func require(ok bool, fault string) {
	if !ok {
		panic(fault)
	}
}
