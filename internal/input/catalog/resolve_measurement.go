package catalog

import "slices"

func (r *resolver) findMeasurements() {
	named := r.has(roleExtinction)
	if r.detect(roleExtinction) {
		r.band = bands[fold(r.columns[roleExtinction])]
		if !named {
			r.note("extinctions are from column %q", r.columns[roleExtinction])
		}
	} else if !r.has(roleDensity) {
		r.problem("no column has a usual name for extinction; set catalog.columns.extinction (%s)", r.table.list())
	}
	for _, quantity := range []role{roleExtinction, roleDensity} {
		if r.has(quantity) && !r.findUncertainty(quantity) {
			r.warn("column %q has no error beside it, so its errors are taken as zero; if it has one, set catalog.columns.%s",
				r.columns[quantity], quantity.stdErr())
		}
	}
}

// findUncertainty looks for the error or the bounds of a quantity, by the name of its column.
func (r *resolver) findUncertainty(of role) bool {
	if r.has(of.stdErr()) || r.has(of.lower()) {
		return true
	}
	name := fold(r.columns[of])
	if r.findPair(of, offsetNames(name)) {
		r.offsets[of] = true
		return true
	}
	for _, errorName := range errorNames(name) {
		if found := r.table.matches(errorName); len(found) > 0 {
			r.columns[of.stdErr()] = r.table.Columns[found[0]].Name
			return true
		}
	}
	return r.findPair(of, boundNames(name))
}

func (r *resolver) findPair(of role, pairs [][2]string) bool {
	for _, pair := range pairs {
		lower, upper := r.withPrefix(pair[0], pair[1]), r.withPrefix(pair[1], pair[0])
		if lower != "" && upper != "" {
			r.columns[of.lower()], r.columns[of.upper()] = lower, upper
			return true
		}
	}
	return false
}

// withPrefix finds a column in any case, except that its first letter must be as given where that
// is all that tells it from its twin.
func (r *resolver) withPrefix(name, twin string) string {
	for _, i := range r.table.byFolded[fold(name)] {
		if found := r.table.Columns[i].Name; fold(name) != fold(twin) || found[0] == name[0] {
			return found
		}
	}
	return ""
}

// settleOffsets tells bounds from errors downwards and upwards: bounds have the value between them.
func (r *resolver) settleOffsets(of role) {
	if !r.has(of) || !r.has(of.lower()) {
		return
	}
	lower, upper := r.columns[of.lower()], r.columns[of.upper()]
	if slices.ContainsFunc(offsetNames(fold(r.columns[of])), func(pair [2]string) bool { return fold(pair[0]) == fold(lower) }) {
		r.offsets[of] = true
	} else {
		rows := r.sample(lower, r.columns[of], upper)
		outside := slices.DeleteFunc(slices.Clone(rows), func(row []float64) bool {
			return min(row[0], row[2]) <= row[1] && row[1] <= max(row[0], row[2])
		})
		r.offsets[of] = 2*len(outside) > len(rows)
	}
	if r.offsets[of] {
		r.note("columns %q and %q are errors downwards and upwards, not bounds", lower, upper)
	}
}
