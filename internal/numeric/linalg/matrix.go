package linalg

import (
	"unsafe"

	"gonum.org/v1/gonum/blas/blas64"
)

// lineSize is the number of values in a 64-byte cache line.
const lineSize = 8

// NewMatrix returns a zeroed matrix whose rows start on cache lines. They are an odd number of lines
// apart, so that a column spreads over every set of the cache.
func NewMatrix(rows, cols int) blas64.General {
	stride := ((cols+lineSize-1)/lineSize | 1) * lineSize
	return blas64.General{Rows: rows, Cols: cols, Stride: stride, Data: aligned(rows * stride)}
}

// aligned returns n zeros that start on a cache line.
func aligned(n int) []float64 {
	data := make([]float64, n+lineSize-1)
	past := int(uintptr(unsafe.Pointer(&data[0])) / unsafe.Sizeof(data[0]) % lineSize)
	skip := (lineSize - past) % lineSize
	return data[skip : skip+n : skip+n]
}
