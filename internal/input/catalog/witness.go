package catalog

import (
	"math"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	// widely is the factor within which a distance agrees with a parallax beside it. It allows for
	// poor parallaxes, and is still far from the thousand between pc and kpc.
	widely = 5
	// closely is that factor for the columns that often are something else, and for any whose rows
	// all differ alike, as light years would.
	closely = 1.5
)

// witness is a parallax or a modulus beside a length.
type witness struct {
	candidate
	source role
}

// witnesses lists them, the surest first.
func (r *resolver) witnesses() (found []witness) {
	for _, find := range []func(role) []candidate{r.usual, r.loosely} {
		for _, source := range []role{roleParallax, roleModulus} {
			if candidates := find(source); len(candidates) > 0 {
				found = append(found, witness{candidates[0], source})
			}
		}
	}
	return found
}

// beside samples a witness's distance in pc, followed by the given fields.
func (r *resolver) beside(w witness, bind func(*binder) []field) [][]float64 {
	rows := r.sample(func(b *binder) []field { return append([]field{b.value(w.source, w.Name)}, bind(b)...) })
	factor := 1.0
	if w.source == roleParallax && r.typicalParallax(w.column) < beyondAllStars {
		factor = 1000 // they are in arcsec
	}
	for _, row := range rows {
		row[0] = distanceFrom(w.source, factor*row[0])
	}
	return rows
}

// logRatio is that of the witness's distance to the length in a row from [resolver.beside].
func logRatio(row []float64) float64 { return math.Log(row[0] / norm(row[1:])) }

// isNear tells the rows whose logRatio is close to a value.
func isNear(value float64) func([]float64) bool {
	return func(row []float64) bool { return math.Abs(logRatio(row)-value) < math.Log(closely) }
}

// differAlike tells whether the rows all miss by about the same factor, which noise would not do.
func differAlike(rows [][]float64, miss func([]float64) float64) bool {
	typical := median(rows, miss)
	spread := median(rows, func(row []float64) float64 { return math.Abs(miss(row) - typical) })
	return len(rows) >= 5 && math.Abs(typical) > math.Log(closely) && spread < math.Abs(typical)/10
}

// isUnrelated tells whether most rows from [resolver.beside] miss widely.
func isUnrelated(rows [][]float64) bool {
	return len(rows) >= 5 && median(rows, func(row []float64) float64 { return math.Abs(logRatio(row)) }) > math.Log(widely)
}

// testimony is what a witness says of columns that state no unit. The zero testimony has no witness.
type testimony struct {
	witness string
	// unit is empty if neither pc nor kpc fits.
	unit      v1alpha1.DistanceUnit
	isModulus bool
	// isMixed tells that some rows of one file are in pc, and others in kpc.
	isMixed bool
}

// testimonyOn compares the length of the named columns with a witness.
func (r *resolver) testimonyOn(names []string) testimony {
	tolerance := float64(widely)
	if name := fold(names[0]); name == "dist" || name == "d" || len(names) > 1 {
		tolerance = closely // an angle, a diameter, or Galactocentric axes
	}
	for _, w := range r.witnesses() {
		rows := r.beside(w, func(b *binder) []field { return b.bare(names...) })
		// Each row may fit either unit, since the rows may come from files that differ in it.
		kilo := math.Log(1000)
		miss := func(row []float64) float64 { return min(math.Abs(logRatio(row)), math.Abs(logRatio(row)-kilo)) }
		missAsModulus := median(rows, func(row []float64) float64 { return math.Abs(math.Log(row[0] / distanceFrom(roleModulus, row[1]))) })
		t := testimony{witness: w.Name, unit: v1alpha1.Parsec}
		if median(rows, logRatio) > kilo/2 {
			t.unit = v1alpha1.Kiloparsec
		}
		switch typical := median(rows, miss); {
		case math.IsNaN(typical):
		case len(names) == 1 && missAsModulus < math.Log(closely) && missAsModulus < typical/3 && typical > math.Log(1.2):
			return testimony{witness: w.Name, isModulus: true}
		case len(r.sampler.files.list) == 1 && typical < math.Log(closely) && min(shareOf(rows, isNear(0)), shareOf(rows, isNear(kilo))) > 0.01:
			return testimony{witness: w.Name, isMixed: true}
		case w.loose && typical < math.Log(widely), !w.loose && typical <= math.Log(tolerance) && !differAlike(rows, miss):
			return t
		case !w.loose: // a loose one may be an apparent modulus, so it can only confirm
			return testimony{witness: w.Name}
		}
	}
	return testimony{}
}

// checkLengths compares lengths of a known unit with the first witness that has a usual name.
func (r *resolver) checkLengths(roles []role, unitIsSet bool) {
	of := roles[0]
	for _, w := range r.witnesses() {
		rows := r.beside(w, func(b *binder) (fields []field) {
			for _, part := range roles {
				if r.has(part) {
					fields = append(fields, b.value(part, r.columns[part]))
				}
			}
			return fields
		})
		ratio := math.Exp(median(rows, logRatio))
		if math.IsNaN(ratio) || w.loose {
			continue
		}
		off := max(ratio, 1/ratio)
		switch {
		case unitIsSet && (off > widely || differAlike(rows, logRatio)):
			r.warn("column %q, as it is read, disagrees with column %q; check catalog.distanceUnit, catalog.units and catalog.columns", r.columns[of], w.Name)
		case !differAlike(rows, logRatio):
			if isUnrelated(rows) && (w.source != roleParallax || r.standsClearOfNoise(w.column)) {
				r.warn("column %q has little to do with column %q; check that it is the distance from the Sun, or set catalog.columns.%s", r.columns[of], w.Name, w.source)
			}
		case w.source == roleParallax && r.columnLacksUnit(w.source, w.column) && math.Abs(math.Log(ratio/1000)) < math.Log(closely):
			r.proven[roleParallax] = "arcsec"
		default:
			r.doubt(of, "column %q disagrees with column %q by a factor of %.3g; check their units, and set catalog.columns.%s or catalog.columns.%s to the right one",
				r.columns[of], w.Name, off, of.setting(), w.source)
		}
		return
	}
}

// checkParallax compares parallaxes with a modulus beside them. One that includes the extinction is
// off by a few times, so only a greater factor is a fault.
func (r *resolver) checkParallax() {
	moduli := r.usual(roleModulus)
	if len(moduli) == 0 || !r.standsClearOfNoise(r.column(roleParallax)) {
		return
	}
	rows := r.beside(witness{moduli[0], roleModulus}, func(b *binder) []field { return []field{b.value(roleParallax, r.columns[roleParallax])} })
	for _, row := range rows {
		row[1] = distanceFrom(roleParallax, row[1])
	}
	if isUnrelated(rows) && differAlike(rows, logRatio) {
		r.doubt(roleParallax, "column %q disagrees with column %q; set catalog.units.parallax if it is not in mas, "+
			"or set catalog.columns.parallax or catalog.columns.distanceModulus to the right one", r.columns[roleParallax], moduli[0].Name)
	}
}
