package catalog

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/suggest"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// family is the names that one survey or tradition gives to a quantity, the preferred one first.
// Columns of two families are rivals.
type family struct {
	survey string // ties an extinction to the distance that was derived with it
	names  []string
}

func one(names ...string) []family { return []family{{names: names}} }

// usualNames has the names of each role, as [fold] leaves them.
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

// usualUCDs has the first word of the UCD of each role. It serves when no name is a usual one.
var usualUCDs = map[role]string{
	roleL: "pos.galactic.lon", roleB: "pos.galactic.lat", roleRA: "pos.eq.ra", roleDec: "pos.eq.dec",
	roleDistance: "pos.distance", roleParallax: "pos.parallax", roleModulus: "phot.mag.distmod", roleExtinction: "phys.absorption",
}

// bands has the band that an extinction's name implies.
var bands = map[string]string{
	"azero_gspphot": "A0", "a0": "A0", "a_0": "A0",
	"av50": "V", "av": "V", "a_v": "V", "avnn": "V",
	"ag_gspphot": "G", "a_g_val": "G", "ag50": "G", "ag": "G", "a_g": "G",
}

// inParsecs has the distances whose unit is known from their catalog.
var inParsecs = []string{"distance_gspphot", "r_med_photogeo", "rpgeo", "r_med_geo", "rgeo", "r_est", "rest"}

// errorNames lists what the standard error of a column may be called.
func errorNames(name string) []string {
	names := []string{
		name + "_error", name + "_err", "e_" + name, name + "error", name + "err", "err_" + name, name + "_e",
		name + "_std", name + "_sigma", "sigma_" + name, "sig_" + name, name + "_unc", name + "_uncertainty",
	}
	if stem, unit, ok := cutUnitSuffix(name); ok {
		names = append(names, stem+"_error_"+unit, stem+"_err_"+unit)
		names = append(names, errorNames(stem)...)
	}
	return names
}

// boundNames lists what the lower and upper bounds of a column may be called.
func boundNames(name string) [][2]string {
	pairs := [][2]string{{"b_" + name, "B_" + name}}
	for _, ends := range [][2]string{{"_lower", "_upper"}, {"lower", "upper"}, {"_lo", "_hi"}, {"_low", "_high"}, {"16", "84"}, {"_16", "_84"}} {
		pairs = append(pairs, [2]string{name + ends[0], name + ends[1]})
	}
	for _, middle := range [][3]string{
		{"50", "16", "84"}, {"_val", "_percentile_lower", "_percentile_upper"}, {"_med_", "_lo_", "_hi_"}, {"_est", "_lo", "_hi"},
	} {
		if strings.Contains(name, middle[0]) {
			pairs = append(pairs, [2]string{strings.Replace(name, middle[0], middle[1], 1), strings.Replace(name, middle[0], middle[2], 1)})
		}
	}
	return pairs
}

// offsetNames lists what the errors of a column downwards and upwards may be called.
func offsetNames(name string) [][2]string {
	return [][2]string{
		{"e_" + name, "E_" + name}, {name + "_err_lower", name + "_err_upper"}, {name + "_error_lower", name + "_error_upper"},
		{name + "_err_lo", name + "_err_hi"}, {name + "_em", name + "_ep"}, {name + "_err2", name + "_err1"},
	}
}

// bracketedUnit is a unit at the end of a name, as in "Distance (pc)".
var bracketedUnit = regexp.MustCompile(`(?i)^(.+?)[ _]*[(\[](deg|rad|k?pc|mas|arcsec|arcmin|mag|mag/k?pc)[)\]]$`)

// fold reduces a name to what tells it from others: not its case, nor a unit in brackets.
func fold(name string) string {
	if match := bracketedUnit.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	return strings.ToLower(strings.Join(strings.Fields(name), "_"))
}

// columns finds the columns of a table by name.
type columns struct {
	table.Header
	byFolded map[string][]int
}

func indexColumns(h table.Header) columns {
	c := columns{Header: h, byFolded: make(map[string][]int, len(h.Columns))}
	for i, column := range h.Columns {
		folded := fold(column.Name)
		c.byFolded[folded] = append(c.byFolded[folded], i)
	}
	return c
}

// matches lists the columns of exactly that name, else those that differ from it in case alone.
// VizieR's b_X and B_X are opposite bounds, and never stand in for each other.
func (c columns) matches(name string) []int {
	alike := c.byFolded[fold(name)]
	exact := slices.DeleteFunc(slices.Clone(alike), func(i int) bool { return c.Columns[i].Name != name })
	if len(exact) > 0 {
		return exact
	}
	return slices.DeleteFunc(slices.Clone(alike), func(i int) bool {
		return strings.HasPrefix(fold(name), "b_") && c.Columns[i].Name[0] != name[0] && fold(name) != "b_deg"
	})
}

// find returns the index of the one column that a name stands for.
func (c columns) find(name string) (int, error) {
	switch found := c.matches(name); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fmt.Errorf("%q could be column %d (%q) or column %d (%q); write it exactly, or rename one of them",
			name, found[0]+1, c.Columns[found[0]].Name, found[1]+1, c.Columns[found[1]].Name)
	}
	if nearest := suggest.Nearest(name, c.Names()); nearest != "" {
		return 0, fmt.Errorf("there is no column %q; did you mean %q?", name, nearest)
	}
	return 0, fmt.Errorf("there is no column %q; %s", name, c.list())
}

// list names the columns in a message.
func (c columns) list() string {
	const most = 16
	quoted := make([]string, min(len(c.Columns), most))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.40q", c.Columns[i].Name)
	}
	text := "the columns are " + strings.Join(quoted, ", ")
	if more := len(c.Columns) - most; more > 0 {
		text += fmt.Sprintf(" and %d more, which 'dustmap inspect' lists", more)
	}
	return text
}
