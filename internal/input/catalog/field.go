package catalog

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// field is a number in a row. The zero field is absent from all rows.
type field struct {
	slot  int
	scale float64
	// evident is the size below which no number stands for a missing value.
	evident float64
	// nines is the shortest run of nines that means no value; magnitudes have them in either sign.
	nines     float64
	magnitude bool

	name string
	// declared is the scale of the column's own numbers, unless a column of units gives one for each row.
	declared scale
	units    *column
}

func newField(name string, slot int, k *kind) field {
	f := field{name: name, slot: slot, scale: 1, evident: -twoNines, nines: k.nines, magnitude: k == magnitudes}
	if f.magnitude {
		f.evident = 9.9
	}
	return f
}

// in is the field's value in a row, in the unit that stars use, or NaN.
func (f *field) in(row []float64) float64 {
	if f.scale == 0 {
		return math.NaN()
	}
	value := row[f.slot]
	// No placeholder is small, so most values need one comparison.
	if !(math.Abs(value) < f.evident) && (isMissing(value, f.nines) || (f.magnitude && isMissingMagnitude(value))) {
		return math.NaN()
	}
	return f.scale * value
}

// quantity is a value with an error, with bounds, with errors downwards and upwards, or with none.
type quantity struct {
	value, stdErr, lower, upper field
	offsets                     bool
}

func (q *quantity) fields() []*field { return []*field{&q.value, &q.stdErr, &q.lower, &q.upper} }

func (q quantity) times(factor float64) quantity {
	for _, f := range q.fields() {
		f.scale *= factor
	}
	return q
}

// errorIn is the standard error in a row: NaN if it is missing there, and zero if no column has it.
// Signs are dropped, since some catalogs write the error downwards as a negative number.
func (q *quantity) errorIn(row []float64) float64 {
	switch {
	case q.stdErr.scale != 0:
		return math.Abs(q.stdErr.in(row))
	case q.lower.scale == 0:
		return 0
	case q.offsets:
		return (math.Abs(q.lower.in(row)) + math.Abs(q.upper.in(row))) / 2
	}
	return math.Abs(q.upper.in(row)-q.lower.in(row)) / 2
}

func (q *quantity) measure(m *star.Measurement, row []float64) star.SkipReason {
	value := q.value.in(row)
	if math.IsNaN(value) {
		return star.SkipNoMeasurement
	}
	stdErr := q.errorIn(row)
	if math.IsNaN(stdErr) {
		return star.SkipNoError
	}
	*m = star.Measured(value, stdErr)
	return kept
}

// distanceSource is a distance, a parallax or a modulus.
type distanceSource struct {
	quantity
	role      role
	zeroPoint float64
}

// in is the distance in a row, in pc or NaN, and its error to first order.
func (d *distanceSource) in(row []float64) (distance, stdErr float64) {
	value := d.value.in(row) - d.zeroPoint
	distance, stdErr = distanceFrom(d.role, value), d.errorIn(row)
	switch d.role {
	case roleParallax:
		return distance, distance * stdErr / value
	case roleModulus:
		return distance, distance * stdErr * (math.Ln10 / 5)
	default:
		return distance, stdErr
	}
}

// distanceFrom is the distance in pc that a value of the given source stands for, or NaN.
func distanceFrom(source role, value float64) float64 {
	switch source {
	case roleParallax:
		value = 1000 / value
	case roleModulus:
		value = math.Pow(10, value/5+1)
	}
	if value > 0 && value < hugeValue {
		return value
	}
	return math.NaN()
}
