package catalog

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// kept is the reason to skip a row that is not skipped.
const kept star.SkipReason = -1

// stars replaces the batch's stars and skips with those of a block.
func (c *converter) stars(block *table.Block, batch *star.Batch) error {
	batch.Stars, batch.Skipped = batch.Stars[:0], star.Skips{}
	batch.AtRowLimit = block.AtRowLimit
	for row := range block.Rows {
		n := len(batch.Stars)
		batch.Stars = append(batch.Stars, star.Star{})
		s := &batch.Stars[n]
		reason, err := c.fill(s, block.Numbers(row))
		switch {
		case err != nil:
			return rowError{row, err}
		case reason != kept:
			batch.Stars = batch.Stars[:n]
			batch.Skipped[reason]++
		case c.id >= 0 && !isMissingID(block.Texts(row)[c.id]):
			s.Key = idKey(block.Texts(row)[c.id])
		default:
			s.Key = star.PositionKey(s.Position)
		}
	}
	return nil
}

// fill makes a star from a row, or says why there is none.
func (c *converter) fill(s *star.Star, row []float64) (star.SkipReason, error) {
	for i := range c.cuts {
		if value := c.cuts[i].in(row); !(c.cuts[i].min <= value && value <= c.cuts[i].max) {
			return star.SkipCut, nil
		}
	}
	if reason, err := c.place(s, row); reason != kept {
		return reason, err
	}
	extinction, density := c.extinction.measure(&s.Extinction, row), c.density.measure(&s.Density, row)
	if extinction != kept && density != kept {
		return max(extinction, density), nil
	}
	if value := c.trueExtinction.in(row); !math.IsNaN(value) {
		s.TrueExtinction = star.Measured(value, 0)
	}
	if value := c.trueDensity.in(row); !math.IsNaN(value) {
		s.TrueDensity = star.Measured(value, 0)
	}
	return kept, nil
}

// place sets a star's position and the error of its distance.
func (c *converter) place(s *star.Star, row []float64) (star.SkipReason, error) {
	if c.cartesian != nil {
		for axis := range c.cartesian {
			if s.Position[axis] = c.cartesian[axis].in(row); math.IsNaN(s.Position[axis]) {
				return star.SkipNoPosition, nil
			}
		}
		s.DistanceError = orZero(c.distance.errorIn(row))
		return kept, nil
	}
	longitude, latitude := c.longitude.in(row), c.latitude.in(row)
	switch {
	case math.IsNaN(longitude) || math.IsNaN(latitude):
		return star.SkipNoPosition, nil
	case math.Abs(longitude) > 360.001:
		return star.SkipNoPosition, errNotAnAngle(c.longitude.name, longitude, 360)
	case math.Abs(latitude) > 90.001: // radians in single precision round beyond the pole
		return star.SkipNoPosition, errNotAnAngle(c.latitude.name, latitude, 90)
	}
	value := c.distance.value.in(row)
	distance := distanceFrom(c.source, value)
	if math.IsNaN(distance) {
		return star.SkipNoDistance, nil
	}
	if c.equatorial {
		s.Position = Equatorial(longitude, latitude).Scale(distance)
	} else {
		s.Position = Galactic(longitude, latitude).Scale(distance)
	}
	s.DistanceError = orZero(distanceErrorFrom(c.source, value, c.distance.errorIn(row), distance))
	return kept, nil
}

func errNotAnAngle(column string, value, limit float64) error {
	return fmt.Errorf("column %q holds %g degrees, which is beyond ±%g; correct it, or name the right column in catalog.columns", column, value, limit)
}

func orZero(value float64) float64 {
	if math.IsNaN(value) {
		return 0
	}
	return value
}

// in is the field's value in a row, in the unit that stars use, or NaN.
func (f *field) in(row []float64) float64 {
	if f.scale == 0 {
		return math.NaN()
	}
	value := row[f.slot]
	// No placeholder is small, so most values need one comparison.
	if !(math.Abs(value) < -twoNines) && (isMissing(value, f.nines) || (f.magnitude && isMissingMagnitude(value))) {
		return math.NaN()
	}
	return f.scale * value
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

func isMissingID(id []byte) bool {
	return table.IsMissing(id) || string(id) == "-9999"
}

// idKey hashes the text of an id, so that it is exact at any length. A whole number has one key
// however it is written: 42, +042 or 42.0.
func idKey(id []byte) uint64 {
	id = bytes.TrimSpace(id)
	if digits := bytes.TrimSuffix(bytes.TrimLeft(id, "+0"), []byte(".0")); allDigits(digits) {
		id = digits
	}
	key := star.Mix(uint64(len(id)))
	for len(id) > 0 {
		var word [8]byte
		id = id[copy(word[:], id):]
		key = star.Mix(key ^ binary.LittleEndian.Uint64(word[:]))
	}
	return star.Mix(key)
}

func allDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return true
}
