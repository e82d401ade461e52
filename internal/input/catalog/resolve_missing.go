package catalog

import (
	"slices"
	"strings"
)

// settlePlaceholder looks for a number that a quantity's column holds in place of a value.
func (r *resolver) settlePlaceholder(of role) {
	isEvident := func(v float64) bool { return v <= 0 } // as a distance or a parallax
	if of.kind() == magnitudes {
		isEvident = isMissingMagnitude
	}
	r.takePlaceholder(of, slices.DeleteFunc(r.numbers(r.columns[of]), isEvident), 3)
}

// settleErrorPlaceholder does the same for the error of a magnitude, which may otherwise be constant.
func (r *resolver) settleErrorPlaceholder(of role) {
	var values []float64
	for _, row := range r.sample(func(b *binder) []field { return b.bare(r.columns[of]) }) {
		if !isMissingMagnitude(row[0]) {
			values = append(values, row[0])
		}
	}
	r.takePlaceholder(of, values, 2)
}

// takePlaceholder judges values only if at least so many of them differ.
func (r *resolver) takePlaceholder(of role, values []float64, leastDistinct int) {
	if placeholder, ok := placeholderAmong(values, leastDistinct); ok {
		r.placeholders[of] = placeholder
		r.note("%g in column %q is taken to mean no value", float32(placeholder), r.columns[of])
		r.correct("%s placeholder %g", of, float32(placeholder))
	}
}

// settleLimitFlag looks for limits in a column of flags, whose name alone does not say what they mean.
func (r *resolver) settleLimitFlag(of role) {
	name := r.columns[of]
	flag, ok := r.table.first("f_"+name, name+"_flag", name+"flag", "flag_"+name, "n_"+name, "lim_"+name)
	if ok && slices.ContainsFunc(r.sampler.cells([]string{flag.Name})[flag.Name], func(c cell) bool { return strings.ContainsAny(c.text, limitSigns) }) {
		r.limitFlag = flag.Name
	}
}
