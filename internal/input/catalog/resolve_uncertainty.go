package catalog

import "slices"

// uncertainty is the columns that hold the error of a quantity.
type uncertainty struct {
	stdErr, lower, upper string
	// offsets tells that lower and upper are named like errors downwards and upwards.
	offsets bool
	// loose tells that the names are not usual ones.
	loose bool
}

// findUncertainty settles the error or the bounds of a quantity, and tells whether it has any.
func (r *resolver) findUncertainty(of role) bool {
	if !r.has(of.stdErr()) && !r.has(of.lower()) {
		u := r.table.uncertaintyOf(r.columns[of])
		u.fill(of, r.columns)
		if r.offsets[of] = u.offsets; u.loose {
			r.loose[of.stdErr()], r.loose[of.lower()] = true, true
		}
	} else {
		lower := fold(r.columns[of.lower()])
		r.offsets[of] = slices.ContainsFunc(offsetNames(fold(r.columns[of])), func(p pair) bool { return fold(p[0]) == lower })
	}
	if r.has(of.lower()) {
		r.settleOffsets(of)
	}
	return r.has(of.stdErr()) || r.has(of.lower())
}

func (u uncertainty) fill(of role, columns map[role]string) {
	if u.stdErr != "" {
		columns[of.stdErr()] = u.stdErr
	} else if u.lower != "" {
		columns[of.lower()], columns[of.upper()] = u.lower, u.upper
	}
}

// uncertaintyOf goes by the name of a column.
func (c columns) uncertaintyOf(name string) uncertainty {
	folded, bare := fold(name), stem(name)
	if u, ok := findPair(c.byFolded, []pair{caseTwins("e_", folded)}); ok {
		u.offsets, u.loose = true, true
		return u
	}
	if u, ok := findPair(c.byFolded, offsetNames(folded)); ok {
		u.offsets = true
		return u
	}
	if found, ok := c.first(errorNames(folded)...); ok {
		return uncertainty{stdErr: found.Name}
	}
	if u, ok := findPair(c.byFolded, boundNames(folded)); ok {
		return u
	}
	if u, ok := findPair(c.byStem, looseOffsetNames(bare)); ok {
		u.offsets, u.loose = true, true
		return u
	}
	for _, errorName := range looseErrorNames(bare) {
		if found := append(slices.Clone(c.byStem[errorName]), c.elements(errorName)...); len(found) > 0 {
			return uncertainty{stdErr: found[0].Name, loose: true}
		}
	}
	if vector := elementName.FindStringSubmatch(name); vector != nil {
		if u := c.uncertaintyOf(vector[1]); u.stdErr != "" {
			return uncertainty{stdErr: u.stdErr + "[" + vector[2] + "]", loose: true}
		}
	}
	u, _ := findPair(c.byStem, append(looseBoundNames(bare), caseTwins("b_", bare)))
	u.loose = true
	return u
}

func findPair(index map[string][]column, pairs []pair) (uncertainty, bool) {
	for _, p := range pairs {
		if lower, upper := oneOfPair(index, p[0], p[1]), oneOfPair(index, p[1], p[0]); lower != "" && upper != "" {
			return uncertainty{lower: lower, upper: upper}, true
		}
	}
	return uncertainty{}, false
}

// oneOfPair finds a column in any case, except that its first letter must be as given where that
// is all that tells it from its twin.
func oneOfPair(index map[string][]column, name, twin string) string {
	for _, c := range index[fold(name)] {
		if fold(name) != fold(twin) || c.Name[0] == name[0] {
			return c.Name
		}
	}
	return ""
}

// settleOffsets tells bounds from errors downwards and upwards: bounds have the value between them.
// Names that say errors are overruled only by nearly every row.
func (r *resolver) settleOffsets(of role) {
	lower, upper, byName := r.columns[of.lower()], r.columns[of.upper()], r.offsets[of]
	if s, _ := r.scaleOf(of.lower(), r.column(of.lower()).Column); s.relative {
		r.offsets[of] = true
		return
	}
	if !r.has(of) { // the error of a distance beside cartesian columns
		return
	}
	rows := r.sample(func(b *binder) []field {
		value := b.value(of, r.columns[of])
		return []field{b.uncertainty(of.lower(), lower, value, false), value, b.uncertainty(of.upper(), upper, value, false)}
	})
	between := shareOf(rows, func(row []float64) bool { return min(row[0], row[2]) <= row[1] && row[1] <= max(row[0], row[2]) })
	switch {
	case byName && len(rows) >= 3 && between > 0.95:
		r.offsets[of] = false
		r.note("columns %q and %q are bounds, since the values lie between them", lower, upper)
		r.correct("%s bounds", of)
	case byName || between < 0.5:
		r.offsets[of] = true
		r.note("columns %q and %q are errors downwards and upwards, not bounds", lower, upper)
		if !byName && of != roleExtinction && of != roleDistance {
			r.correct("%s offsets", of)
		}
	}
}
