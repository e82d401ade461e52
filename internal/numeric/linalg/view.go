package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// view is a matrix, or the transpose of one: either stride may be 1.
type view struct {
	data                 []float64
	rows, cols           int
	rowStride, colStride int
}

// set makes v stand for op(a). It works in place, since copying views is much of the cost of a tiny product.
func (v *view) set(op blas.Transpose, a *blas64.General) {
	checkLayout(a)
	v.data = a.Data
	if transposes(op) {
		v.rows, v.cols, v.rowStride, v.colStride = a.Cols, a.Rows, 1, a.Stride
	} else {
		v.rows, v.cols, v.rowStride, v.colStride = a.Rows, a.Cols, a.Stride, 1
	}
}

// newView is op(data), where that has the given size.
func newView(op blas.Transpose, rows, cols int, data []float64, stride int) (v view) {
	if transposes(op) {
		rows, cols = cols, rows
	}
	v.set(op, &blas64.General{Rows: rows, Cols: cols, Data: data, Stride: stride})
	return v
}

func transposes(op blas.Transpose) bool {
	require(op == blas.NoTrans || op == blas.Trans || op == blas.ConjTrans, badFlag)
	return op != blas.NoTrans
}

func checkLayout(a *blas64.General) {
	require(a.Rows >= 0 && a.Cols >= 0 && a.Stride >= a.Cols, badLayout)
	require(a.Rows == 0 || a.Cols == 0 || len(a.Data) >= (a.Rows-1)*a.Stride+a.Cols, badLayout)
}

func (v *view) empty() bool { return v.rows == 0 || v.cols == 0 }

// rowMajor reports whether the values of a row are adjacent.
func (v *view) rowMajor() bool { return v.colStride == 1 }

func (v *view) transposed() view { return view{v.data, v.cols, v.rows, v.colStride, v.rowStride} }

// from is the data from row i and column j on.
func (v *view) from(i, j int) []float64 { return v.data[i*v.rowStride+j*v.colStride:] }

// block is the rows × cols submatrix, not empty, whose corner is at row i and column j.
func (v *view) block(i, j, rows, cols int) view {
	return view{v.from(i, j), rows, cols, v.rowStride, v.colStride}
}

// row is row i of a row-major view.
func (v *view) row(i int) []float64 { return v.data[i*v.rowStride:][:v.cols] }

// part is one side of a diagonal, with the diagonal. Transposing a matrix negates it.
type part int

const (
	whole part = 0
	lower part = -1
	upper part = 1
)

func partOf(ul blas.Uplo) part {
	require(ul == blas.Lower || ul == blas.Upper, badFlag)
	if ul == blas.Lower {
		return lower
	}
	return upper
}

// span is the columns [from, to), out of cols, that the part has in a row which meets the diagonal
// at the given column.
func (p part) span(diagonal, cols int) (from, to int) {
	switch p {
	case lower:
		return 0, min(max(diagonal+1, 0), cols)
	case upper:
		return min(max(diagonal, 0), cols), cols
	default:
		return 0, cols
	}
}

// scale multiplies values by factor. As everywhere in BLAS, a factor of zero also clears NaN.
func scale(values []float64, factor float64) {
	if factor == 0 {
		clear(values)
	} else if factor != 1 {
		floats.Scale(factor, values)
	}
}
