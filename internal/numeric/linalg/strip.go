package linalg

// strip is the kernel's task: c ← alpha·a·b + beta·c, for up to one tile's rows and any number of
// columns, at least one of each. If beta is zero, c is not read.
//
// The columns of b come in panels one tile wide, so the strides can describe a matrix as it lies or packed.
type strip struct {
	rows, cols, depth      int
	alpha, beta            float64
	a, b, c                []float64
	aRowStride, aColStride int
	bStride, bPanel        int // from one row to the next, and from one panel to the next
	cStride                int
}

// multiplyPart multiplies the part of a strip whose diagonal meets the first row at the given column.
func (m machine) multiplyPart(s *strip, p part, diagonal int) {
	if p == whole || p == lower && diagonal >= s.cols || p == upper && diagonal <= -s.rows {
		m.multiplyStrip(s)
		return
	}
	// The diagonal crosses columns [left, right). Those on one side of them are set in every row.
	left, right := min(max(diagonal, 0), s.cols), min(max(diagonal+s.rows, 0), s.cols)
	if p == lower {
		m.multiplyColumns(*s, 0, left, s.c)
	} else if right < s.cols {
		m.multiplyColumns(*s, right, s.cols, s.c[right:])
	}
	if left == right {
		return
	}
	var square [maxTileRows * maxTileRows]float64
	aside := *s
	aside.beta, aside.cStride = 0, maxTileRows
	m.multiplyColumns(aside, left, right, square[:])
	for i := range s.rows {
		from, to := p.span(diagonal+i-left, right-left)
		row := s.c[i*s.cStride+left:]
		for j := from; j < to; j++ {
			row[j] = update(row[j], s.beta, square[i*maxTileRows+j])
		}
	}
}

// multiplyColumns multiplies columns [from, to) of a strip into c, which starts at column from.
func (m machine) multiplyColumns(s strip, from, to int, c []float64) {
	width, b := m.tiling().tileCols, s.b
	for j := from; j < to; j += s.cols {
		s.cols = to - j
		if j%width != 0 { // the kernel counts panels from where it starts
			s.cols = min(s.cols, width-j%width)
		}
		s.b, s.c = b[j/width*s.bPanel+j%width:], c[j-from:]
		m.multiplyStrip(&s)
	}
}

// update is beta·old + sum, even if beta is zero and old is NaN.
func update(old, beta, sum float64) float64 {
	if beta == 0 {
		return sum
	}
	return beta*old + sum
}

// plainTile is the side of the plain kernel's tile.
const plainTile = 4

func multiplyPlain(s *strip) {
	for j := 0; j < s.cols; j += plainTile {
		b, cols := s.b[j/plainTile*s.bPanel:], min(plainTile, s.cols-j)
		for i := 0; i < s.rows; i += 2 {
			rows := min(2, s.rows-i)
			var sums [2][plainTile]float64
			if a := s.a[i*s.aRowStride:]; rows == 2 && cols == plainTile {
				sums = s.sumTwoRows(a, b)
			} else {
				sums = s.sumEdge(a, b, rows, cols)
			}
			for r := range rows {
				c := s.c[(i+r)*s.cStride+j:][:cols]
				for col, old := range c {
					c[col] = update(old, s.beta, s.alpha*sums[r][col])
				}
			}
		}
	}
}

// sumTwoRows names each sum, since the compiler keeps no array in registers.
func (s *strip) sumTwoRows(a, b []float64) [2][plainTile]float64 {
	var u0, u1, u2, u3, v0, v1, v2, v3 float64
	below, aStep, bStep := s.aRowStride, s.aColStride, s.bStride
	for k := range s.depth {
		u, v, row := a[k*aStep], a[k*aStep+below], (*[plainTile]float64)(b[k*bStep:])
		u0, u1, u2, u3 = u0+u*row[0], u1+u*row[1], u2+u*row[2], u3+u*row[3]
		v0, v1, v2, v3 = v0+v*row[0], v1+v*row[1], v2+v*row[2], v3+v*row[3]
	}
	return [2][plainTile]float64{{u0, u1, u2, u3}, {v0, v1, v2, v3}}
}

func (s *strip) sumEdge(a, b []float64, rows, cols int) (sums [2][plainTile]float64) {
	for k := range s.depth {
		for r := range rows {
			for col, value := range b[k*s.bStride:][:cols] {
				sums[r][col] += a[r*s.aRowStride+k*s.aColStride] * value
			}
		}
	}
	return sums
}
