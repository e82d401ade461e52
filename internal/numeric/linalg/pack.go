package linalg

import "sync"

// workspace is one goroutine's room for packed blocks.
type workspace struct{ a, b buffer }

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

type buffer []float64

// take returns n values that start on a cache line, and hold anything.
func (b *buffer) take(n int) []float64 {
	if len(*b) < n {
		*b = aligned(max(n, 2*len(*b)))
	}
	return (*b)[:n]
}

// packRows is how many rows of a row-major matrix are read side by side: few enough that the CPU
// sees each as a stream, and fetches it ahead.
const packRows = 16

// pack copies src into panels of the given width, each row-major, one after another.
func (m machine) pack(room *buffer, src view, width int) []float64 {
	packed := room.take(src.rows * roundUp(src.cols, width))
	step := src.rows
	if src.rowMajor() {
		step = packRows
	}
	for i := 0; i < src.rows; i += step {
		rows := min(step, src.rows-i)
		for j := 0; j < src.cols; j += width {
			m.copyRows(packed[j*src.rows+i*width:], width, src.block(i, j, rows, min(width, src.cols-j)))
		}
	}
	return packed
}

// assign copies src to dst, which has its size.
func (m machine) assign(dst, src view) {
	if !dst.rowMajor() {
		dst, src = dst.transposed(), src.transposed()
	}
	m.copyRows(dst.data, dst.rowStride, src)
}

// copyRows copies src to the row-major matrix at dst.
func (m machine) copyRows(dst []float64, stride int, src view) {
	doneRows, doneCols := m.copyCorner(dst, stride, &src)
	first := 0
	if doneCols == src.cols {
		first = doneRows
	}
	for i := first; i < src.rows; i++ {
		if i == doneRows {
			doneCols = 0
		}
		row := dst[i*stride:][:src.cols]
		for j := doneCols; j < len(row); j++ {
			row[j] = src.data[i*src.rowStride+j*src.colStride]
		}
	}
}
