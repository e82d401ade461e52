package text

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/unit"
)

var (
	// usualUnit is one that no column is named after, unlike d or m.
	usualUnit = regexp.MustCompile(`(?i)^[\[(]?[\d.]*(deg|degrees?|rad|mas|arcsec|arcmin|k?pc|lyr|m?mag|mag/k?pc|mas/yr|km/s|h:m:s|d:m:s)[\])]?$`)
	// rdbType is a cell of the line under the names of an RDB table: a width, and N for numbers or S for text.
	rdbType = regexp.MustCompile(`^\d*[NnSs]$`)
)

func all(cells [][]byte, is func([]byte) bool) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return !is(cell) })
}

// areUnits tells a line of units from one of names or of values.
func areUnits(cells [][]byte) bool {
	return slices.ContainsFunc(cells, usualUnit.Match) && all(cells, func(cell []byte) bool {
		_, err := unit.Parse(string(cell))
		return err == nil && !isNumber(cell) || unit.IsBlank(strings.Trim(string(cell), "[]()"))
	})
}

func (l *layout) areRDBTypes(r record) bool {
	return l.dialect == '\t' && r.words > 0 && all(r.cells, rdbType.Match)
}

// isBelowNames tells whether row i is a rule, or a line of units or of types. VizieR's units are
// known by their place, between the names and the rule.
func (l *layout) isBelowNames(i int) bool {
	r := l.rows[i]
	if r.isRule() || l.areRDBTypes(r) {
		return true
	}
	if i > 0 && len(l.rows[i-1].cells) == len(r.cells) && r.numbers == 0 && (l.isVizieR() || (i+1 < len(l.rows) && l.rows[i+1].isRule())) {
		return l.rows[i-1].areNames()
	}
	return areUnits(r.cells)
}

// areNames tells whether the cells are all words, less the empty ones that a spreadsheet adds at the right.
func (r record) areNames() bool {
	return r.words > 0 && all(r.cells[r.words:], func(cell []byte) bool { return len(cell) == 0 }) && r.numbers == 0
}

// isRule tells whether a record is made of dashes, even if a spreadsheet has quoted them or added to them.
func (r record) isRule() bool {
	isDashes := func(cell []byte) bool { return len(bytes.Trim(cell, "-")) == 0 }
	isLong := func(cell []byte) bool { return len(cell) > len("---") && isDashes(cell) } // so no word for a missing value
	return isRule(r.text) || r.numbers == 0 && slices.ContainsFunc(r.cells, isLong) || bytes.Contains(r.text, []byte("-")) && len(r.cells) > 0 && all(r.cells, isDashes)
}

func isRule(line []byte) bool {
	return bytes.Contains(line, []byte("---")) && len(bytes.Trim(line, "-+:\r\n"+AnyDelimiter)) == 0
}

// units is the line of units under the names, if there is one. Brackets around all of them are
// decoration, while those around some are CDS's logarithms.
func (l *layout) units() []string {
	if len(l.below) == 0 || l.below[0].isRule() || l.areRDBTypes(l.below[0]) || len(l.below[0].cells) != l.width {
		return nil
	}
	cells := l.below[0].cells
	decorated := !l.isVizieR() && all(cells, func(cell []byte) bool { return unit.IsBlank(string(cell)) || cell[0] == '[' })
	units := make([]string, len(cells))
	for i, cell := range cells {
		if units[i] = decode(cell); decorated {
			units[i] = strings.Trim(units[i], "[]")
		}
	}
	return units
}
