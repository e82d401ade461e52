// Package unit parses the units of table columns. It reads the union of the VOUnit, CDS and FITS
// grammars, since files seldom keep to the one that their format prescribes.
package unit

import (
	"math"
	"strconv"
)

// Dimension is the power of each base quantity in a unit.
type Dimension struct {
	Length, Angle, Magnitude, Time, Mass int
	// Other counts the units that are known but never converted, such as pixels and kelvins.
	Other int
}

func (d Dimension) times(e Dimension, power int) Dimension {
	return Dimension{
		d.Length + power*e.Length, d.Angle + power*e.Angle, d.Magnitude + power*e.Magnitude,
		d.Time + power*e.Time, d.Mass + power*e.Mass, d.Other + power*e.Other,
	}
}

// Unit says what a number v stands for: Scale × v, or Scale × LogBase^v if it is a logarithm.
type Unit struct {
	// Scale is in parsecs, degrees, magnitudes, hours and kilograms.
	Scale float64
	Dimension
	// LogBase is zero unless the numbers are logarithms.
	LogBase float64
}

// The units that others are converted to.
var (
	One            = Unit{Scale: 1}
	Parsec         = Unit{Scale: 1, Dimension: Dimension{Length: 1}}
	Degree         = Unit{Scale: 1, Dimension: Dimension{Angle: 1}}
	Milliarcsecond = Degree.Scaled(1 / 3.6e6)
	Magnitude      = Unit{Scale: 1, Dimension: Dimension{Magnitude: 1}}
	Hour           = Unit{Scale: 1, Dimension: Dimension{Time: 1}}
	MagPerParsec   = Magnitude.times(Parsec, -1)
)

// Scaled is a unit that is factor times as large.
func (u Unit) Scaled(factor float64) Unit {
	u.Scale *= factor
	return u
}

func (u Unit) times(v Unit, power int) Unit {
	return Unit{Scale: u.Scale * math.Pow(v.Scale, float64(power)), Dimension: u.Dimension.times(v.Dimension, power)}
}

// In is the size of u in another unit, and whether the two have one dimension. A ratio that is a
// short decimal, such as the 1000 mas of an arcsecond, comes out exact.
func (u Unit) In(other Unit) (float64, bool) {
	ratio := u.Scale / other.Scale
	short, err := strconv.ParseFloat(strconv.FormatFloat(ratio, 'e', 9, 64), 64)
	if err == nil && math.Abs(short-ratio) < 1e-14*ratio {
		ratio = short
	}
	return ratio, u.Dimension == other.Dimension
}
