package catalog

import (
	"math"
	"slices"
	"strconv"
	"strings"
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

// shortNines mean no value only among magnitudes, of which none is so far below zero.
var shortNines = []float32{-9.99, -9.999, -9.9999, -9.99999}

func isShortNines(value float64) bool {
	return -10 < value && value < -9.9 && slices.Contains(shortNines, float32(value))
}

// isMissingMagnitude also knows 99.99 and -9.999.
func isMissingMagnitude(value float64) bool {
	return isShortNines(value) || isMissing(-math.Abs(value), twoNines)
}

// placeholderAmong finds a number that a column holds for no value, though others may hold it in
// earnest: -1, or nines, repeated at one end of the values and far from the rest.
func placeholderAmong(values []float64, leastDistinct int) (placeholder float64, found bool) {
	slices.Sort(values)
	distinct := slices.Compact(slices.Clone(values))
	n, m := len(values), len(distinct)
	switch {
	case m < leastDistinct:
		return 0, false
	case values[1] == values[0] && values[0] <= -1 && distinct[1] > values[0]/2:
		return values[0], values[0] == -1 || isAllNines(-values[0], 1)
	case values[n-2] == values[n-1] && distinct[m-2] < values[n-1]/2:
		return values[n-1], isAllNines(values[n-1], 3)
	}
	return 0, false
}

// isAllNines tells whether a number is written with nothing but nines, and at least so many.
func isAllNines(value float64, least int) bool {
	digits := strings.Replace(strconv.FormatFloat(value, 'f', -1, 32), ".", "", 1)
	return len(digits) >= least && strings.Trim(digits, "9") == ""
}
