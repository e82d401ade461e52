package catalog

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// candidate is a column that may fill a role.
type candidate struct {
	column
	survey string
	// loose tells that its name is not a usual one.
	loose bool
}

// mayFillARole goes by a column's name and UCD alone.
func (r *resolver) mayFillARole(c column) bool {
	folded, squeezed := fold(c.Name), r.squeezed[c.index]
	ucd, _ := ucdOf(c.Column)
	for of, families := range usualNames {
		if ucd != "" && ucd == usualUCDs[of] || slices.ContainsFunc(families, func(f family) bool { return slices.Contains(f.names, folded) }) {
			return true
		}
	}
	for of, spellings := range looseNames {
		if ucd != "" && ucd == looseUCDs[of] || slices.ContainsFunc(spellings, func(p *regexp.Regexp) bool { return p.MatchString(squeezed) }) {
			return true
		}
	}
	return false
}

// usual lists the best column of each family of usual names, else the columns with the role's UCD.
func (r *resolver) usual(of role) (found []candidate) {
	if name := ticNames[of]; name != "" && r.isTIC() {
		if found = r.plausible(of, r.table.matches(name), candidate{loose: true}); len(found) > 0 {
			return found
		}
	}
	for _, f := range usualNames[of] {
		for _, name := range f.names {
			if best := r.plausible(of, r.table.matches(name), candidate{survey: f.survey}); len(best) > 0 {
				found = append(found, best...)
				break
			}
		}
	}
	if len(found) > 0 {
		return found
	}
	return r.plausible(of, r.withUCD(of, usualUCDs[of]), candidate{})
}

func (r *resolver) isTIC() bool {
	for _, name := range ticNames {
		if !r.table.hasAny(name) {
			return false
		}
	}
	return true
}

// loosely lists the columns of the first loose spelling that any has.
func (r *resolver) loosely(of role) []candidate {
	for _, spelling := range looseNames[of] {
		alike := slices.DeleteFunc(slices.Clone(r.table.all), func(c column) bool { return !spelling.MatchString(r.squeezed[c.index]) || r.isErrorOfAnother(c) })
		if found := r.plausible(of, alike, candidate{loose: true}); len(found) > 0 {
			return found
		}
	}
	alike := r.withUCD(of, looseUCDs[of])
	if part := map[role]string{roleRA: ".lon", roleDec: ".lat"}[of]; part != "" && len(alike) == 0 { // as astropy names an ecliptic's
		alike = slices.DeleteFunc(slices.Clone(r.table.all), func(c column) bool { return c.Frame == "" || !strings.HasSuffix(c.Name, part) })
	}
	return r.plausible(of, alike, candidate{loose: true})
}

// candidates is usual, or loosely if that finds none.
func (r *resolver) candidates(of role) []candidate {
	if found := r.usual(of); len(found) > 0 {
		return found
	}
	return r.loosely(of)
}

// isErrorOfAnother tells e_B-V, the error of a colour, from E_B-V, its excess.
func (r *resolver) isErrorOfAnother(c column) bool {
	rest, ok := strings.CutPrefix(fold(c.Name), "e_")
	return ok && r.table.hasAny(rest, rest+"mag")
}

// withUCD lists the columns of a UCD, or only the main one.
func (r *resolver) withUCD(of role, wanted string) (found []column) {
	for _, c := range r.table.all {
		ucd, main := ucdOf(c.Column)
		if of == roleDistance && fold(c.Name) == "d" && statedUnit(c.Column) != "" {
			ucd = wanted // too short a name to trust without a unit
		}
		if wanted == "" || ucd != wanted {
			continue
		}
		if main {
			return []column{c}
		}
		found = append(found, c)
	}
	return found
}

// plausible makes candidates like the model from those columns that nothing speaks against.
func (r *resolver) plausible(of role, columns []column, model candidate) (found []candidate) {
	for _, model.column = range columns {
		if o := r.objectionTo(of, model); o.reason == "" {
			found = append(found, model)
		} else {
			r.passOver(of, model, o)
		}
	}
	return found
}

func (r *resolver) passOver(of role, c candidate, o objection) {
	o.column, o.corrects = c.Name, o.corrects && !c.loose
	if !slices.ContainsFunc(r.passedOver[of], func(earlier objection) bool { return earlier.column == c.Name }) {
		r.passedOver[of] = append(r.passedOver[of], o)
	}
}

// explain notes the columns that were passed over for these roles.
func (r *resolver) explain(roles ...role) {
	for _, of := range roles {
		for _, o := range r.passedOver[of] {
			if r.note("%s", o.sentence(of)); o.corrects {
				r.correct("%s not from %s", of, o.column)
			}
		}
	}
}

// whyNone ends a message that no column fills any of these roles.
func (r *resolver) whyNone(roles ...role) string {
	var reasons []string
	for _, of := range roles {
		for _, o := range r.passedOver[of] {
			reasons = append(reasons, o.sentence(of))
		}
	}
	return strings.Join(append(reasons, r.table.list()), "; ")
}

// choose fills a role, unless it is named, with the first candidate, and tells whether it is filled.
// Rivals that differ from the first are a problem.
func (r *resolver) choose(of role, candidates []candidate) bool {
	if r.has(of) || len(candidates) == 0 {
		return r.has(of)
	}
	if at := slices.IndexFunc(candidates, func(c candidate) bool { return c.survey != "" && c.survey == r.survey }); at >= 0 {
		candidates = candidates[at : at+1]
	}
	best := candidates[0]
	r.columns[of], r.loose[of] = best.Name, best.loose
	if slices.ContainsFunc(candidates[1:], func(rival candidate) bool { return !r.agree(of, best, rival) }) {
		var names []string
		for _, c := range candidates {
			names = append(names, c.Name)
		}
		r.problem("the %s could be column %s; set catalog.columns.%s to one of them", of, quoted(names, "or"), of.setting())
	}
	if of == roleExtinction {
		r.survey = best.survey
	}
	return true
}

// agree tells whether two columns hold the same values: to single precision, or to rounding if they
// are only two spellings, which may be in two units.
func (r *resolver) agree(of role, a, b candidate) bool {
	rows, tolerance := r.sampleBare(a.Name, b.Name), 1e-6
	if a.loose {
		rows, tolerance = r.sample(func(in *binder) []field { return []field{in.value(of, a.Name), in.value(of, b.Name)} }), 1e-3
	}
	return a.Name != b.Name && len(rows) > 0 &&
		!slices.ContainsFunc(rows, func(row []float64) bool { return math.Abs(row[0]-row[1]) > tolerance*math.Abs(row[0]) })
}
