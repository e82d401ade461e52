package catalog

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// family is the names that one survey or tradition gives to a quantity, the preferred one first.
// Columns of two families are rivals.
type family struct {
	survey string // ties an extinction to the distance that was derived with it
	names  []string
}

func one(names ...string) []family { return []family{{names: names}} }

// usualNames has the names that are trusted most, as [fold] leaves them. Adding one can change which
// column a catalog is read from, so new spellings belong in [looseNames].
var usualNames = map[role][]family{
	roleID:  one("source_id", "sourceid", "source", "gaiadr3", "gaiaedr3", "gaiadr2", "gaia_source_id", "id", "star_id", "designation"),
	roleL:   one("l", "glon", "_glon", "gal_l", "l_deg", "gal_lon", "galactic_longitude"),
	roleB:   one("b", "glat", "_glat", "gal_b", "b_deg", "gal_lat", "galactic_latitude"),
	roleRA:  one("ra", "ra_icrs", "radeg", "ra_deg", "raj2000", "_raj2000", "_ra.icrs", "ra_j2000", "ra2000", "rahms", "_ra"),
	roleDec: one("dec", "de_icrs", "dec_icrs", "dedeg", "decdeg", "dec_deg", "dej2000", "decj2000", "_dej2000", "_de.icrs", "dec_j2000", "de2000", "dedms", "de", "_de"),
	roleX:   one("x", "x_pc", "x_kpc"),
	roleY:   one("y", "y_pc", "y_kpc"),
	roleZ:   one("z", "z_pc", "z_kpc"),
	roleDistance: {
		{"own", []string{"distance", "distance_pc", "distance_kpc"}},
		{"gaia", []string{"distance_gspphot"}},
		{"percentiles", []string{"dist50"}},
		{"bailer-jones", []string{"r_med_photogeo", "rpgeo", "r_med_geo", "rgeo", "r_est", "rest"}},
		{"vizier", []string{"distpc", "dist_pc", "dist_kpc", "dist", "d_pc", "d_kpc"}},
	},
	roleParallax: one("parallax", "plx", "parallax_mas"),
	roleModulus:  one("distance_modulus", "distancemodulus", "distmod", "dist_mod", "mod50", "dmnn", "dm", "mu0", "(m-m)0"),
	roleExtinction: {
		{"own", []string{"extinction"}},
		{"gaia", []string{"azero_gspphot", "ag_gspphot", "a_g_val"}},
		{"percentiles", []string{"av50", "ag50"}},
		{"vizier", []string{"a0", "a_0", "av", "a_v", "avnn", "ag", "a_g"}},
	},
	roleTrueExtinction: one("true_extinction", "trueextinction"),
	roleTrueDensity:    one("true_density", "truedensity"),
}

// ticNames are those of the TESS Input Catalog, which come before all others in a table that has them all.
var ticNames = map[role]string{roleL: "gallong", roleB: "gallat", roleDistance: "d"}

// usualUCDs has the first word of the UCD of each role. It serves when no name is a usual one.
var usualUCDs = map[role]string{
	roleL: "pos.galactic.lon", roleB: "pos.galactic.lat", roleRA: "pos.eq.ra", roleDec: "pos.eq.dec",
	roleDistance: "pos.distance", roleParallax: "pos.parallax", roleModulus: "phot.mag.distmod", roleExtinction: "phys.absorption",
}

// Parts of loose names.
const (
	central        = `(?:50|p50|med|median|mean|mode|best|est|val|fit|iso|cl|nn|ref|adopted|gspphot)?`
	modern         = `(?:icrs|j?2000|deg|hms|dms|h|hours?|rad)*`
	dated          = `[bj]?(?:1[89]|20)\d\d`
	colours        = `(bv|ub|vi|vr|vks?|jks?|jh|hks?|g?bp(?:min)?g?rp|gg?rp|gr|by)`
	eclipticPrefix = `(?:e|ecl|ecliptic)`
)

// looseNames has the other ways to spell each role, as [squeeze] leaves them, in the order of preference.
var looseNames = map[role][]*regexp.Regexp{
	roleL:   patterns(`g(al|alactic)?(l|lon|long|longitude)|lii|lgal|l(deg|rad)?`),
	roleB:   patterns(`g(al|alactic)?(b|lat|latitude)|bii|bgal|b(deg|rad)?`),
	roleRA:  patterns(`(ra|rightascension)`+modern, `alpha(j?2000|deg)?`, `(ra|alpha)`+dated, eclipticPrefix+`(lon|long|longitude|lambda)`),
	roleDec: patterns(`(de|dec|decl|declination)`+modern, `delta(j?2000|deg)?`, `(de|dec|delta)`+dated, eclipticPrefix+`(lat|latitude|beta)`),
	roleDistance: patterns(
		`rmedphotogeo`, `rmedgeo`, `(h|helio|heliocentric|sun|sy)?(dist|distance|dis)(sun|hel|helio|pl|plx|ly)?`+central,
		`[dr](sun|hel|helio)|d(50|med|median|mode|pc|kpc)`, `d`,
	),
	roleParallax: patterns(`(parallax|plx|varpi)(value|cl|corr|corrected)?` + central),
	roleModulus: patterns(
		`(true)?(distancemodulus|distmod|dmod|mod|modulus|dm)[0o]?`+central+`|mm[0o]|mu[0o]`, `mm`,
	),
	roleExtinction: patterns(
		`(?:a|ext|extinction|extinctiona|absorption)(v|0|zero)`+central+`|(v)(?:band)?extinction|extinction`,
		`a(g)`+central, `a(k)targ`, `a(ks?)(?:wise)?`+central,
	),
	roleReddening: patterns(`(?:reddening)?ebv|reddening`, `ebv`+central, `e`+colours+central),
}

func patterns(expressions ...string) []*regexp.Regexp {
	compiled := make([]*regexp.Regexp, len(expressions))
	for i, expression := range expressions {
		compiled[i] = regexp.MustCompile(`^(?:` + expression + `)$`)
	}
	return compiled
}

// looseUCDs serve when no name fits at all.
var looseUCDs = map[role]string{roleRA: "pos.ecliptic.lon", roleDec: "pos.ecliptic.lat", roleReddening: "phot.color.excess"}

// bracketedUnit is one of the commonest units at the end of a name, as in "Distance (pc)".
var bracketedUnit = regexp.MustCompile(`(?i)^(.+?)[ _]*[(\[](deg|rad|k?pc|mas|arcsec|arcmin|mag|mag/k?pc)[)\]]$`)

// fold reduces a name to what tells it from others: not its case, nor a common unit in brackets.
func fold(name string) string {
	if match := bracketedUnit.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	return strings.ToLower(strings.Join(strings.Fields(name), "_"))
}

// stem is fold, less any unit that the name holds.
func stem(name string) string {
	name, _ = cutUnit(name)
	return fold(name)
}

// qualifier is the survey that a cross-match puts around a name, or the object that astropy puts before it.
var qualifier = regexp.MustCompile(`^(?:gaia_?(?:e?dr\d)?|e?dr\d|tic|starhorse|sh)_|_(?:gaia_?(?:e?dr\d)?|e?dr\d|starhorse|sh)$|^[a-z]\w*\.`)

// squeeze leaves the letters and digits of a name's stem: E(B-V), E_BV and ebv are all alike.
func squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, strings.TrimSuffix(qualifier.ReplaceAllString(stem(name), ""), "mag"))
}

// ucdOf is the first word of a column's UCD, and whether the column is the table's main one of its kind.
func ucdOf(c table.Column) (word string, main bool) {
	ucd := strings.ToLower(c.UCD)
	word, _, _ = strings.Cut(ucd, ";")
	if strings.Contains(ucd, "stat.") || strings.Contains(ucd, "pos.galactocentric") {
		return "", false // a bound, an error, or not as seen from the Sun
	}
	return strings.TrimSuffix(strings.TrimSuffix(word, ".trig"), ".gal"), strings.Contains(ucd, "meta.main")
}
