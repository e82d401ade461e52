package catalog

import (
	"slices"
	"strings"
)

// errorNames lists what the standard error of a column may be called.
func errorNames(name string) []string {
	names := []string{
		name + "_error", name + "_err", "e_" + name, name + "error", name + "err", "err_" + name, name + "_e",
		name + "_std", name + "_sigma", "sigma_" + name, "sig_" + name, name + "_unc", name + "_uncertainty",
	}
	if stem, unit := cutUnit(name); firstSuffixes.MatchString(name) && unit != "" {
		names = append(names, stem+"_error_"+unit, stem+"_err_"+unit)
		names = append(names, errorNames(stem)...)
	}
	return names
}

// looseErrorNames adds to errorNames, and is for a name without its unit.
func looseErrorNames(name string) []string {
	names := append(errorNames(name), "e"+name, "error_"+name, "delta_"+name, "sig"+name, "unc_"+name, name+"_sig", name+"_sd")
	for _, value := range []string{"_est", "_value", "_mean", "_val"} {
		if strings.Contains(name, value) {
			for _, width := range []string{"_err", "_error", "_std"} {
				names = append(names, strings.Replace(name, value, width, 1))
			}
		}
	}
	return names
}

// pair is the names of two columns: the lower and the upper.
type pair [2]string

func suffixed(name string, ends ...pair) []pair {
	pairs := make([]pair, len(ends))
	for i, end := range ends {
		pairs[i] = pair{name + end[0], name + end[1]}
	}
	return pairs
}

// replaced makes pairs from a name that holds the first of three words, by putting the others in its place.
func replaced(name string, words ...[3]string) (pairs []pair) {
	for _, w := range words {
		if strings.Contains(name, w[0]) {
			pairs = append(pairs, pair{strings.Replace(name, w[0], w[1], 1), strings.Replace(name, w[0], w[2], 1)})
		}
	}
	return pairs
}

// boundNames lists what the lower and upper bounds of a column may be called.
func boundNames(name string) []pair {
	pairs := append([]pair{{"b_" + name, "B_" + name}},
		suffixed(name, pair{"_lower", "_upper"}, pair{"lower", "upper"}, pair{"_lo", "_hi"}, pair{"_low", "_high"}, pair{"16", "84"}, pair{"_16", "_84"})...)
	return append(pairs, replaced(name,
		[3]string{"50", "16", "84"}, [3]string{"_val", "_percentile_lower", "_percentile_upper"},
		[3]string{"_med_", "_lo_", "_hi_"}, [3]string{"_est", "_lo", "_hi"})...)
}

// offsetNames lists what the errors of a column downwards and upwards may be called.
func offsetNames(name string) []pair {
	return append([]pair{{"e_" + name, "E_" + name}}, suffixed(name,
		pair{"_err_lower", "_err_upper"}, pair{"_error_lower", "_error_upper"}, pair{"_err_lo", "_err_hi"}, pair{"_em", "_ep"}, pair{"_err2", "_err1"})...)
}

// looseOffsetNames adds to offsetNames.
func looseOffsetNames(name string) []pair {
	pairs := append(offsetNames(name), pair{"eneg_" + name, "epos_" + name}, pair{"e-" + name, "e+" + name})
	for _, ends := range []pair{
		{"m", "p"}, {"minus", "plus"}, {"neg", "pos"}, {"low", "high"}, {"low", "up"}, {"lo", "up"}, {"lo", "hi"}, {"down", "up"}, {"l", "u"}, {"l", "h"}, {"2", "1"},
	} {
		for _, form := range []string{name + "_err_%", name + "_err%", name + "err%", name + "_error_%", name + "_%_err", name + "_%err", "e_" + name + "_%"} {
			pairs = append(pairs, pair{strings.Replace(form, "%", ends[0], 1), strings.Replace(form, "%", ends[1], 1)})
		}
	}
	return append(pairs, pair{name + "_minus", name + "_plus"})
}

// looseBoundNames adds to boundNames.
func looseBoundNames(name string) []pair {
	pairs := append(boundNames(name), suffixed(name, pair{"_p16", "_p84"}, pair{"_low", "_up"}, pair{"_lo", "_up"}, pair{"_l", "_u"})...)
	return append(pairs, replaced(name, [3]string{"_median", "_16", "_84"}, [3]string{"_med", "_low", "_up"}, [3]string{"mode", "16", "84"})...)
}

// caseTwins is how VizieR's FITS files, whose names must differ in more than case, write b_X and B_X.
func caseTwins(prefix, name string) pair { return pair{prefix + name, prefix + name + "_lc"} }

// limitNames lists what the column may be called that marks another's values as limits.
func limitNames(name string) []string {
	return []string{"l_" + name, name + "_lim", name + "_limit", name + "_ul", name + "_uplim", name + "_is_limit"}
}

// unitColumn finds a column that gives the unit of a distance row by row, as SIMBAD's does.
func (p *plan) unitColumn(of role, c column, in columns) (column, bool) {
	if s, _ := p.scaleOf(of, c.Column); of != roleDistance || (s != scale{} && (p.spec.DistanceUnit == "" || statedUnit(c.Column) != "")) {
		return column{}, false
	}
	group, _, _ := strings.Cut(c.Name, "_")
	names := []string{c.Name + "_unit", c.Name + "_units", c.Name + "unit", "unit_" + c.Name, "x_" + c.Name, group + "_unit", "unit"}
	return in.first(slices.DeleteFunc(names, func(name string) bool { return !p.holdsLengthUnits[fold(name)] })...)
}

// findUnitColumns looks into the columns that are named like units, since a name such as "unit" proves nothing.
func (r *resolver) findUnitColumns() {
	var names []string
	for _, c := range r.table.all {
		rest, isOfAnother := strings.CutPrefix(c.Name, "x_")
		if strings.Contains(fold(c.Name), "unit") || isOfAnother && r.table.hasAny(rest) {
			names = append(names, c.Name)
		}
	}
	if names == nil {
		return
	}
	r.holdsLengthUnits = map[string]bool{}
	for name, cells := range r.sampler.cells(names) {
		r.holdsLengthUnits[fold(name)] = slices.ContainsFunc(cells, func(c cell) bool {
			_, err := parseScale(roleDistance, c.text)
			return err == nil
		})
	}
}
