package catalog

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// converter makes stars from the rows of one file.
type converter struct {
	selection *table.Selection
	cuts      []cut
	id        int // among the texts of a row, or -1

	// A position is either cartesian, or a direction and a distance.
	cartesian           []field
	longitude, latitude field
	equatorial          bool
	source              role
	distance            quantity

	extinction, density         quantity
	trueExtinction, trueDensity field
}

// field is a number in a row. The zero field is absent from all rows.
type field struct {
	name  string
	slot  int
	scale float64
	// nines is the shortest run of nines that means no value; magnitudes have them in either sign.
	nines     float64
	magnitude bool
}

// quantity is a value with an error, with bounds, with errors downwards and upwards, or with none.
type quantity struct {
	value, stdErr, lower, upper field
	offsets                     bool
}

type cut struct {
	field
	min, max float64
}

// binder selects the columns of a plan from one file. It keeps its first error.
type binder struct {
	*plan
	table     columns
	selection *table.Selection
	err       error
}

func (p *plan) bind(h table.Header) (*converter, error) {
	b := &binder{plan: p, table: indexColumns(h), selection: table.Select(h)}
	c := &converter{selection: b.selection, id: -1, source: roleDistance, equatorial: p.has(roleRA)}
	length := cmp.Or(lengths[string(p.unit)], 1)
	for _, axis := range axes {
		if p.has(axis) {
			c.cartesian = append(c.cartesian, b.field(axis, axis, length))
		}
	}
	c.longitude, c.latitude = b.field(roleL, roleL, 1), b.field(roleB, roleB, 1)
	if c.equatorial {
		c.longitude, c.latitude = b.field(roleRA, roleRA, 1), b.field(roleDec, roleDec, 1)
	}
	c.distance = b.quantity(roleDistance, length)
	for _, source := range []role{roleParallax, roleModulus} {
		if p.has(source) {
			c.source, c.distance = source, b.quantity(source, 1)
		}
	}
	c.extinction, c.trueExtinction = b.quantity(roleExtinction, 1), b.field(roleTrueExtinction, roleExtinction, 1)
	c.density, c.trueDensity = b.quantity(roleDensity, 1/length), b.field(roleTrueDensity, roleDensity, 1/length)
	if p.has(roleID) {
		c.id = b.selection.Text(b.find(string(roleID), p.columns[roleID]))
	}
	for _, spec := range p.cuts {
		slot := b.selection.Number(b.find("a cut", string(spec.Column)), table.Plain)
		c.cuts = append(c.cuts, cut{
			field: field{slot: slot, scale: 1, nines: threeNines},
			min:   *cmp.Or(spec.Min, new(math.Inf(-1))), max: *cmp.Or(spec.Max, new(math.Inf(1))),
		})
	}
	return c, b.err
}

func (b *binder) find(purpose, name string) int {
	i, err := b.table.find(name)
	if err != nil && b.err == nil {
		b.err = fmt.Errorf("for %s, %w", purpose, err)
	}
	return i
}

// quantity binds a value and its uncertainty, which has the value's unit unless it states its own.
func (b *binder) quantity(of role, scale float64) quantity {
	value := b.field(of, of, scale)
	scale = cmp.Or(value.scale, scale)
	return quantity{
		value: value, offsets: b.offsets[of],
		stdErr: b.field(of.stdErr(), of, scale), lower: b.field(of.lower(), of, scale), upper: b.field(of.upper(), of, scale),
	}
}

// field binds a role whose numbers are of the given kind. scale serves if the column states no unit.
func (b *binder) field(of, kind role, scale float64) field {
	if !b.has(of) {
		return field{}
	}
	i := b.find(string(of), b.columns[of])
	column := b.table.Columns[i]
	f := field{name: column.Name, scale: scaleOf(unitsOf(kind), column, scale), nines: twoNines}
	notation := table.Plain
	switch kind {
	case roleL, roleRA:
		f.nines, notation = threeNines, table.Degrees
		if kind == roleRA && f.scale == 1 {
			notation = table.Hours
		}
	case roleB, roleDec:
		notation = table.Degrees
	case roleX, roleY, roleZ:
		f.nines = fourNines
	case roleExtinction, roleModulus:
		f.magnitude = true
	}
	if b.unitIsSet && unitsOf(kind)["pc"] != 0 {
		f.scale = scale
	}
	f.slot = b.selection.Number(i, notation)
	return f
}

func unitsOf(kind role) unitTable {
	switch kind {
	case roleL, roleB, roleRA, roleDec:
		return angles
	case roleParallax:
		return parallaxes
	case roleExtinction, roleModulus:
		return magnitudes
	case roleDensity:
		return densities
	}
	return lengths
}

func scaleOf(units unitTable, column table.Column, otherwise float64) float64 {
	return cmp.Or(units[unitOf(column)], otherwise)
}
