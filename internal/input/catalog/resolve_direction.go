package catalog

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
)

// roughly is the angle in degrees within which two directions are the same. It allows for rounding,
// and for an old equinox that a table does not state.
const roughly = 2

// direction is two columns of angles.
type direction struct {
	roles               [2]role
	longitude, latitude string
}

var (
	galactic   = [2]role{roleL, roleB}
	equatorial = [2]role{roleRA, roleDec}
)

func (d direction) fields(b *binder) []field {
	return []field{b.value(d.roles[0], d.longitude), b.value(d.roles[1], d.latitude)}
}

// towards returns what makes a unit vector from a direction's angles.
func (r *resolver) towards(d direction) func(longitude, latitude float64) star.Vec {
	if d.roles == galactic {
		return Galactic
	}
	toICRS := r.binder(r.header).conversion(d.longitude, d.latitude)
	return func(longitude, latitude float64) star.Vec { return equatorialIn(toICRS, longitude, latitude) }
}

// findDirection prefers l and b to ra and dec, and checks the one pair against the other.
func (r *resolver) findDirection() (direction, bool) {
	d, found := r.fillDirection(galactic, equatorial)
	if !found {
		return d, false
	}
	second := equatorial
	if d.roles == equatorial {
		second = galactic
	}
	longitudes, latitudes := r.candidates(second[0]), r.candidates(second[1])
	if len(longitudes) == 0 || len(latitudes) == 0 {
		r.checkAgainstRadians(d)
		return d, true
	}
	return r.reconcile(d, direction{second, longitudes[0].Name, latitudes[0].Name}, longitudes[0].loose || latitudes[0].loose), true
}

// fillDirection fills the first of the pairs of roles that is named, or else that has columns.
func (r *resolver) fillDirection(pairs ...[2]role) (direction, bool) {
	for _, find := range []func(role) []candidate{func(role) []candidate { return nil }, r.usual, r.candidates} {
		for _, roles := range pairs {
			longitudes, latitudes := find(roles[0]), find(roles[1])
			if r.has(roles[0]) || len(longitudes) > 0 && len(latitudes) > 0 && r.choose(roles[0], longitudes) && r.choose(roles[1], latitudes) {
				return direction{roles, r.columns[roles[0]], r.columns[roles[1]]}, true
			}
		}
	}
	return direction{}, false
}

// unitGuess is a way to read a pair of angles that state no unit.
type unitGuess struct {
	units   [2]string
	factors [2]float64
}

var unitGuesses = []unitGuess{
	{factors: [2]float64{1, 1}},
	{[2]string{"hourangle"}, [2]float64{15, 1}},
	{[2]string{"rad", "rad"}, [2]float64{180 / math.Pi, 180 / math.Pi}},
}

func (r *resolver) guessesFor(d direction) []unitGuess {
	if c, _ := r.table.first(d.longitude); r.columnLacksUnit(d.roles[0], c) {
		return unitGuesses
	}
	return unitGuesses[:1]
}

// reconcile checks the direction in use against another, and returns the one to use.
func (r *resolver) reconcile(used, other direction, otherIsLoose bool) direction {
	rows := r.sample(func(b *binder) []field { return append(used.fields(b), other.fields(b)...) })
	towardsUsed, towardsOther := r.towards(used), r.towards(other)
	apart := func(g, h unitGuess) float64 {
		return median(rows, func(row []float64) float64 {
			return degreesBetween(towardsUsed(g.factors[0]*row[0], g.factors[1]*row[1]), towardsOther(h.factors[0]*row[2], h.factors[1]*row[3]))
		})
	}
	if len(rows) == 0 {
		return used
	}
	for _, g := range r.guessesFor(used) {
		if slices.ContainsFunc(r.guessesFor(other), func(h unitGuess) bool { return apart(g, h) < roughly }) {
			r.proveAngles(used, g, other.longitude)
			return used
		}
	}
	const contradiction = "columns %q and %q point %.3g degrees away from columns %q and %q"
	facts := []any{used.longitude, used.latitude, apart(unitGuesses[0], unitGuesses[0]), other.longitude, other.latitude}
	switch {
	case !r.named[roleL] && used.roles == galactic && fold(used.latitude) == "b" && r.couldBeMagnitudes(used.latitude):
		r.passOver(roleB, candidate{column: r.column(roleB)}, because(contradiction, facts...))
		delete(r.columns, roleL)
		delete(r.columns, roleB)
		used, _ = r.fillDirection(equatorial)
	case otherIsLoose: // it is more likely the one that holds something else
	case r.named[roleRA] && r.couldBeMagnitudes(other.latitude):
	default:
		r.doubt(used.roles[0], contradiction+"; set catalog.columns.l and catalog.columns.b, or catalog.columns.ra and catalog.columns.dec, to the right pair", facts...)
	}
	return used
}

// checkAgainstRadians is for tables such as HYG, whose right ascension is in hours beside one in radians.
func (r *resolver) checkAgainstRadians(d direction) {
	witness, ok := r.table.first("rarad", "ra_rad", "radeg", "ra_deg")
	if !ok || d.roles != equatorial || witness.Name == d.longitude || !r.lacksUnit(roleRA) {
		return
	}
	rows := r.sample(func(b *binder) []field { return []field{b.value(roleRA, d.longitude), b.value(roleRA, witness.Name)} })
	for _, g := range unitGuesses {
		if median(rows, func(row []float64) float64 { return math.Abs(g.factors[0]*row[0] - row[1]) }) < 0.1 {
			r.proveAngles(d, g, witness.Name)
			return
		}
	}
}

func (r *resolver) proveAngles(d direction, g unitGuess, witness string) {
	r.directionIsChecked = true
	for i, of := range d.roles {
		if g.units[i] != "" {
			r.proven[of] = g.units[i]
			r.note("column %q is in %s, as column %q shows", r.columns[of], g.units[i], witness)
			r.correct("%s in %s", of, g.units[i])
		}
	}
}

// explainDirection reports on the direction, once it is certain to be used.
func (r *resolver) explainDirection(d direction) {
	if !r.named[d.roles[0]] {
		r.explain(roleL, roleB)
		r.explain(d.roles[:]...)
		r.note("directions are from columns %q and %q", d.longitude, d.latitude)
	}
	used := frame.Frame{System: frame.Galactic}
	if d.roles == equatorial {
		used, _ = r.frameOf(r.header, r.column(roleRA).Column, r.column(roleDec).Column) // binding reports a fault
		if used != (frame.Frame{}) {
			r.note("columns %q and %q are converted from %s", d.longitude, d.latitude, used)
		}
	}
	if given, err := frame.Parse(r.spec.Frame); r.spec.Frame != "" && err != nil {
		r.problem("catalog.frame: %v", err)
	} else if r.spec.Frame != "" && given != used {
		r.warn("columns %q and %q are in %s, so catalog.frame has no effect", d.longitude, d.latitude, used)
	}
}
