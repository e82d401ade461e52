package catalog

import (
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// converter makes stars from the rows of one file. It may serve several goroutines at once.
type converter struct {
	selection *table.Selection
	steps     []step
	cuts      []cut
	id        int // among the texts of a row, or -1

	// A position is either cartesian, or a direction and a distance.
	cartesian           []field
	longitude, latitude field
	equatorial          bool
	toICRS              *frame.Conversion // or nil
	distance            distanceSource
	fallback            *distanceSource // or nil
	isDistant           bool

	extinction, density         quantity
	trueExtinction, trueDensity field

	// corrections are those that the file's header calls for.
	corrections []string
}

// kept is the reason to skip a row that is not skipped.
const kept star.SkipReason = -1

// stars replaces the batch's stars and skips with those of a block.
func (c *converter) stars(block *table.Block, batch *star.Batch) error {
	batch.Stars, batch.Skipped = batch.Stars[:0], star.Skips{}
	batch.AtRowLimit = block.AtRowLimit
	if err := derive(c.steps, block); err != nil {
		return err
	}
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
	distance, stdErr := c.distance.in(row)
	if math.IsNaN(distance) && c.fallback != nil {
		if d, e := c.fallback.in(row); e*leastFallbackSignal <= d {
			distance, stdErr = d, e
		}
	}
	switch {
	case c.isDistant:
		distance = Distant
	case math.IsNaN(distance):
		return star.SkipNoDistance, nil
	}
	if c.equatorial {
		s.Position = equatorialIn(c.toICRS, longitude, latitude).Scale(distance)
	} else {
		s.Position = Galactic(longitude, latitude).Scale(distance)
	}
	s.DistanceError = orZero(stdErr)
	return kept, nil
}

// leastFallbackSignal is the lowest parallax over its error whose inverse stands in for a distance.
const leastFallbackSignal = 5

func errNotAnAngle(column string, value, limit float64) error {
	return fmt.Errorf("column %q holds %g degrees, which is beyond ±%g; correct it, or name the right column in catalog.columns", column, value, limit)
}

func orZero(value float64) float64 {
	if math.IsNaN(value) {
		return 0
	}
	return value
}
