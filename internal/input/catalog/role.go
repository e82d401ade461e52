package catalog

import (
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/unit"
)

// role is what a column is for, named as in a manifest.
type role string

const (
	roleID             role = "id"
	roleL              role = "l"
	roleB              role = "b"
	roleRA             role = "ra"
	roleDec            role = "dec"
	roleX              role = "x"
	roleY              role = "y"
	roleZ              role = "z"
	roleDistance       role = "distance"
	roleParallax       role = "parallax"
	roleModulus        role = "distanceModulus"
	roleExtinction     role = "extinction"
	roleReddening      role = "reddening"
	roleDensity        role = "density"
	roleTrueExtinction role = "trueExtinction"
	roleTrueDensity    role = "trueDensity"
)

var (
	axes   = []role{roleX, roleY, roleZ}
	angles = []role{roleL, roleB, roleRA, roleDec}
	// distanceSources are in the order of preference.
	distanceSources = []role{roleDistance, roleParallax, roleModulus}
	measurements    = []role{roleExtinction, roleReddening, roleDensity}
)

// The roles of the uncertainty of a quantity.
func (r role) stdErr() role { return r + "Error" }
func (r role) lower() role  { return r + "Lower" }
func (r role) upper() role  { return r + "Upper" }

// quantity is the role that r is the uncertainty of, or else r.
func (r role) quantity() role {
	for _, suffix := range []string{"Error", "Lower", "Upper"} {
		if quantity, ok := strings.CutSuffix(string(r), suffix); ok {
			return role(quantity)
		}
	}
	return r
}

// setting is the role's key in catalog.columns and catalog.units.
func (r role) setting() string {
	if slices.Contains(axes, r) {
		return "cartesian"
	}
	return string(r)
}

// kind is what the numbers of a role are.
type kind struct {
	noun string
	unit unit.Unit // that stars use
	// nines is the shortest run of nines that means no value.
	nines float64
}

var (
	longitudes  = &kind{"an angle", unit.Degree, threeNines}
	latitudes   = &kind{"an angle", unit.Degree, twoNines}
	coordinates = &kind{"a length", unit.Parsec, fourNines}
	distances   = &kind{"a length", unit.Parsec, twoNines}
	parallaxes  = &kind{"an angle", unit.Milliarcsecond, twoNines}
	magnitudes  = &kind{"a magnitude", unit.Magnitude, twoNines}
	densities   = &kind{"a magnitude per length", unit.MagPerParsec, twoNines}
)

// kind is nil for an id.
func (r role) kind() *kind {
	switch r.quantity() {
	case roleL, roleRA:
		return longitudes
	case roleB, roleDec:
		return latitudes
	case roleX, roleY, roleZ:
		return coordinates
	case roleDistance:
		return distances
	case roleParallax:
		return parallaxes
	case roleModulus, roleExtinction, roleReddening, roleTrueExtinction:
		return magnitudes
	case roleDensity, roleTrueDensity:
		return densities
	default:
		return nil
	}
}

func (k *kind) isLength() bool { return k.unit == unit.Parsec }
