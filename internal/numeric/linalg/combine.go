package linalg

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// CombineRows is the most rows that [Combine] makes in one call.
const CombineRows = 4

// Combine sets each row r of dst to the sum over k of weights[k*CombineRows+r] · src[rows[k]]: a few
// rows of a sparse matrix times a dense one. It starts no goroutines.
func Combine(dst blas64.General, weights []float64, src blas64.General, rows []int32) {
	Serial.machine.combine(dst, weights, src, rows)
}

func (m machine) combine(dst blas64.General, weights []float64, src blas64.General, rows []int32) {
	checkLayout(&dst)
	checkLayout(&src)
	require(dst.Rows <= CombineRows && dst.Cols <= src.Cols && len(weights) >= CombineRows*len(rows), badShapes)
	for _, row := range rows {
		require(uint(row) < uint(src.Rows), badRow)
	}
	if dst.Rows > 0 && dst.Cols > 0 {
		m.sum(&combination{
			rows: dst.Rows, cols: dst.Cols, dst: dst.Data, dstStride: dst.Stride,
			src: src.Data, srcStride: src.Stride, weights: weights, picks: rows,
		})
	}
}

// combination is the arguments of [Combine], checked and not empty, as the kernel takes them.
type combination struct {
	rows, cols           int
	dst, src, weights    []float64
	dstStride, srcStride int
	picks                []int32
}

func combinePlain(c *combination) {
	for r := range c.rows {
		sum := c.dst[r*c.dstStride:][:c.cols]
		clear(sum)
		for k, row := range c.picks {
			floats.AddScaled(sum, c.weights[k*CombineRows+r], c.src[int(row)*c.srcStride:][:c.cols])
		}
	}
}
