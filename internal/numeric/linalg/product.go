package linalg

// product is the operation c ← alpha·a·b + beta·c, on a part of c.
type product struct {
	alpha, beta float64
	a, b, c     view
	part        part
	diagonal    int // the column where the part's diagonal meets the first row, inside c or not
}

// transpose restates the operation as cᵀ ← alpha·bᵀ·aᵀ + beta·cᵀ.
func (p *product) transpose() {
	p.a, p.b, p.c = p.b.transposed(), p.a.transposed(), p.c.transposed()
	p.part, p.diagonal = -p.part, -p.diagonal
}

// span is the columns [from, to) that the product sets in row i.
func (p *product) span(i int) (from, to int) { return p.part.span(p.diagonal+i, p.c.cols) }

// rows is the share of the product that sets rows [from, to), without the columns that none of them
// sets. It is empty if that leaves nothing.
func (p *product) rows(from, to int) product {
	left, _ := p.span(from)
	_, right := p.span(to - 1)
	if from == to || left >= right {
		return product{}
	}
	share := *p
	share.a = p.a.block(from, 0, to-from, p.a.cols)
	share.b = p.b.block(0, left, p.b.rows, right-left)
	share.c = p.c.block(from, left, to-from, right-left)
	share.diagonal += from - left
	return share
}

// size is how many values the product sets.
func (p *product) size() int {
	if p.part == whole {
		return p.c.rows * p.c.cols
	}
	size := 0
	for i := range p.c.rows {
		from, to := p.span(i)
		size += to - from
	}
	return size
}

// multiply carries out the product, which it may restate.
func (m machine) multiply(p *product) {
	require(p.a.rows == p.c.rows && p.a.cols == p.b.rows && p.b.cols == p.c.cols, badShapes)
	if p.c.empty() {
		return
	}
	if !p.c.rowMajor() {
		p.transpose()
	}
	if p.alpha == 0 || p.a.cols == 0 {
		for i := range p.c.rows {
			from, to := p.span(i)
			scale(p.c.row(i)[from:to], p.beta)
		}
		return
	}
	switch threads := m.threads(float64(p.size()) * float64(p.a.cols)); {
	case threads > 1:
		m.multiplyInHalves(p, threads)
	case p.isSmall():
		m.multiplyInPlace(p)
	default:
		m.multiplyInBlocks(p)
	}
}

// multiplyInHalves cuts the longer side of c, so that each thread packs as little as it can and
// none waits for another.
func (m machine) multiplyInHalves(p *product, threads int) {
	if p.c.rows < p.c.cols {
		p.transpose()
	}
	cut := 0
	for left := p.size() / threads * (threads / 2); left > 0; cut++ {
		from, to := p.span(cut)
		left -= to - from
	}
	cut = min(roundUp(cut, lineSize), p.c.rows)
	halves := [2]product{p.rows(0, cut), p.rows(cut, p.c.rows)}
	m.fork(threads, func(m machine, half int) { m.multiply(&halves[half]) })
}

// isSmall reports whether b fits the cache as it lies, or is used too few times to repay packing.
func (p *product) isSmall() bool {
	size := p.b.rows * p.b.cols
	return p.b.rowMajor() && (size <= 2048 || size <= 16384 && p.a.rows <= 64)
}

// multiplyInPlace runs the kernel on the operands where they lie.
func (m machine) multiplyInPlace(p *product) {
	t := m.tiling()
	s := strip{
		depth: p.a.cols, alpha: p.alpha, beta: p.beta,
		aRowStride: p.a.rowStride, aColStride: p.a.colStride,
		bStride: p.b.rowStride, bPanel: t.tileCols, cStride: p.c.rowStride,
	}
	for i := 0; i < p.c.rows; i += t.tileRows {
		s.rows, s.cols = min(t.tileRows, p.c.rows-i), p.c.cols
		s.a, s.b, s.c = p.a.from(i, 0), p.b.data, p.c.from(i, 0)
		m.multiplyPart(&s, p.part, p.diagonal+i)
	}
}

// multiplyInBlocks cuts the product so that each piece has one block of a.
func (m machine) multiplyInBlocks(p *product) {
	t := m.tiling()
	space := workspaces.Get().(*workspace)
	defer workspaces.Put(space)
	rows, depth := evenly(p.c.rows, t.blockRows, t.tileRows), evenly(p.a.cols, t.depth, 4)
	for i := 0; i < p.c.rows; i += rows {
		share := p.rows(i, min(i+rows, p.c.rows))
		for k := 0; k < share.a.cols; k += depth {
			piece, depth := share, min(depth, share.a.cols-k)
			piece.a = share.a.block(0, k, share.a.rows, depth)
			piece.b = share.b.block(k, 0, depth, share.b.cols)
			m.multiplyPacked(&piece, space)
			share.beta = 1
		}
	}
}

// multiplyPacked passes every strip of a over one block of b after another.
func (m machine) multiplyPacked(p *product, space *workspace) {
	t := m.tiling()
	s := strip{
		depth: p.a.cols, alpha: p.alpha, beta: p.beta,
		aRowStride: p.a.rowStride, aColStride: p.a.colStride,
		bStride: t.tileCols, bPanel: t.tileCols * p.a.cols, cStride: p.c.rowStride,
	}
	a, aStep := p.a.data, p.a.rowStride
	if p.c.cols > t.blockCols || !p.a.rowMajor() { // else its rows are read once, in order
		a, aStep = m.pack(&space.a, p.a.transposed(), t.tileRows), s.depth
		s.aRowStride, s.aColStride = 1, t.tileRows
	}
	cols := evenly(p.c.cols, t.blockCols, t.tileCols)
	for j := 0; j < p.c.cols; j += cols {
		s.cols = min(cols, p.c.cols-j)
		s.b = m.pack(&space.b, p.b.block(0, j, s.depth, s.cols), t.tileCols)
		for i := 0; i < p.c.rows; i += t.tileRows {
			s.rows = min(t.tileRows, p.c.rows-i)
			s.a, s.c = a[i*aStep:], p.c.from(i, j)
			m.multiplyPart(&s, p.part, p.diagonal+i-j)
		}
	}
}
