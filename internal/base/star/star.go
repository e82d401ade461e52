// Package star is the vocabulary between catalogs, which produce stars, and the mathematics, which
// consumes them.
package star

import "math"

// Vec is a position in pc, in heliocentric Galactic axes. In two dimensions z is zero.
type Vec [3]float64

// Dot is the scalar product.
func (v Vec) Dot(w Vec) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Norm is the distance from the Sun.
func (v Vec) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Scale multiplies v by f.
func (v Vec) Scale(f float64) Vec { return Vec{f * v[0], f * v[1], f * v[2]} }

// Measurement is a value and its standard error. The zero Measurement is absent.
type Measurement struct {
	Value, Error float64
	Present      bool
}

// Measured returns a measurement that is present. An error of zero is allowed: catalogs have them.
func Measured(value, stdErr float64) Measurement {
	return Measurement{Value: value, Error: stdErr, Present: true}
}

// Star is one usable row of a catalog. All its numbers are finite, and at least one of Extinction
// and Density is present.
type Star struct {
	Position Vec
	// DistanceError is in pc, and zero when unknown.
	DistanceError float64
	// Extinction is in mag, Density in mag/pc.
	Extinction, Density Measurement
	// TrueExtinction and TrueDensity are known for simulations, and have no error.
	TrueExtinction, TrueDensity Measurement
	// Key is a hash of the star's id, else of its position. The lowest keys are held out for testing.
	Key uint64
}

// PositionKey is the key of a star without an id. It rounds to single precision first, so that a
// star keeps its key in a file that holds fewer digits.
func PositionKey(p Vec) uint64 {
	var key uint64
	for _, x := range p {
		key = Mix(key ^ uint64(math.Float32bits(float32(x)+0))) // +0 makes -0 equal 0
	}
	return key
}

// Mix scrambles the bits of x, one to one. It is a step of SplitMix64.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Positions lists where the stars are.
func Positions(stars []Star) []Vec {
	at := make([]Vec, len(stars))
	for i := range stars {
		at[i] = stars[i].Position
	}
	return at
}
