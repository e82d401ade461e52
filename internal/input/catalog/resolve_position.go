package catalog

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// distanceSources are in the order of preference.
var distanceSources = []role{roleDistance, roleParallax, roleModulus}

const (
	// witnessTolerance is the factor within which a distance agrees with a parallax beside it. It is
	// wide, for poor parallaxes, and still far from the thousand between pc and kpc.
	witnessTolerance = 5
	// beyondTheGalaxy is a distance in kpc at which no catalog has a quarter of its stars.
	beyondTheGalaxy = 100
)

// findPosition prefers l and b, then ra and dec, then cartesian columns, unless one kind is named.
func (r *resolver) findPosition() {
	if r.has(roleX) {
		r.settleCartesian(true)
		return
	}
	onSky := r.has(roleL) || r.has(roleRA)
	for _, pair := range [][2]role{{roleL, roleB}, {roleRA, roleDec}} {
		if !onSky && len(r.candidates(pair[0])) > 0 && len(r.candidates(pair[1])) > 0 {
			onSky = r.detect(pair[0]) && r.detect(pair[1])
			r.note("directions are from columns %q and %q", r.columns[pair[0]], r.columns[pair[1]])
		}
	}
	switch {
	case onSky && r.findDistance():
	case len(r.candidates(roleX)) > 0 && len(r.candidates(roleY)) > 0:
		for _, unused := range append([]role{roleL, roleB, roleRA, roleDec}, distanceSources...) {
			delete(r.columns, unused)
		}
		_ = r.detect(roleX) && r.detect(roleY) && r.detect(roleZ)
		r.settleCartesian(false)
	case onSky:
		r.problem("no column has a usual name for distance; set catalog.columns.distance, parallax or distanceModulus (%s)", r.table.list())
	default:
		r.problem("no columns have usual names for a position; set catalog.columns.l and b, ra and dec, or cartesian (%s)", r.table.list())
	}
}

// findDistance settles the source of distances. Naming an error chooses the source that it is of.
func (r *resolver) findDistance() bool {
	sources := distanceSources
	for _, source := range distanceSources {
		if r.has(source.stdErr()) || r.has(source.lower()) {
			sources = []role{source}
		}
	}
	if at := slices.IndexFunc(distanceSources, r.has); at >= 0 {
		if !slices.Contains(sources, distanceSources[at]) {
			r.problem("catalog.columns names the error of %s, but takes distances from %s; name the error of that", sources[0], distanceSources[at])
		}
		if r.has(roleDistance) {
			r.settleUnit([]role{roleDistance}, true)
		}
		return true
	}
	for _, source := range sources {
		candidates := r.candidates(source)
		if source == roleDistance {
			candidates = slices.DeleteFunc(candidates, r.isNoDistance)
		}
		if r.choose(source, candidates) {
			r.note("distances are from column %q", r.columns[source])
			if source == roleDistance {
				r.settleUnit([]role{roleDistance}, false)
			}
			return true
		}
	}
	return false
}

// isNoDistance sees through a column called dist that is the angle from the centre of a search.
func (r *resolver) isNoDistance(c candidate) bool {
	if fold(c.Name) != "dist" || unitOf(c.Column) != "" {
		return false
	}
	unit, witness := r.witnessedUnit([]string{c.Name})
	if witness != "" && unit == "" {
		r.note("column %q is not the distance in pc or kpc, since it disagrees with column %q", c.Name, witness)
	}
	return witness != "" && unit == ""
}

// witnessedUnit compares the length of the named columns with a parallax or a modulus beside them.
// It returns the name of that witness, if there is one, and the unit, if either fits.
func (r *resolver) witnessedUnit(names []string) (unit v1alpha1.DistanceUnit, witness string) {
	for _, source := range []role{roleParallax, roleModulus} {
		candidates := r.candidates(source)
		if len(candidates) == 0 {
			continue
		}
		column := candidates[0].Column
		scale := scaleOf(unitsOf(source), column, 1)
		rows := r.sample(append([]string{column.Name}, names...)...)
		ratio := func(row []float64) float64 { return math.Log(distanceFrom(source, scale*row[0]) / norm(row[1:])) }
		// Each row may fit either unit, since the rows may come from files that differ in it.
		kilo := math.Log(lengths["kpc"])
		miss := func(row []float64) float64 { return min(math.Abs(ratio(row)), math.Abs(ratio(row)-kilo)) }
		switch typical := quantile(rows, 0.5, ratio); {
		case math.IsNaN(typical):
			continue
		case quantile(rows, 0.5, miss) > math.Log(toleranceFor(names)):
			return "", column.Name
		case typical > kilo/2:
			return v1alpha1.Kiloparsec, column.Name
		}
		return v1alpha1.Parsec, column.Name
	}
	return "", ""
}

// toleranceFor is narrower for the columns that often are something else: dist, which may be an
// angle, and cartesian ones, which may be Galactocentric.
func toleranceFor(names []string) float64 {
	if fold(names[0]) == "dist" || len(names) > 1 {
		return 1.5
	}
	return witnessTolerance
}

func norm(row []float64) float64 {
	var v star.Vec
	copy(v[:], row)
	return v.Norm()
}

func (p *plan) names(roles []role) []string {
	var names []string
	for _, of := range roles {
		if p.has(of) {
			names = append(names, p.columns[of])
		}
	}
	return names
}

// settleUnit decides between pc and kpc for a distance or for cartesian columns.
func (r *resolver) settleUnit(roles []role, named bool) {
	column := r.column(roles[0])
	stated := statedLength(column)
	switch size := lengths[stated]; {
	case isAngle(column) && !r.unitIsSet:
		r.problem("column %q holds angles, not distances; name another column", column.Name)
	case r.unitIsSet && size != 0 && size != lengths[string(r.unit)]:
		r.warn("column %q is marked as %s, but is read as %s; check catalog.distanceUnit", column.Name, stated, r.unit)
	case size == lengths["pc"]:
		r.unit = v1alpha1.Parsec
	case size == lengths["kpc"]:
		r.unit = v1alpha1.Kiloparsec
	case stated != "" && !r.unitIsSet:
		r.problem("column %q is in %q, which is neither pc nor kpc; convert it, or set catalog.distanceUnit", column.Name, stated)
	default:
		r.inferUnit(r.names(roles), named)
	}
}

// inferUnit finds the unit of columns that state none, or checks the one that is set.
func (r *resolver) inferUnit(names []string, named bool) {
	unit, witness := r.witnessedUnit(names)
	r.unitIsInferred = !r.unitIsSet
	switch {
	case r.unitIsSet:
		if witness != "" && unit != r.unit {
			r.warn("column %q, read as %s, disagrees with column %q; check catalog.distanceUnit and catalog.columns", names[0], r.unit, witness)
		}
	case unit != "":
		r.unit, r.witness = unit, witness
		r.note("column %q is in %s, as column %q shows", names[0], unit, witness)
	case witness != "":
		setting := "name the right columns in catalog.columns"
		if !named {
			setting = "name either in catalog.columns"
		}
		r.problem("column %q disagrees with column %q, both as pc and as kpc; %s, and set catalog.distanceUnit", names[0], witness, setting)
	default:
		r.inferUnitAlone(names)
	}
}

func (r *resolver) inferUnitAlone(names []string) {
	r.unit = v1alpha1.Parsec
	simulated := slices.Equal(names[:min(len(names), 2)], []string{"x", "y"})
	switch far := quantile(r.sample(names...), 0.75, norm); {
	case math.IsNaN(far): // there are no stars to misplace
	case far > beyondTheGalaxy:
		r.note("column %q is in pc, since in kpc the stars would be outside the Galaxy", names[0])
	case simulated && len(r.table.matches("true_extinction")) > 0:
		r.note("x and y are in pc, as 'dustmap simulate' writes them")
	case simulated && (len(names) == 2 || len(r.table.matches("extinction_error")) > 0):
		r.warn("x and y state no unit and are read as pc, as 'dustmap simulate' writes them; if they are kpc, set catalog.distanceUnit")
	default:
		r.unit = ""
		r.problem("column %q could be in pc or in kpc (three quarters of the stars are within %.3g); set catalog.distanceUnit, or --distance-unit, to pc or kpc", names[0], far)
	}
}

// settleCartesian finds the unit of cartesian columns, and makes sure that they start at the Sun.
func (r *resolver) settleCartesian(named bool) {
	names := r.names(axes)
	if !named {
		r.note("positions are from columns %q", names)
	}
	if r.looksGalactocentric(names) {
		const advice = "columns %q look Galactocentric, and positions must start at the Sun; "
		switch unit, witness := r.witnessedUnit(names); {
		case unit != "": // the stars are near the Galactic centre
		case witness != "":
			r.problem(advice+"use l and b, or ra and dec, with a distance", names)
			return
		case !named:
			r.problem(advice+"set catalog.columns.l, b and distance, or name them in catalog.columns.cartesian if they are heliocentric", names)
			return
		default:
			r.warn(advice+"use l, b and distance in their place unless they are heliocentric", names)
		}
	}
	r.settleUnit(axes, named)
}

// looksGalactocentric tells whether the stars crowd around the Sun's place in such axes, 8 kpc along x.
func (r *resolver) looksGalactocentric(names []string) bool {
	rows := r.sample(names...)
	x := math.Abs(quantile(rows, 0.5, func(row []float64) float64 { return row[0] }))
	y := math.Abs(quantile(rows, 0.5, func(row []float64) float64 { return row[1] }))
	return len(rows) >= 10 && y < x/3 && ((7 < x && x < 9.5 && quantile(rows, 0.9, norm) < 25) || (7000 < x && x < 9500))
}

// settleDensityUnit is for densities beside parallaxes or moduli, which leave the unit open.
func (r *resolver) settleDensityUnit() {
	for _, of := range []role{roleDensity, roleTrueDensity} {
		if r.has(of) && densities[unitOf(r.column(of))] == 0 {
			r.problem("column %q could be in mag/pc or in mag/kpc; set catalog.distanceUnit to pc or kpc", r.columns[of])
			return
		}
	}
}
