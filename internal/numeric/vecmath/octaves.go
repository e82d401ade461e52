package vecmath

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// terms is the number of coefficients, along each axis, of a table's polynomial pieces.
const terms = 8

const mantissaBits = 52

// Octaves cuts [0, Limit] into pieces that shrink geometrically towards zero, where the tabulated
// functions have their kinks. The piece that holds x is read off the bits of x + 2^Finest, so
// finding it takes no logarithm. Beyond Limit a table keeps its last value.
type Octaves struct {
	Finest int // the exponent of the first octave
	Split  int // each octave has 2^Split pieces
	Limit  float64
}

func (o Octaves) offset() float64 { return math.Float64frombits(uint64(1023+o.Finest) << mantissaBits) }

// locate returns the piece that holds x ≥ 0, and x's place in it, in [−1, 1).
func (o Octaves) locate(x float64) (piece int, u float64) {
	shift := mantissaBits - o.Split
	bits := math.Float64bits(min(x, o.Limit)+o.offset()) - math.Float64bits(o.offset())
	fraction := bits & (1<<shift - 1) << o.Split
	return int(bits >> shift), math.Float64frombits(math.Float64bits(2)|fraction) - 3
}

// nodes lists, in increasing order, the Chebyshev points of every piece.
func (o Octaves) nodes() []float64 {
	last, _ := o.locate(o.Limit)
	edge := func(piece int) float64 {
		return math.Float64frombits(math.Float64bits(o.offset())+uint64(piece)<<(mantissaBits-o.Split)) - o.offset()
	}
	nodes := make([]float64, 0, (last+1)*terms)
	for piece := range last + 1 {
		from, to := edge(piece), edge(piece+1)
		for i := range terms {
			nodes = append(nodes, from+(to-from)*(1+chebyshevPoint(i))/2)
		}
	}
	return nodes
}

// chebyshevPoint includes both ends of [−1, 1], so that neighbouring pieces meet.
func chebyshevPoint(i int) float64 { return -math.Cos(math.Pi * float64(i) / (terms - 1)) }

// fitter takes values at the Chebyshev points to the coefficients of the polynomial through them.
var fitter = func() (inverse [terms][terms]float64) {
	vandermonde := mat.NewDense(terms, terms, nil)
	vandermonde.Apply(func(i, j int, _ float64) float64 { return math.Pow(chebyshevPoint(i), float64(j)) }, vandermonde)
	if err := vandermonde.Inverse(vandermonde); err != nil {
		panic(err) // the matrix is a well-conditioned constant
	}
	for i := range inverse {
		mat.Row(inverse[i][:], i, vandermonde)
	}
	return inverse
}()

// fit replaces the values at v[0], v[stride], … with polynomial coefficients, lowest power first.
func fit(v []float64, stride int) {
	var coefficients [terms]float64
	for power := range terms {
		for i := range terms {
			coefficients[power] += fitter[power][i] * v[i*stride]
		}
	}
	for power, c := range coefficients {
		v[power*stride] = c
	}
}

func horner(c []float64, u float64) float64 {
	_ = c[terms-1]
	u2 := u * u // pairing the terms shortens the chain of dependent operations
	return (c[0] + c[1]*u) + u2*((c[2]+c[3]*u)+u2*((c[4]+c[5]*u)+u2*(c[6]+c[7]*u)))
}
