package catalog

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// plan says how to read the stars of a catalog. It refers to columns by name, so that it serves
// every file, whatever the order of its columns.
type plan struct {
	spec    v1alpha1.Catalog
	need    purpose
	header  table.Header // of the first file
	columns map[role]string
	// fallback has the parallax, and its uncertainty, for the rows that lack a distance.
	fallback map[role]string
	// isDistant tells that the rows have directions alone, and are taken to be behind all dust.
	isDistant bool
	// offsets has the quantities whose lower and upper columns are errors downwards and upwards,
	// rather than bounds.
	offsets map[role]bool
	// placeholders has the number that a role's column holds for no value, where only its use shows that.
	placeholders map[role]float64
	// limitFlag is a column of flags that was seen to mark some extinctions or reddenings as limits.
	limitFlag string

	// proven has the units that the values show, whatever their columns state.
	proven map[role]string
	// holdsLengthUnits has the columns whose cells are units of length, as [fold] leaves their names.
	holdsLengthUnits map[string]bool
	// unit is that of lengths whose column states none.
	unit v1alpha1.DistanceUnit
	// unitIsInferred tells that the unit was found from values, and witness by which column, if any.
	unitIsInferred bool
	witness        string

	reddeningFactor float64
	band            string

	notes, warnings, corrections []string
}

func newPlan(spec v1alpha1.Catalog, need purpose, h table.Header) *plan {
	return &plan{
		spec: spec, need: need, header: h, unit: spec.DistanceUnit,
		columns: map[role]string{}, offsets: map[role]bool{}, placeholders: map[role]float64{}, proven: map[role]string{},
	}
}

func (p *plan) has(r role) bool { return p.columns[r] != "" }

// names lists the columns of those roles that are filled.
func (p *plan) names(roles ...role) []string {
	var names []string
	for _, of := range roles {
		if p.has(of) {
			names = append(names, p.columns[of])
		}
	}
	return names
}

// holdsStars tells whether the roles that the purpose needs have columns, even if settings are lacking.
func (p *plan) holdsStars() bool {
	placed := p.has(roleX) || p.isDistant || (len(p.names(angles...)) > 0 && len(p.names(distanceSources...)) > 0)
	return placed && (p.need != forStars || len(p.names(measurements...)) > 0)
}

func appendNew(list []string, format string, args ...any) []string {
	if text := fmt.Sprintf(format, args...); !slices.Contains(list, text) {
		return append(list, text)
	}
	return list
}

func (p *plan) note(format string, args ...any) { p.notes = appendNew(p.notes, format, args...) }

func (p *plan) warn(format string, args ...any) { p.warnings = appendNew(p.warnings, format, args...) }

// correct records one of the [star.Description.Corrections]. They enter fingerprints, so a change in
// their wording makes stored maps out of date.
func (p *plan) correct(format string, args ...any) {
	p.corrections = appendNew(p.corrections, format, args...)
}

func (p *plan) describe() star.Description {
	d := star.Description{
		Dims: 3, Format: p.header.Format, Columns: map[string]string{}, DistanceUnit: string(p.unit), Band: p.band,
		HasIDs: p.has(roleID), Notes: p.notes, Warnings: p.warnings, Corrections: slices.Sorted(slices.Values(p.corrections)),
	}
	for _, of := range slices.Sorted(maps.Keys(p.offsets)) {
		if p.offsets[of] && p.has(of) {
			d.Offsets = append(d.Offsets, string(of))
		}
	}
	if p.has(roleX) && !p.has(roleZ) {
		d.Dims = 2
	}
	for r, name := range p.columns {
		d.Columns[string(r)] = name
	}
	return d
}
