package gp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// Factor is the lower Cholesky factor L of a positive definite matrix.
type Factor struct {
	blas64.General
	// Jitter is what had to be added to the diagonal for the matrix to factorise.
	Jitter float64
}

// ErrIndefinite reports a matrix that does not factorise even with jitter.
var ErrIndefinite = errors.New("a covariance matrix is not positive definite; " +
	"look for errors that are far too small in the catalog, or try a shorter kernel.lengthScale")

// NewFactor allocates the factor of an n×n matrix.
func NewFactor(n int) *Factor { return &Factor{General: linalg.NewMatrix(n, n)} }

// Set factorises shift·I + scale·a, reading the lower triangle of a. If rounding has made that
// indefinite, it adds a jitter to the diagonal, which it raises tenfold a few times.
func (f *Factor) Set(shift, scale float64, a blas64.General) error {
	largest := 0.0
	for i := range a.Rows {
		largest = max(largest, shift+scale*Row(a, i)[i])
	}
	f.Jitter = 0
	for range 6 {
		for i := range a.Rows {
			dst, src := Row(f.General, i)[:i+1], Row(a, i)[:i+1]
			for j, x := range src {
				dst[j] = scale * x
			}
			dst[i] += shift + f.Jitter
		}
		if linalg.Cholesky(f.General) {
			return nil
		}
		f.Jitter = 10 * max(f.Jitter, 1e-15*largest, min(shift, 1e-8))
	}
	return ErrIndefinite
}

// Warnings says that jitter was needed, if it was.
func (f *Factor) Warnings(matrix string) []string {
	if f.Jitter == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s factorised only with %.1g added to its diagonal; "+
		"look for errors that are far too small in the catalog, or try a shorter kernel.lengthScale", matrix, f.Jitter)}
}

// Lower is L.
func (f *Factor) Lower() blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: f.Rows, Data: f.Data, Stride: f.Stride}
}

// LogDet is the logarithm of the determinant of LLᵀ.
func (f *Factor) LogDet() float64 {
	sum := 0.0
	for i := range f.Rows {
		sum += 2 * math.Log(Row(f.General, i)[i])
	}
	return sum
}

// Solve returns L⁻¹b, or L⁻ᵀb if t is [blas.Trans].
func (f *Factor) Solve(t blas.Transpose, b []float64) []float64 {
	x := append([]float64(nil), b...)
	blas64.Trsv(t, f.Lower(), Vector(x))
	return x
}

// Whiten replaces each row x of rows with L⁻¹x.
func (f *Factor) Whiten(rows blas64.General) {
	blas64.Trsm(blas.Right, blas.Trans, 1, f.Lower(), rows)
}

// Inverse returns (LLᵀ)⁻¹.
func (f *Factor) Inverse() blas64.General {
	inverse := Identity(f.Rows)
	f.Divide(inverse)
	return inverse
}

// Divide replaces each row x of rows with (LLᵀ)⁻¹x.
func (f *Factor) Divide(rows blas64.General) {
	f.Whiten(rows)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, f.Lower(), rows)
}

// Pack lists the lower triangle row by row, which is how it is stored.
func (f *Factor) Pack() []float64 {
	packed := make([]float64, 0, f.Rows*(f.Rows+1)/2)
	for i := range f.Rows {
		packed = append(packed, Row(f.General, i)[:i+1]...)
	}
	return packed
}

// UnpackFactor is the inverse of [Factor.Pack] for an n×n factor.
func UnpackFactor(n int, packed []float64) (*Factor, error) {
	if n < 1 || len(packed) != n*(n+1)/2 {
		return nil, fmt.Errorf("%d numbers are no triangle of side %d", len(packed), n)
	}
	f := NewFactor(n)
	for i := range n {
		packed = packed[copy(Row(f.General, i)[:i+1], packed):]
	}
	return f, nil
}
