package linalg

import "math"

// choleskyLeaf is the largest matrix that is factorised value by value.
const choleskyLeaf = 16

// cholesky factorises the leading half of a, takes it out of the rest, and factorises what is left.
// A value that is not finite always reaches the pivot of its row.
func (m machine) cholesky(a view) bool {
	if a.rows <= choleskyLeaf {
		return choleskyPlain(a)
	}
	cut := middle(a.rows)
	rest := a.rows - cut
	head, below, tail := a.block(0, 0, cut, cut), a.block(cut, 0, rest, cut), a.block(cut, cut, rest, rest)
	if !m.cholesky(head) {
		return false
	}
	m.apply(triangle{view: head, part: lower, inverse: true}, below.transposed())
	m.multiply(&product{alpha: -1, a: below, b: below.transposed(), beta: 1, c: tail, part: lower})
	return m.cholesky(tail)
}

func choleskyPlain(a view) bool {
	for j := range a.rows {
		known := a.row(j)[:j]
		pivot := a.row(j)[j] - dot(known, known)
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return false
		}
		root := math.Sqrt(pivot)
		a.row(j)[j] = root
		for i := j + 1; i < a.rows; i++ {
			row := a.row(i)
			row[j] = (row[j] - dot(known, row)) / root
		}
	}
	return true
}

func dot(x, y []float64) (sum float64) {
	for i, value := range x {
		sum += value * y[i]
	}
	return sum
}
