//go:build !noasm

package linalg

import "github.com/dustmap-operator/dustmap/internal/numeric/simd"

// The kernels are chosen by switches: through a function value, their arguments would escape to the heap.

func (m machine) multiplyStrip(s *strip) {
	switch m.level {
	case simd.AVX512:
		multiplyAVX512(s)
	case simd.AVX2:
		multiplyAVX2(s)
	default:
		multiplyPlain(s)
	}
}

func (m machine) sum(c *combination) {
	switch m.level {
	case simd.AVX512:
		combineAVX512(c)
	case simd.AVX2:
		combineAVX2(c)
	default:
		combinePlain(c)
	}
}

// copyCorner does as much of copyRows, from the top left, as whole registers can, and says how much.
func (m machine) copyCorner(dst []float64, stride int, src *view) (rows, cols int) {
	rows, cols = src.rows&^3, src.cols&^3
	switch {
	case m.level == simd.Plain || cols == 0:
		return 0, 0
	case src.rowMajor():
		rows = src.rows
		copyAVX2(&dst[0], stride, &src.data[0], src.rowStride, rows, cols)
	default:
		transposeAVX2(&dst[0], stride, &src.data[0], src.colStride, rows, cols)
	}
	return rows, cols
}

//go:noescape
func multiplyAVX2(s *strip)

//go:noescape
func multiplyAVX512(s *strip)

//go:noescape
func combineAVX2(c *combination)

//go:noescape
func combineAVX512(c *combination)

//go:noescape
func copyAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, cols int)

// transposeAVX2 sets dst, which is rows × cols, to the transpose of src.
//
//go:noescape
func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, cols int)
