package catalog

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// binder selects the columns of a plan from one file. It keeps its first error.
type binder struct {
	*plan
	table     columns
	selection *table.Selection
	// lenient has cells that are no numbers taken as missing.
	lenient bool
	steps   []step
	// found are the corrections that this file's header calls for.
	found []string
	err   error
}

func (p *plan) binder(h table.Header) *binder {
	return &binder{plan: p, table: indexColumns(h), selection: table.Select(h)}
}

func (p *plan) bind(h table.Header) (*converter, error) {
	b := p.binder(h)
	c := &converter{selection: b.selection, id: -1, isDistant: p.isDistant, equatorial: p.has(roleRA)}
	for _, axis := range axes {
		if p.has(axis) {
			c.cartesian = append(c.cartesian, b.value(axis, p.columns[axis]))
		}
	}
	c.longitude, c.latitude = b.value(roleL, p.columns[roleL]), b.value(roleB, p.columns[roleB])
	if c.equatorial {
		c.longitude, c.latitude = b.value(roleRA, p.columns[roleRA]), b.value(roleDec, p.columns[roleDec])
		c.toICRS = b.conversion(p.columns[roleRA], p.columns[roleDec])
	}
	b.bindDistances(c)
	c.extinction = b.quantity(roleExtinction, p.columns)
	if p.has(roleReddening) {
		c.extinction = b.quantity(roleReddening, p.columns).times(p.reddeningFactor)
	}
	c.density = b.quantity(roleDensity, p.columns)
	c.trueExtinction, c.trueDensity = b.value(roleTrueExtinction, p.columns[roleTrueExtinction]), b.value(roleTrueDensity, p.columns[roleTrueDensity])
	if p.has(roleID) {
		c.id = b.text(string(roleID), p.columns[roleID])
	}
	if p.need == forStars {
		c.cuts = b.bindCuts()
	}
	c.steps, c.corrections = b.steps, b.found
	return c, b.err
}

func (b *binder) bindDistances(c *converter) {
	c.distance = b.distanceSource(roleDistance, b.columns)
	for _, source := range []role{roleParallax, roleModulus} {
		if b.has(source) {
			c.distance = b.distanceSource(source, b.columns)
		}
	}
	if b.fallback == nil || b.err != nil {
		return
	}
	// A file that cannot serve the fallback does without.
	b.lenient = true
	if fallback := b.distanceSource(roleParallax, b.fallback); b.err == nil {
		c.fallback = &fallback
	}
	b.lenient, b.err = false, nil
}

func (b *binder) distanceSource(of role, names map[role]string) distanceSource {
	d := distanceSource{role: of, quantity: b.quantity(of, names)}
	if of == roleParallax && b.spec.ParallaxZeroPoint != nil {
		d.zeroPoint = *b.spec.ParallaxZeroPoint
	}
	return d
}

func (b *binder) fail(err error) { b.err = cmp.Or(b.err, err) }

func (b *binder) find(purpose, name string) (column, bool) {
	c, err := b.table.find(name)
	if err != nil {
		b.fail(fmt.Errorf("for %s, %w", purpose, err))
	}
	return c, err == nil
}

// text selects a column as text, and returns its index in a row.
func (b *binder) text(purpose, name string) int {
	c, ok := b.find(purpose, name)
	if ok && c.element >= 0 {
		b.fail(fmt.Errorf("for %s, name a whole column, and not the element %q", purpose, name))
	}
	return b.selection.Text(c.index)
}

// conversion is what takes two columns of angles to ICRS, or nil if they need none.
func (b *binder) conversion(longitude, latitude string) *frame.Conversion {
	first, _ := b.table.first(longitude)
	second, _ := b.table.first(latitude)
	f, err := b.frameOf(b.table.Header, first.Column, second.Column)
	if b.fail(err); f != (frame.Frame{}) {
		b.found = appendNew(b.found, "frame %s", f)
	}
	return f.ToICRS()
}

// quantity binds a value and its uncertainty.
func (b *binder) quantity(of role, names map[role]string) quantity {
	q := quantity{value: b.value(of, names[of]), offsets: b.offsets[of]}
	wasLenient := b.lenient
	b.lenient = b.lenient || b.need != forStars // a query can do without a star's error
	q.stdErr = b.uncertainty(of.stdErr(), names[of.stdErr()], q.value, true)
	q.lower = b.uncertainty(of.lower(), names[of.lower()], q.value, q.offsets)
	q.upper = b.uncertainty(of.upper(), names[of.upper()], q.value, q.offsets)
	b.lenient = wasLenient
	return q
}

// value binds the column of a quantity. Without a name it returns the zero field.
func (b *binder) value(of role, name string) field {
	f, c := b.number(of, name, b.defaultScale(of))
	if f.scale == 0 {
		return f
	}
	if flag, ok := b.limitsOf(of, c); ok {
		b.found = appendNew(b.found, "%s limits in %s", of, flag.Name)
		f = b.withoutLimits(f, flag)
	}
	if units, ok := b.unitColumn(of, c, b.table); ok {
		b.found = appendNew(b.found, "%s units in %s", of, units.Name)
		f.units = &units
	}
	return b.scaled(of, f)
}

// limitsOf finds the column that marks another's values as limits. Positions have none: L_z is not about z.
func (b *binder) limitsOf(of role, c column) (column, bool) {
	names := limitNames(c.Name)
	if b.limitFlag != "" && (of == roleExtinction || of == roleReddening) {
		names = append(names, b.limitFlag)
	}
	flag, found := b.table.first(names...)
	return flag, found && !slices.Contains(angles, of) && !slices.Contains(axes, of)
}

// uncertainty binds an error or a bound, which has the unit of its value unless it states its own.
func (b *binder) uncertainty(of role, name string, value field, isWidth bool) field {
	inherited := cmp.Or(value.declared, b.defaultScale(of))
	f, c := b.number(of, name, inherited)
	if f.scale == 0 {
		return f
	}
	if s, _ := b.scaleOf(of, c.Column); s == (scale{}) {
		f.units = value.units
	}
	switch s := f.declared; {
	case isWidth && s.logBase != 0: // to first order
		return b.shareOf(value, f, math.Log(s.logBase))
	case s.relative:
		return b.shareOf(value, f, s.factor)
	}
	return b.scaled(of, f)
}

// number selects a column. The field has its numbers as they stand, and declares their scale.
func (b *binder) number(of role, name string, otherwise scale) (field, column) {
	if name == "" {
		return field{}, column{}
	}
	c, ok := b.find(string(of), name)
	if !ok {
		return field{}, c
	}
	s, err := b.scaleOf(of, c.Column)
	b.fail(err)
	s = cmp.Or(s, otherwise)
	if s != otherwise && (isNewlyConverted(c.Column, s) || b.table.HasUnitsAside) {
		b.found = appendNew(b.found, "%s scale %g log %g", of, s.factor, s.logBase)
	}
	f := newField(c.Name, c.selectNumber(b.selection, b.notation(of, s)), of.kind())
	f.declared = s
	if placeholder, ok := b.placeholders[of]; ok {
		f = b.without(f, placeholder)
	}
	return f, c
}

func (b *binder) notation(of role, s scale) (n table.Notation) {
	switch {
	case of == roleRA && s == unscaled:
		n = table.Hours
	case of.kind() == longitudes, of.kind() == latitudes:
		n = table.Degrees
	}
	if b.lenient {
		n |= table.Lenient
	}
	return n
}
