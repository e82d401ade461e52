package table

import (
	"math"
	"slices"
	"strings"
)

// Notation says how to read a cell as a number.
type Notation uint8

// The notations. All take plain numbers as they are.
const (
	Plain   Notation = 0      // anything else is an error
	Degrees Notation = 1 << 0 // also "-25 46 03.1"
	Hours   Notation = 1 << 1 // also "07:22:58.33", which it converts to degrees
	Lenient Notation = 1 << 2 // alone or beside another: anything else is missing
)

// Slot says where the cells of a column go in a row of a [Block]. An index of -1 is nowhere.
type Slot struct {
	Number, Text int
	Notation     Notation
}

// Used tells whether the column is read at all.
func (s Slot) Used() bool { return s.Number >= 0 || s.Text >= 0 }

// Selection is the columns to convert. Readers pass over the others.
type Selection struct {
	// Slots has an entry for each column of the table.
	Slots          []Slot
	columns        []Column
	numbers, texts int

	// maskOf has the columns in which astropy marks the missing cells of others, by the others' names.
	maskOf   map[string]int
	blanks   []blank
	elements []element
}

// Select starts an empty selection from a table.
func Select(h Header) *Selection {
	s := &Selection{Slots: slices.Repeat([]Slot{{Number: -1, Text: -1}}, len(h.Columns)), columns: h.Columns, maskOf: map[string]int{}}
	for i, column := range h.Columns {
		if masked, ok := strings.CutSuffix(column.Name, ".mask"); ok {
			s.maskOf[masked] = i
		}
	}
	return s
}

// Number selects a column as numbers, and returns its index in [Block.Numbers].
func (s *Selection) Number(column int, notation Notation) int {
	slot := s.use(column)
	if slot.Number < 0 {
		slot.Number, slot.Notation = s.Spare(), notation
	}
	return slot.Number
}

// Text selects a column as text, and returns its index in [Block.Texts].
func (s *Selection) Text(column int) int {
	slot := s.use(column)
	if slot.Text < 0 {
		slot.Text = s.texts
		s.texts++
	}
	return slot.Text
}

// Element selects one number of each cell of a column of lists, counted from zero, and returns its
// index in [Block.Numbers].
func (s *Selection) Element(column, index int) int {
	e := element{column: column, index: index, text: s.Text(column), number: s.Spare(), mask: -1, null: s.columns[column].null()}
	if mask, ok := s.maskOf[s.columns[column].Name]; ok {
		e.mask = s.Element(mask, index)
	}
	s.elements = append(s.elements, e)
	return e.number
}

// Spare makes room for a number that no column fills, and returns its index in [Block.Numbers].
func (s *Selection) Spare() int {
	s.numbers++
	return s.numbers - 1
}

// use returns a column's slot. The first time, it also selects what marks its cells as missing.
func (s *Selection) use(column int) *Slot {
	if s.Slots[column].Used() {
		return &s.Slots[column]
	}
	b := blank{column: column, mask: -1, null: s.columns[column].null()}
	if mask, ok := s.maskOf[s.columns[column].Name]; ok {
		b.mask = s.Number(mask, Lenient)
	}
	if b.mask >= 0 || !math.IsNaN(b.null) {
		s.blanks = append(s.blanks, b)
	}
	return &s.Slots[column]
}
