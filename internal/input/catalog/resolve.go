package catalog

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// purpose is what a catalog is read for.
type purpose int

const (
	forStars purpose = iota
	forPositions
)

// resolver makes a plan from a spec, the header of the first file and a sample of rows. It goes on
// after a problem, so that one message names every setting that is needed.
type resolver struct {
	*plan
	table    columns
	sample   func(names ...string) [][]float64
	survey   string // that the extinction comes from
	problems []string
}

// resolve settles the roles. With an error that settings can mend, it also returns what it found.
func resolve(ctx context.Context, f files, spec v1alpha1.Catalog, need purpose) (*plan, error) {
	first, err := f.open(ctx, f.list[0], table.Whole(f.list[0]))
	if err != nil {
		return nil, err
	}
	defer first.in.Close()
	sampler := &sampler{files: f}
	r := &resolver{
		plan: &plan{
			header: first.Header(), columns: map[role]string{}, offsets: map[role]bool{},
			unit: spec.DistanceUnit, unitIsSet: spec.DistanceUnit != "",
		},
		table:  indexColumns(first.Header()),
		sample: func(names ...string) [][]float64 { return sampler.rows(ctx, names) },
	}
	if text, ok := first.Reader.(table.Unsealed); ok && text.EndsAbruptly() {
		r.note("%s does not end with a line break; make sure that it is not cut short", first.name)
	}
	if r.takeNamed(spec.Columns); len(r.problems) == 0 {
		r.findRoles(spec, need)
	}
	switch {
	case sampler.err != nil:
		return nil, sampler.err
	case len(r.problems) > 0:
		return r.plan, fault.Inputf("%s: %s", first.name, strings.Join(r.problems, ". Also, "))
	}
	if _, err := r.bind(first.Header()); err != nil {
		return r.plan, first.blame(err)
	}
	return r.plan, nil
}

func (r *resolver) findRoles(spec v1alpha1.Catalog, need purpose) {
	if need == forPositions {
		delete(r.columns, roleID)
		r.findPosition()
		return
	}
	r.cuts = spec.Cuts
	r.findMeasurements()
	r.findPosition()
	for _, optional := range []role{roleID, roleTrueExtinction, roleTrueDensity} {
		r.detect(optional)
	}
	for _, source := range distanceSources {
		if r.has(source) {
			r.findUncertainty(source)
		}
	}
	r.settleOffsets(roleExtinction)
	r.settleOffsets(roleDistance)
	if r.unit == "" && (r.has(roleDensity) || r.has(roleTrueDensity)) && len(r.problems) == 0 {
		r.settleDensityUnit()
	}
}

func (r *resolver) problem(format string, args ...any) {
	r.problems = append(r.problems, fmt.Sprintf(format, args...))
}

func (r *resolver) takeNamed(columns v1alpha1.Columns) {
	named := columns.ByRole()
	for _, setting := range slices.Sorted(maps.Keys(named)) {
		i, err := r.table.find(string(named[setting]))
		if err == nil {
			r.columns[role(setting)] = r.table.Columns[i].Name
			continue
		}
		if slices.Contains(axes, role(setting)) {
			setting = "cartesian"
		}
		r.problem("catalog.columns.%s: %v", setting, err)
	}
}

// column is the column that fills a role.
func (r *resolver) column(of role) table.Column {
	return r.table.Columns[r.table.matches(r.columns[of])[0]]
}

// candidate is a column that may fill a role.
type candidate struct {
	table.Column
	survey string
}

// candidates lists the best column of each family of usual names, else the columns with the role's UCD.
func (r *resolver) candidates(of role) []candidate {
	var found []candidate
	for _, f := range usualNames[of] {
		if at := slices.IndexFunc(f.names, func(name string) bool { return len(r.usable(of, name)) > 0 }); at >= 0 {
			for _, column := range r.usable(of, f.names[at]) {
				found = append(found, candidate{column, f.survey})
			}
		}
	}
	if len(found) > 0 || usualUCDs[of] == "" {
		return found
	}
	for _, column := range r.table.Columns {
		ucd, main := ucdOf(column)
		if of == roleDistance && fold(column.Name) == "d" && lengths[unitOf(column)] != 0 {
			ucd = usualUCDs[of] // too short a name to trust without a unit
		}
		if ucd == usualUCDs[of] && main {
			return []candidate{{Column: column}}
		} else if ucd == usualUCDs[of] {
			found = append(found, candidate{Column: column})
		}
	}
	return found
}

// usable lists the columns of a usual name, except those that say they are something else, such as
// a B magnitude where a latitude is sought.
func (r *resolver) usable(of role, name string) []table.Column {
	var usable []table.Column
	for _, i := range r.table.matches(name) {
		column := r.table.Columns[i]
		unit := unitOf(column)
		switch of {
		case roleL, roleB:
			if magnitudes[unit] != 0 || strings.Contains(unit, "sun") || strings.Contains(unit, "sol") {
				continue
			}
		case roleDistance, roleX, roleY, roleZ:
			if isAngle(column) || (unit != "" && lengths[unit] == 0) {
				continue
			}
		}
		usable = append(usable, column)
	}
	return usable
}

// detect fills a role, if it is not named, from its candidates, and tells whether it is filled.
func (r *resolver) detect(of role) bool { return r.has(of) || r.choose(of, r.candidates(of)) }

// choose fills a role with the first candidate. Rivals that differ from it are a problem.
func (r *resolver) choose(of role, candidates []candidate) bool {
	if len(candidates) == 0 {
		return false
	}
	if at := slices.IndexFunc(candidates, func(c candidate) bool { return c.survey != "" && c.survey == r.survey }); at >= 0 {
		candidates = candidates[at : at+1]
	}
	best := candidates[0]
	r.columns[of] = best.Name
	if slices.ContainsFunc(candidates[1:], func(rival candidate) bool { return !r.agree(best.Name, rival.Name) }) {
		var names []string
		for _, c := range candidates {
			names = append(names, fmt.Sprintf("%q", c.Name))
		}
		r.problem("the %s could be column %s; set catalog.columns.%s to one of them", of, strings.Join(names, " or "), of)
	}
	if of == roleExtinction {
		r.survey = best.survey
	}
	return true
}

// agree tells whether two columns hold the same values, to single precision.
func (r *resolver) agree(a, b string) bool {
	rows := r.sample(a, b)
	return a != b && len(rows) > 0 &&
		!slices.ContainsFunc(rows, func(row []float64) bool { return math.Abs(row[0]-row[1]) > 1e-6*math.Abs(row[0]) })
}
