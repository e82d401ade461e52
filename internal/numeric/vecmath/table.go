package vecmath

// Curve is a piecewise polynomial approximation of a function of x ≥ 0.
type Curve struct {
	axis         Octaves
	coefficients []float64 // [piece][power]
}

// NewCurve tabulates f.
func NewCurve(axis Octaves, f func(x float64) float64) *Curve {
	values := axis.nodes()
	for i, x := range values {
		values[i] = f(x)
	}
	for i := 0; i < len(values); i += terms {
		fit(values[i:], 1)
	}
	return &Curve{axis: axis, coefficients: values}
}

// At evaluates the curve.
func (c *Curve) At(x float64) float64 {
	piece, u := c.axis.locate(x)
	return horner(c.coefficients[piece*terms:], u)
}

// Surface is a piecewise polynomial approximation of a function of x ≥ 0 and y ≥ 0.
type Surface struct {
	x, y         Octaves
	yPieces      int
	coefficients []float64 // [x piece][y piece][power of x][power of y]
}

const patchSize = terms * terms

// NewSurface tabulates a function, of which row sets dst[j] to the value at (x, ys[j]). The ys
// start at zero and never decrease, so an integral over y can be accumulated.
func NewSurface(x, y Octaves, row func(dst []float64, x float64, ys []float64)) *Surface {
	xs, ys := x.nodes(), y.nodes()
	s := &Surface{x: x, y: y, yPieces: len(ys) / terms, coefficients: make([]float64, len(xs)*len(ys))}
	values := make([]float64, len(ys))
	for i := range xs {
		row(values, xs[i], ys)
		for j := range s.yPieces {
			line := s.patch(i/terms, j)[i%terms*terms:]
			copy(line[:terms], values[j*terms:])
			fit(line, 1)
		}
	}
	for start := 0; start < len(s.coefficients); start += patchSize {
		for power := range terms {
			fit(s.coefficients[start+power:], terms)
		}
	}
	return s
}

func (s *Surface) patch(i, j int) *[patchSize]float64 {
	return (*[patchSize]float64)(s.coefficients[(i*s.yPieces+j)*patchSize:])
}

// At evaluates the surface.
func (s *Surface) At(x, y float64) float64 {
	i, u := s.x.locate(x)
	j, v := s.y.locate(y)
	patch := s.patch(i, j)
	var inX [terms]float64
	for power := range inX {
		inX[power] = horner(patch[power*terms:], v)
	}
	return horner(inX[:], u)
}
