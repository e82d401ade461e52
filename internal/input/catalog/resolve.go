package catalog

import (
	"context"
	"fmt"
	"maps"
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
	// forSightLines is forPositions, except that a table may lack distances altogether.
	forSightLines
)

// resolver makes a plan from a spec, the header of the first file and samples of rows. It goes on
// after a problem, so that one message names every setting that is needed.
type resolver struct {
	*plan
	table   columns
	sampler *sampler
	// squeezed has what [squeeze] leaves of the name of each column.
	squeezed []string
	// glance has the first cells of every column that may fill a role, once they are needed.
	glance map[string][]cell

	// named has the roles that the spec fills, and loose those found by a name that is not a usual one.
	named, loose map[role]bool
	// passedOver has the columns whose name fits a role, and which hold something else.
	passedOver map[role][]objection
	survey     string // that the extinction comes from
	// directionIsChecked tells that a second pair of angles confirms the first.
	directionIsChecked bool
	problems           []string
}

func newResolver(ctx context.Context, p *plan, f files, h table.Header) *resolver {
	squeezed := h.Names()
	for i, name := range squeezed {
		squeezed[i] = squeeze(name)
	}
	return &resolver{
		squeezed: squeezed, plan: p, table: indexColumns(h), sampler: &sampler{ctx: ctx, files: f},
		named: map[role]bool{}, loose: map[role]bool{}, passedOver: map[role][]objection{},
	}
}

// resolve settles the roles. With an error that settings can mend, it also returns what it found.
func resolve(ctx context.Context, f files, spec v1alpha1.Catalog, need purpose) (*plan, error) {
	first, err := f.open(ctx, f.list[0], table.Whole(f.list[0]))
	if err != nil {
		return nil, err
	}
	defer first.in.Close()
	r := newResolver(ctx, newPlan(spec, need, first.Header()), f, first.Header())
	if text, ok := first.Reader.(table.Unsealed); ok && text.EndsAbruptly() {
		r.note("%s does not end with a line break; make sure that it is not cut short", first.name)
	}
	for _, stage := range []func(){r.takeNamed, r.findRoles, r.checkBinding, r.rehearse} {
		if stage(); r.sampler.err != nil {
			return nil, r.sampler.err
		}
		if len(r.problems) > 0 {
			return r.plan, fault.Inputf("%s: %s", first.name, strings.Join(r.problems, ". Also, "))
		}
	}
	return r.plan, nil
}

func (r *resolver) problem(format string, args ...any) {
	r.problems = appendNew(r.problems, format, args...)
}

// doubt stops the reading of a role that was only found, and warns of one that was named.
func (r *resolver) doubt(of role, format string, args ...any) {
	if r.named[of] {
		r.warn(format, args...)
	} else {
		r.problem(format, args...)
	}
}

func (r *resolver) takeNamed() {
	named := r.spec.Columns.ByRole()
	for _, setting := range slices.Sorted(maps.Keys(named)) {
		of := role(setting)
		if c, err := r.table.find(string(named[setting])); err != nil {
			r.problem("catalog.columns.%s: %v", of.setting(), err)
		} else if r.need == forStars || isOfPosition(of) {
			r.columns[of], r.named[of] = c.Name, true
		}
	}
}

func isOfPosition(of role) bool {
	return slices.Contains(slices.Concat(angles, axes, distanceSources), of.quantity())
}

func (r *resolver) findRoles() {
	if r.need == forStars {
		r.findMeasurements()
	}
	r.findUnitColumns()
	r.findPosition()
	if r.need == forStars {
		r.findID()
		r.choose(roleTrueExtinction, r.usual(roleTrueExtinction))
		r.choose(roleTrueDensity, r.usual(roleTrueDensity))
		r.settleDensityUnit()
	}
	for _, of := range slices.Sorted(maps.Keys(r.columns)) {
		if r.loose[of] {
			r.correct("%s from %s", of, r.columns[of])
		}
	}
}

// checkBinding finds the faults that show once the columns are selected, and the settings that do nothing.
func (r *resolver) checkBinding() {
	if _, err := r.bind(r.header); err != nil {
		r.problem("%v", err)
		return
	}
	for _, setting := range slices.Sorted(maps.Keys(r.spec.Units)) {
		of := role(strings.Replace(setting, "cartesian", string(roleX), 1))
		given, err := parseScale(of, string(r.spec.Units[setting]))
		switch {
		case err != nil:
			r.problem("catalog.units.%s is %q, %v", setting, r.spec.Units[setting], err)
		case r.has(of):
			if used, _ := r.scaleOf(of, r.column(of).Column); used != given {
				r.warn("column %q states the unit %q, so catalog.units.%s has no effect", r.columns[of], statedUnit(r.column(of).Column), setting)
			}
		case r.fallback[of] == "" && (r.need == forStars || isOfPosition(of)):
			r.warn("no column is read as %s, so catalog.units.%[1]s has no effect", setting)
		}
	}
	if r.spec.ParallaxZeroPoint != nil && !r.has(roleParallax) && r.fallback == nil {
		r.warn("no parallax is read, so catalog.parallaxZeroPoint has no effect")
	}
	if r.spec.ReddeningFactor != nil && !r.has(roleReddening) && r.need == forStars {
		r.warn("no reddening is read, so catalog.reddeningFactor has no effect; to scale a column, set catalog.columns.reddening")
	}
}

// column is the column that fills a role.
func (r *resolver) column(of role) column {
	c, _ := r.table.first(r.columns[of])
	return c
}

// lacksUnit tells whether nothing but its values can show the unit of a role's column.
func (r *resolver) lacksUnit(of role) bool { return r.columnLacksUnit(of, r.column(of)) }

func (r *resolver) columnLacksUnit(of role, c column) bool {
	s, err := r.scaleOf(of, c.Column)
	_, byRow := r.unitColumn(of, c, r.table)
	return s == scale{} && err == nil && !byRow
}

// sample returns the first rows that have all the fields.
func (r *resolver) sample(bind func(*binder) []field) [][]float64 {
	return r.sampler.rows(r.plan, fewRows, bind)
}

// sampleBare is sample for the numbers of columns as they stand.
func (r *resolver) sampleBare(names ...string) [][]float64 {
	return r.sampler.rows(r.plan, sampleRows, func(b *binder) []field { return b.bare(names...) })
}

// cells returns the first cells of a column that is named, or whose name fits a role.
func (r *resolver) cells(name string) []cell {
	if r.glance == nil {
		var names []string
		for _, c := range r.table.all {
			if r.mayFillARole(c) || slices.Contains(slices.Collect(maps.Values(r.columns)), c.Name) {
				names = append(names, c.Name)
			}
		}
		r.glance = r.sampler.cells(names)
	}
	return r.glance[name]
}

// numbers is cells for those that hold a number.
func (r *resolver) numbers(name string) (numbers []float64) {
	for _, c := range r.cells(name) {
		if !isMissing(c.number, twoNines) {
			numbers = append(numbers, c.number)
		}
	}
	return numbers
}

func quoted(names []string, conjunction string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = fmt.Sprintf("%q", name)
	}
	return strings.Join(texts, " "+conjunction+" ")
}
