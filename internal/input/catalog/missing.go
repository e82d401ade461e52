package catalog

import (
	"math"
	"slices"
)

// hugeValue is what NumPy fills masked cells with. Nothing in a catalog is as large.
const hugeValue = 1e20

// Catalogs write a run of nines for no value. How short a run counts depends on the quantity: no
// extinction is -99, but a longitude may be, and x may be -999.
const (
	twoNines   = -99
	threeNines = -999
	fourNines  = -9999
)

var nines = []float32{
	-99, -99.9, -99.99, -99.999, -99.9999, -999, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -9999.999,
	-99999, -99999.9, -99999.99, -999999, -9999999,
}

// isMissing tells whether a number stands for no value: NaN, huge, or nines from shortest on.
func isMissing(value, shortest float64) bool {
	if value > shortest {
		return value >= 0.99*hugeValue
	}
	return !(value > -0.99*hugeValue) || slices.Contains(nines, float32(value))
}

func isMissingMeasure(value float64) bool { return isMissing(value, twoNines) }

// isMissingMagnitude also knows 99.99 and its like.
func isMissingMagnitude(value float64) bool { return isMissing(-math.Abs(value), twoNines) }
