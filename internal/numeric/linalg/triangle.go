package linalg

import "gonum.org/v1/gonum/floats"

// triangle is a triangular matrix or its inverse, as something to multiply by.
type triangle struct {
	view
	part    part
	unit    bool // the diagonal is taken to be ones, and not read
	inverse bool
}

func (t triangle) inverted() triangle {
	t.inverse = true
	return t
}

// corner is the triangle of side n that starts at row i of the diagonal.
func (t triangle) corner(i, n int) triangle {
	t.view = t.block(i, i, n, n)
	return t
}

// downwards reports whether rows are to be worked from first to last. A solve starts with the row
// that needs no other; a product in place starts with the row that no other needs.
func (t triangle) downwards() bool { return (t.part == lower) == t.inverse }

// sign is the factor of the triangle's off-diagonal terms.
func (t triangle) sign() float64 {
	if t.inverse {
		return -1
	}
	return 1
}

// A triangle of up to leafRows is applied to leafCols columns at a time, in a copy that fits the cache.
const (
	leafRows = 128
	leafCols = 96
)

// applyScaled sets x to alpha·t·x.
func (m machine) applyScaled(alpha float64, t triangle, x view) {
	if x.empty() {
		return
	}
	stored := x
	if !x.rowMajor() {
		stored = x.transposed()
	}
	for i := range stored.rows {
		scale(stored.row(i), alpha)
	}
	if alpha != 0 {
		m.apply(t, x)
	}
}

// apply sets x to t·x.
func (m machine) apply(t triangle, x view) {
	n := t.rows
	threads := m.threads(float64(n*n/2) * float64(x.cols))
	switch {
	// Threads that take columns never wait for each other, but each packs the whole triangle.
	case threads > 1 && x.cols >= min(max(n, leafCols), 512):
		m.applyByColumns(t, x, threads)
	case n <= leafRows:
		m.applyLeaf(t, x)
	default:
		m.applyByHalves(t, x)
	}
}

func (m machine) applyByColumns(t triangle, x view, threads int) {
	cut := roundUp(x.cols*(threads/2)/threads, lineSize)
	halves := [2]view{x.block(0, 0, x.rows, cut), x.block(0, cut, x.rows, x.cols-cut)}
	m.fork(threads, func(m machine, half int) { m.apply(t, halves[half]) })
}

// applyByHalves treats t as two triangles and the rectangle that links them.
func (m machine) applyByHalves(t triangle, x view) {
	cut := middle(t.rows)
	start, size := [2]int{0, cut}, [2]int{cut, t.rows - cut}
	rowsOf := func(half int) view { return x.block(start[half], 0, size[half], x.cols) }
	first, source := 1, 1
	if t.downwards() {
		first = 0
	}
	if t.part == lower {
		source = 0
	}
	second, target := 1-first, 1-source
	m.apply(t.corner(start[first], size[first]), rowsOf(first))
	m.multiply(&product{
		alpha: t.sign(), a: t.block(start[target], start[source], size[target], size[source]), b: rowsOf(source),
		beta: 1, c: rowsOf(target),
	})
	m.apply(t.corner(start[second], size[second]), rowsOf(second))
}

// middle cuts n > 16 rows about in half, where the tiles of every level end if it can.
func middle(n int) int {
	const wholeTiles = 24
	if n > 4*wholeTiles {
		return roundUp(n/2, wholeTiles)
	}
	return roundUp(n/2, lineSize)
}

func (m machine) applyLeaf(t triangle, x view) {
	const stride = leafCols + lineSize
	space := workspaces.Get().(*workspace)
	defer workspaces.Put(space)
	work := view{data: space.b.take(x.rows * stride), rows: x.rows, rowStride: stride, colStride: 1}
	height := m.tiling().tileRows
	for j := 0; j < x.cols; j += leafCols {
		work.cols = min(leafCols, x.cols-j)
		columns := x.block(0, j, x.rows, work.cols)
		m.assign(work, columns)
		strips := (t.rows + height - 1) / height
		for s := range strips {
			if !t.downwards() {
				s = strips - 1 - s
			}
			m.applyStrip(&t, &work, s*height, min((s+1)*height, t.rows))
		}
		m.assign(columns, work)
	}
}

// applyStrip works rows [top, bottom) of the row-major x: together for the terms from other rows,
// and one by one for those among themselves. That is true substitution; multiplying by the inverse
// of the small triangle would lose accuracy where it is ill-conditioned.
func (m machine) applyStrip(t *triangle, x *view, top, bottom int) {
	s := strip{
		cols: x.cols, aRowStride: t.rowStride, aColStride: t.colStride,
		bStride: x.rowStride, bPanel: m.tiling().tileCols, cStride: x.rowStride,
	}
	// add sets rows [i, end) to beta times themselves, plus alpha times their terms from the rows
	// before or after them within [from, to).
	add := func(i, end, from, to int, alpha, beta float64) {
		if t.part == lower {
			to = i
		} else {
			from = end
		}
		s.rows, s.depth, s.alpha, s.beta, s.c = end-i, to-from, alpha, beta, x.data[i*x.rowStride:]
		if s.depth > 0 {
			s.a, s.b = t.data[i*t.rowStride+from*t.colStride:], x.data[from*x.rowStride:]
			m.multiplyStrip(&s)
		} else {
			scale(s.c[:x.cols], beta)
		}
	}
	if t.inverse {
		add(top, bottom, 0, t.rows, -1, 1)
	}
	for i := top; i < bottom; i++ {
		row := i
		if !t.downwards() {
			row = top + bottom - 1 - i
		}
		alpha, beta := t.factors(row)
		add(row, row+1, top, bottom, alpha, beta)
	}
	if !t.inverse {
		add(top, bottom, 0, t.rows, 1, 1)
	}
}

// solveVector sets x to t·x, for an inverse t. It reads each value of t once, in the order of memory.
func (t triangle) solveVector(x []float64) {
	n := len(x)
	for i := range n {
		if !t.downwards() {
			i = n - 1 - i
		}
		from, to := 0, i // the rest of row or column i, whichever lies in one piece
		if (t.part == lower) != t.rowMajor() {
			from, to = i+1, n
		}
		_, own := t.factors(i)
		if t.rowMajor() {
			x[i] = own * (x[i] - floats.Dot(t.data[i*t.rowStride:][from:to], x[from:to]))
		} else {
			x[i] *= own
			floats.AddScaled(x[from:to], -x[i], t.data[i*t.colStride:][from:to])
		}
	}
}

// factors is what multiplies the off-diagonal terms of a row, and what multiplies the row itself.
func (t *triangle) factors(row int) (others, own float64) {
	own = 1
	if !t.unit {
		own = t.data[row*(t.rowStride+t.colStride)]
	}
	if t.inverse {
		return -1 / own, 1 / own
	}
	return 1, own
}
