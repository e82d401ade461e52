package catalog

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// beyondTheGalaxy is a distance in kpc at which no catalog has a quarter of its stars.
const beyondTheGalaxy = 100

// findDistance settles the source of distances. Naming an error chooses the source that it is of.
func (r *resolver) findDistance(find func(role) []candidate) bool {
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
		r.settleDistance(distanceSources[at])
		return true
	}
	for i, source := range sources {
		candidates := find(source)
		if source == roleDistance {
			candidates = slices.DeleteFunc(candidates, r.isNoDistance)
		}
		if r.choose(source, candidates) {
			r.explain(append(sources[:i+1:i+1], roleX)...)
			r.note("distances are from column %q", r.columns[source])
			r.settleDistance(source)
			return true
		}
	}
	return false
}

// isNoDistance sees through a column that is the angle from the centre of a search, a diameter or a modulus.
func (r *resolver) isNoDistance(c candidate) bool {
	if !r.columnLacksUnit(roleDistance, c.column) && (r.spec.DistanceUnit == "" || statedUnit(c.Column) != "") {
		return false
	}
	var o objection
	isLarge := quantile(r.numbers(c.Name), 0.75, itself) > beyondTheGalaxy
	switch t, name := r.testimonyOn([]string{c.Name}), fold(c.Name); {
	case isLarge && fold(t.witness) == "dm": // which is the more likely to be something else
		return false
	case t.isMixed:
		o = because("column %q shows that it is in pc in some rows, and in kpc in others", t.witness)
	case t.witness != "" && t.unit == "" && (name == "dist" || c.loose):
		o = objection{reason: "it disagrees with column " + quoted([]string{t.witness}, "") + ", both as pc and as kpc"}
	case t.isModulus:
		o = because("column %q shows that it holds distance moduli", t.witness)
	case name == "d" && t.unit == "" && r.spec.DistanceUnit == "" && !isLarge:
		o = because("it may be a diameter")
	default:
		return false
	}
	r.passOver(roleDistance, c, o)
	return true
}

func (r *resolver) settleDistance(source role) {
	r.settlePlaceholder(source)
	switch name := r.columns[source]; source {
	case roleDistance:
		r.settleUnit([]role{roleDistance})
		r.findFallback()
	case roleParallax:
		r.settleParallaxUnit()
		r.checkParallax()
	default:
		if squeeze(name) == "mm" && !r.named[source] {
			r.warn("column %q is taken for a modulus that is free of extinction; if it is the apparent one, the distances are too large", name)
		}
	}
	r.findUncertainty(source)
}

// findFallback has rows without a distance take their parallax, unless the spec names the distance.
func (r *resolver) findFallback() {
	parallaxes := r.candidates(roleParallax)
	if r.mentions(roleDistance) || len(parallaxes) != 1 || len(r.problems) > 0 {
		return
	}
	r.fallback = map[role]string{roleParallax: parallaxes[0].Name}
	u := r.table.uncertaintyOf(parallaxes[0].Name)
	u.fill(roleParallax, r.fallback)
	r.offsets[roleParallax] = u.offsets
}

// settleUnit decides the unit of a distance or of cartesian columns, and checks it against a witness.
func (r *resolver) settleUnit(roles []role) {
	of, names := roles[0], r.names(roles...)
	c := r.column(of)
	if r.lacksUnit(of) {
		r.inferUnit(of, names)
		return
	}
	stated := statedUnit(c.Column)
	if ucd, _ := ucdOf(c.Column); r.spec.DistanceUnit == "" && r.spec.Units[of.setting()] == "" && (ucd == "pos.angdistance" || isAngle(stated)) {
		r.problem("column %q holds angles, not distances; name another column", c.Name)
		return
	}
	r.settleLogarithm(of)
	s, err := r.scaleOf(of, c.Column)
	_, byRow := r.unitColumn(of, c, r.table)
	switch own, _ := parseScale(of, stated); {
	case err != nil:
		r.problem("%v", err)
		return
	case byRow:
	case r.spec.DistanceUnit == "":
		r.unit = s.distanceUnit()
	case stated != "" && own != s:
		r.warn("column %q is marked as %s, but is read as %s; check catalog.distanceUnit", c.Name, stated, r.unit)
	case s.distanceUnit() != r.unit:
		r.warn("column %q is read in the unit %q, and not as catalog.distanceUnit says", c.Name, stated)
	}
	r.checkLengths(roles, stated == "" && !byRow)
}

func isAngle(unit string) bool {
	_, err := parseScale(roleB, unit)
	return unit != "" && err == nil
}

// settleLogarithm sees through brackets that only decorate a unit: no star is 10^100 pc away.
func (r *resolver) settleLogarithm(of role) {
	c, largest := r.column(of), 1e7
	if of == roleParallax {
		largest = 1e3
	}
	stated := statedUnit(c.Column)
	if s, _ := r.scaleOf(of, c.Column); s.logBase != 0 && stated != "" && stated[0] == '[' && s.apply(quantile(r.numbers(c.Name), 0.9, itself)) > largest {
		for _, part := range []role{of, of.stdErr(), of.lower(), of.upper()} {
			r.proven[part] = stated[1 : len(stated)-1]
		}
		r.note("column %q is too large to hold logarithms, as the brackets in %q would mean", c.Name, stated)
	}
}

// inferUnit finds the unit of columns that state none.
func (r *resolver) inferUnit(of role, names []string) {
	r.unitIsInferred = true
	switch t := r.testimonyOn(names); {
	case t.unit != "":
		r.unit, r.witness = t.unit, t.witness
		r.note("column %q is in %s, as column %q shows", names[0], t.unit, t.witness)
		if r.proven[roleParallax] != "" {
			r.correct("%s in %s", of, t.unit)
		}
	case t.isModulus:
		r.problem("column %q holds distance moduli, as column %q shows; set catalog.columns.distanceModulus to it", names[0], t.witness)
	case t.witness != "":
		r.problem("column %q disagrees with column %q, both as pc and as kpc; name the right one in catalog.columns, "+
			"and give its unit by catalog.distanceUnit or catalog.units.%s", names[0], t.witness, of.setting())
	default:
		r.inferUnitAlone(names)
	}
}

func (r *resolver) inferUnitAlone(names []string) {
	r.unit = v1alpha1.Parsec
	simulated := slices.Equal(names[:min(len(names), 2)], []string{"x", "y"})
	rows := r.sampleBare(names...)
	switch far := quantile(rows, 0.75, norm); {
	case math.IsNaN(far): // there are no stars to misplace
	case far > beyondTheGalaxy:
		r.note("column %q is in pc, since in kpc the stars would be outside the Galaxy", names[0])
	case fold(names[0]) == "dist50" && r.table.hasAny("teff50", "met50", "logg50") && r.table.hasAny("av50"):
		r.unit = v1alpha1.Kiloparsec
		r.note("column %q is in kpc, as StarHorse writes it", names[0])
	case simulated && r.table.hasAny("true_extinction"):
		r.note("x and y are in pc, as 'dustmap simulate' writes them")
	case simulated && (len(names) == 2 || r.table.hasAny("extinction_error")):
		r.warn("x and y state no unit and are read as pc, as 'dustmap simulate' writes them; if they are kpc, set catalog.distanceUnit")
	default:
		r.unit = ""
		advice := ""
		if len(names) == 1 && quantile(rows, 0, norm) > 1 && quantile(rows, 1, norm) < largestModulus {
			advice = ", or catalog.columns.distanceModulus to " + quoted(names, "") + " if it holds distance moduli"
		}
		r.problem("column %q could be in pc or in kpc (three quarters of the stars are within %.3g); set catalog.distanceUnit to pc or kpc%s", names[0], far, advice)
	}
}

// Typical parallaxes, in mas, that no survey of stars has.
const (
	beyondAllStars = 1.0 / beyondTheGalaxy
	beyondTheDisc  = 0.04
	nearerThanAll  = 1000
)

// settleParallaxUnit checks that parallaxes which state no unit can be in mas.
func (r *resolver) settleParallaxUnit() {
	r.settleLogarithm(roleParallax)
	c := r.column(roleParallax)
	switch typical := r.typicalParallax(c); {
	case typical < beyondAllStars:
		r.proven[roleParallax] = "arcsec"
		r.warn("column %q is read as arcsec, since as mas the stars would be outside the Galaxy; to confirm that or not, set catalog.units.parallax", c.Name)
		r.correct("parallax in arcsec")
	case typical < beyondTheDisc, typical > nearerThanAll:
		r.problem("as mas, column %q would put half the stars at %.3g pc; set catalog.units.parallax to mas, arcsec or uas", c.Name, 1000/typical)
	}
}

// standsClearOfNoise tells whether a column has enough parallaxes, of which hardly any are negative.
func (r *resolver) standsClearOfNoise(parallax column) bool {
	values := r.numbers(parallax.Name)
	return len(values) >= 5 && shareOf(values, func(v float64) bool { return v < 0 }) <= 0.05
}

// typicalParallax is NaN unless the column lacks a unit and its size can tell one.
func (r *resolver) typicalParallax(c column) float64 {
	if !r.columnLacksUnit(roleParallax, c) || !r.standsClearOfNoise(c) {
		return math.NaN()
	}
	return median(slices.DeleteFunc(r.numbers(c.Name), func(v float64) bool { return v == 0 }), itself)
}
