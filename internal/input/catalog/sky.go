package catalog

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Distant is a distance in pc beyond any map.
const Distant = 1e12

// galacticAxes are the Galactic x, y and z axes in ICRS. They follow astropy, which defines the
// Galactic frame through FK5, and so differ from those of Hipparcos and Gaia by some 20 mas.
var galacticAxes = [3]star.Vec{
	{-0.05487565771259158, -0.873437051955616, -0.4838350736167153},
	{0.49410943719272676, -0.44482972122329517, 0.7469821839866675},
	{-0.8676661375596576, -0.19807633727300053, 0.4559838136873016},
}

// Galactic is the unit vector towards a Galactic longitude and latitude, in degrees.
func Galactic(l, b float64) star.Vec {
	if l < 0 {
		l += 360 // so that both conventions round alike
	}
	sinL, cosL := math.Sincos(l * (math.Pi / 180))
	sinB, cosB := math.Sincos(b * (math.Pi / 180))
	return star.Vec{cosB * cosL, cosB * sinL, sinB}
}

// Equatorial is the unit vector, in Galactic axes, towards an ICRS right ascension and declination,
// in degrees.
func Equatorial(ra, dec float64) star.Vec { return equatorialIn(nil, ra, dec) }

// Directions returns the function that is to a frame what [Galactic] and [Equatorial] are to theirs.
func Directions(f frame.Frame) func(longitude, latitude float64) star.Vec {
	if f.System == frame.Galactic {
		return Galactic
	}
	toICRS := f.ToICRS()
	return func(longitude, latitude float64) star.Vec { return equatorialIn(toICRS, longitude, latitude) }
}

// equatorialIn is Equatorial for angles that need a conversion to ICRS, unless that is nil.
func equatorialIn(toICRS *frame.Conversion, longitude, latitude float64) star.Vec {
	v := Galactic(longitude, latitude) // the same formula, in other axes
	if toICRS != nil {
		v = toICRS.Apply(v)
	}
	return star.Vec{galacticAxes[0].Dot(v), galacticAxes[1].Dot(v), galacticAxes[2].Dot(v)}
}

// degreesBetween is the angle between two vectors.
func degreesBetween(a, b star.Vec) float64 {
	return math.Acos(max(min(a.Dot(b)/(a.Norm()*b.Norm()), 1), -1)) * 180 / math.Pi
}

// ParseAngle reads an angle as a table's cell is read: decimal degrees, or sexagesimal, in which a
// right ascension is in hours unless it is marked as degrees.
func ParseAngle(text string, rightAscension bool) (float64, error) {
	text = strings.TrimSpace(text)
	if degrees, err := strconv.ParseFloat(text, 64); err == nil {
		return degrees, nil
	}
	if degrees, ok := table.ParseAngle([]byte(text), rightAscension); ok {
		return degrees, nil
	}
	if rightAscension {
		return 0, fmt.Errorf("%q is no right ascension; write degrees, or hours under 24 as in 03:47:24 or 3h47m24s", text)
	}
	return 0, fmt.Errorf("%q is no angle; write degrees, as in 24.117, +24:07:00 or 24d07m", text)
}
