package catalog

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// findPosition prefers a direction and a distance to cartesian columns, unless those are named.
func (r *resolver) findPosition() {
	if r.has(roleX) {
		r.settleCartesian()
		return
	}
	sky, onSky := r.findDirection()
	switch {
	case onSky && r.findDistance(r.usual):
		r.explainDirection(sky)
	case r.findCartesian(sky, onSky):
		for _, unused := range slices.Concat(angles, distanceSources) {
			delete(r.columns, unused)
		}
		r.settleCartesian()
	case onSky && r.findDistance(r.loosely):
		r.explainDirection(sky)
	case onSky && r.need == forSightLines:
		r.isDistant = true
		r.explainDirection(sky)
		r.explain(distanceSources...)
		r.warn("no column has a usual name for distance, so every row is taken to be behind the map; if one has them, set catalog.columns.distance")
	case onSky:
		r.problem("no column has a usual name for distance; set catalog.columns.distance, catalog.columns.parallax or catalog.columns.distanceModulus (%s)",
			r.whyNone(append(distanceSources, roleX)...))
	default:
		r.problem("no columns have usual names for a position; set catalog.columns.l and catalog.columns.b, "+
			"catalog.columns.ra and catalog.columns.dec, or catalog.columns.cartesian (%s)", r.whyNone(slices.Concat(angles, axes)...))
	}
}

// findCartesian fills the axes, unless the table's directions show that they are something else.
func (r *resolver) findCartesian(sky direction, onSky bool) bool {
	var found [][]candidate
	var names []string
	for _, axis := range axes {
		if candidates := r.usual(axis); len(candidates) > 0 {
			found, names = append(found, candidates), append(names, candidates[0].Name)
		} else if axis != roleZ {
			return false
		}
	}
	if onSky && (len(names) < 3 || r.degreesOff(sky, names) > roughly) {
		r.passOver(roleX, found[0][0], because("columns %q do not point where %q and %q do, so they may be pixels or Galactocentric", names, sky.longitude, sky.latitude))
		return false
	}
	for i, candidates := range found {
		r.choose(axes[i], candidates)
	}
	return true
}

// degreesOff is the typical angle between a direction and cartesian columns.
func (r *resolver) degreesOff(sky direction, names []string) float64 {
	rows := r.sample(func(b *binder) []field { return append(sky.fields(b), b.bare(names...)...) })
	toward := r.towards(sky)
	return median(rows, func(row []float64) float64 { return degreesBetween(toward(row[0], row[1]), star.Vec(row[2:])) })
}

// settleCartesian finds the unit of cartesian columns, and makes sure that they start at the Sun.
func (r *resolver) settleCartesian() {
	names, named := r.names(axes...), r.named[roleX]
	if !named {
		r.note("positions are from columns %q", names)
	}
	if frame := r.column(roleX).Frame; frame != "" && frame != "galactic" {
		r.problem("columns %q are in the frame %q, and must be heliocentric Galactic; use a direction and a distance", names, frame)
		return
	}
	rows := r.sampleBare(names...)
	if !named && r.lacksUnit(roleX) && len(names) == 2 && looksLikePixels(rows) {
		r.problem("columns %q are never negative and state no unit, so they may be pixels; if they are lengths from the Sun, set catalog.distanceUnit", names)
		return
	}
	if looksGalactocentric(rows) && !r.mayBeHeliocentric(names) {
		return
	}
	r.settleUnit(axes)
	if r.has(roleDistance.lower()) {
		r.settleOffsets(roleDistance)
	}
}

// mayBeHeliocentric weighs columns that look Galactocentric.
func (r *resolver) mayBeHeliocentric(names []string) bool {
	const advice = "columns %q look Galactocentric, and positions must start at the Sun; "
	switch t := r.testimonyOn(names); {
	case t.unit != "": // the stars are near the Galactic centre
	case t.witness != "":
		r.problem(advice+"use l and b, or ra and dec, with a distance", names)
		return false
	case !r.named[roleX]:
		r.problem(advice+"set catalog.columns.l, catalog.columns.b and catalog.columns.distance, or catalog.columns.cartesian if they are heliocentric", names)
		return false
	default:
		r.warn(advice+"use l, b and distance in their place unless they are heliocentric", names)
	}
	return true
}

// looksGalactocentric tells whether the stars crowd around the Sun's place in such axes, 8 kpc along x.
func looksGalactocentric(rows [][]float64) bool {
	x := math.Abs(median(rows, func(row []float64) float64 { return row[0] }))
	y := math.Abs(median(rows, func(row []float64) float64 { return row[1] }))
	return len(rows) >= 10 && y < x/3 && ((7 < x && x < 9.5 && quantile(rows, 0.9, norm) < 25) || (7000 < x && x < 9500))
}

// looksLikePixels tells whether the stars fill a square with the Sun at its corner.
func looksLikePixels(rows [][]float64) bool {
	return len(rows) >= 10 && quantile(rows, 0.75, norm) > beyondTheGalaxy &&
		!slices.ContainsFunc(rows, func(row []float64) bool { return min(row[0], row[1]) < 0 })
}

func norm(row []float64) float64 {
	var v star.Vec
	copy(v[:], row)
	return v.Norm()
}
