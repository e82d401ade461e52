package catalog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

const (
	// usualReddeningFactor is A(V)/E(B-V) in the diffuse dust of the Galaxy.
	usualReddeningFactor = 3.1
	// thickest is an extinction in mag beyond that to the Galactic centre.
	thickest = 60
)

func (r *resolver) findMeasurements() {
	if !r.findExtinction() && !r.has(roleDensity) {
		r.problem("no column has a usual name for extinction or reddening; set catalog.columns.extinction or catalog.columns.reddening (%s)",
			r.whyNone(roleExtinction, roleReddening))
	}
	for _, quantity := range measurements {
		if r.has(quantity) && !r.findUncertainty(quantity) {
			r.warn("column %q has no error beside it, so its errors are taken as zero; if it has one, set catalog.columns.%s",
				r.columns[quantity], quantity.stdErr())
		}
		if r.has(quantity.stdErr()) && quantity.kind() == magnitudes {
			r.settleErrorPlaceholder(quantity.stdErr())
		}
	}
}

// findExtinction prefers an extinction to a reddening, unless the settings point to the latter.
func (r *resolver) findExtinction() bool {
	order := []role{roleExtinction, roleReddening}
	switch {
	case r.mentions(roleReddening):
		order = order[1:]
	case r.mentions(roleExtinction):
		order = order[:1]
	case r.spec.ReddeningFactor != nil:
		order = []role{roleReddening, roleExtinction}
	}
	for i, of := range order {
		// A catalog of densities takes an extinction only by a usual name.
		find := r.candidates
		if r.has(roleDensity) && !r.mentions(of) {
			find = r.usual
		}
		if r.has(of) || r.choose(of, find(of)) {
			r.explain(order[:i+1]...)
			r.settleExtinction(of)
			return true
		}
	}
	return false
}

// mentions tells whether the spec names a quantity or its uncertainty.
func (r *resolver) mentions(of role) bool {
	return r.named[of] || r.named[of.stdErr()] || r.named[of.lower()]
}

func (r *resolver) settleExtinction(of role) {
	name := r.columns[of]
	r.settlePlaceholder(of)
	r.settleLimitFlag(of)
	isToy := r.table.hasAny("x") && fold(name) == "extinction" // a simulation's field has any scale
	if typical := median(slices.DeleteFunc(r.numbers(name), isMissingMagnitude), itself); typical > thickest && r.lacksUnit(of) && !isToy {
		r.doubt(of, "half the values of column %q are above %.4g, which is too much for magnitudes; set catalog.units.%s, or name another column", name, typical, of)
	}
	if of == roleReddening {
		r.settleReddening(name)
		return
	}
	if r.band = r.bandOf(r.column(of)); r.band != "G" && fold(name) == "a_g" {
		r.correct("band of %s", name)
	}
	if !r.named[of] {
		r.note("extinctions are from column %q", name)
	}
}

func (r *resolver) settleReddening(name string) {
	colour := colourOf(name)
	switch {
	case r.spec.ReddeningFactor != nil:
		r.reddeningFactor = *r.spec.ReddeningFactor
	case colour != "" && colour != "bv", colour == "" && !r.named[roleReddening] && squeeze(name) != "reddening":
		r.problem("column %q is a reddening in another colour than B-V; set catalog.reddeningFactor to extinction over that reddening, and catalog.band to the extinction's band", name)
		return
	case r.spec.Band != "" && !strings.HasSuffix(strings.ToUpper(r.spec.Band), "V") && r.spec.Band != "A0":
		r.problem("%g times column %q is the extinction in V, and not in %s; set catalog.reddeningFactor", usualReddeningFactor, name, r.spec.Band)
		return
	default:
		r.reddeningFactor = usualReddeningFactor
	}
	if cmp.Or(colour, "bv") == "bv" && r.reddeningFactor == usualReddeningFactor {
		r.band = "V"
	}
	r.note("extinctions are %g times the reddening in column %q", r.reddeningFactor, name)
}

var (
	colourName = regexp.MustCompile(`^(?:reddening)?e` + colours + central + `$`)
	bandName   = regexp.MustCompile(`^(?:a|extinctiona?|ext)(v|0|zero|g|ks|k|j|h|bp|rp)(targ|wise)?` + central + `$`)
)

// colourOf is the colour of a reddening, as [squeeze] leaves it, or "".
func colourOf(name string) string {
	if match := colourName.FindStringSubmatch(squeeze(name)); match != nil {
		return strings.Replace(match[1], "min", "", 1)
	}
	return ""
}

// bandOf is the band that the name of an extinction leaves no doubt of, or "".
func (r *resolver) bandOf(c column) string {
	if colour := colourOf(c.Name); colour != "" {
		return map[string]string{"bv": "E(B-V)", "bprp": "E(BP-RP)"}[colour]
	}
	match := bandName.FindStringSubmatch(squeeze(c.Name))
	switch {
	case match == nil:
		return ""
	case match[1] == "g":
		return r.bandOfG(c.Name)
	case match[1] == "0", match[1] == "zero":
		return "A0"
	case match[1] == "ks", match[2] != "": // APOGEE's AK_TARG and AK_WISE
		return "Ks"
	}
	return strings.ToUpper(match[1])
}

// bandOfG tells Gaia's G from the g of SDSS and its kin.
func (r *resolver) bandOfG(name string) string {
	at := strings.IndexAny(name, "gG")
	switch {
	case r.table.hasAny(name[:at]+"r"+name[at+1:], name[:at]+"u"+name[at+1:], name[:at]+"i"+name[at+1:]):
		return "g"
	case name[0] == 'A' && name[at] == 'g', !strings.EqualFold(name[:1], "a") && !qualifier.MatchString(fold(name)):
		return ""
	}
	return "G"
}

// settleDensityUnit is for densities beside parallaxes or moduli, which leave the unit open.
func (r *resolver) settleDensityUnit() {
	for _, of := range []role{roleDensity, roleTrueDensity} {
		if r.unit == "" && len(r.problems) == 0 && r.has(of) && r.lacksUnit(of) {
			r.problem("column %q could be in mag/pc or in mag/kpc; set catalog.distanceUnit to pc or kpc", r.columns[of])
		}
	}
}
