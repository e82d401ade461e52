package catalog

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// role is what a column is for, named as in a manifest.
type role string

const (
	roleID             role = "id"
	roleL              role = "l"
	roleB              role = "b"
	roleRA             role = "ra"
	roleDec            role = "dec"
	roleX              role = "x"
	roleY              role = "y"
	roleZ              role = "z"
	roleDistance       role = "distance"
	roleParallax       role = "parallax"
	roleModulus        role = "distanceModulus"
	roleExtinction     role = "extinction"
	roleDensity        role = "density"
	roleTrueExtinction role = "trueExtinction"
	roleTrueDensity    role = "trueDensity"
)

var axes = []role{roleX, roleY, roleZ}

// The roles of the uncertainty of a quantity.
func (r role) stdErr() role { return r + "Error" }
func (r role) lower() role  { return r + "Lower" }
func (r role) upper() role  { return r + "Upper" }

// plan says how to read the stars of a catalog. It refers to columns by name, so that it serves
// every file, whatever the order of its columns.
type plan struct {
	header  table.Header // of the first file
	columns map[role]string
	// offsets has the quantities whose lower and upper columns are errors downwards and upwards,
	// rather than bounds.
	offsets map[role]bool
	// unit is that of lengths whose column states none, or of all lengths if unitIsSet.
	unit      v1alpha1.DistanceUnit
	unitIsSet bool
	// unitIsInferred tells that the unit was found from values, and witness by which column, if any.
	unitIsInferred bool
	witness        string
	cuts           []v1alpha1.Cut
	band           string

	notes, warnings []string
}

func (p *plan) has(r role) bool { return p.columns[r] != "" }

func (p *plan) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *plan) warn(format string, args ...any) {
	p.warnings = append(p.warnings, fmt.Sprintf(format, args...))
}

func (p *plan) describe() star.Description {
	d := star.Description{
		Dims: 3, Format: p.header.Format, Columns: map[string]string{}, DistanceUnit: string(p.unit), Band: p.band,
		HasIDs: p.has(roleID), Notes: p.notes, Warnings: p.warnings,
	}
	for _, of := range slices.Sorted(maps.Keys(p.offsets)) {
		if p.offsets[of] {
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
