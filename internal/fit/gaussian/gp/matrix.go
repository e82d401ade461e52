package gp

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Row is row i of a.
func Row(a blas64.General, i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// Rows is the matrix of the rows [from, to) of a, sharing its data.
func Rows(a blas64.General, from, to int) blas64.General {
	return blas64.General{Rows: to - from, Cols: a.Cols, Stride: a.Stride, Data: a.Data[min(from*a.Stride, len(a.Data)):]}
}

// Vector is x as BLAS takes it.
func Vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

// Identity returns the n×n identity matrix.
func Identity(n int) blas64.General {
	a := linalg.NewMatrix(n, n)
	for i := range n {
		Row(a, i)[i] = 1
	}
	return a
}

// Clone returns a copy of a.
func Clone(a blas64.General) blas64.General {
	b := linalg.NewMatrix(a.Rows, a.Cols)
	for i := range a.Rows {
		copy(Row(b, i), Row(a, i))
	}
	return b
}

// Inner is the sum of the products of corresponding elements.
func Inner(a, b blas64.General) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += floats.Dot(Row(a, i), Row(b, i))
	}
	return sum
}

// Trace is the sum of the diagonal.
func Trace(a blas64.General) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += Row(a, i)[i]
	}
	return sum
}

// EachRow calls f for every row of a, in parallel.
func EachRow(a blas64.General, f func(i int, row []float64)) {
	parallel.Blocks(parallel.Workers(), a.Rows, 16, func(_, from, to int) {
		for i := from; i < to; i++ {
			f(i, Row(a, i))
		}
	})
}

// InBlocks calls f for consecutive ranges of [0, n), each with a scratch matrix of that many rows.
// The ranges are long enough for matrix products to run at full speed.
func InBlocks(n, cols int, f func(from, to int, scratch blas64.General)) {
	const blockRows = 1024
	scratch := linalg.NewMatrix(min(n, blockRows), cols)
	for from := 0; from < n; from += blockRows {
		to := min(from+blockRows, n)
		f(from, to, Rows(scratch, 0, to-from))
	}
}

// StandardNormal returns a matrix of independent standard normal draws. A row is the same whatever
// the number of rows.
func StandardNormal(rows, cols int, seed uint64) blas64.General {
	a, rng := linalg.NewMatrix(rows, cols), rand.New(rand.NewPCG(seed, 0))
	for i := range rows {
		for j := range cols {
			Row(a, i)[j] = rng.NormFloat64()
		}
	}
	return a
}
