package table

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
)

// Decode finishes a fetched block: after the reader's own part, it takes elements from lists, and
// empties the cells that a mask or a declared null marks as missing. It may run as [Reader.Decode] may.
func Decode(r Reader, b *Block) error {
	err := r.Decode(b)
	for _, e := range b.elements {
		err = cmp.Or(e.extract(b), err) // a fault here is in an earlier row
	}
	for _, blank := range b.blanks {
		blank.apply(b)
	}
	return err
}

// null is the number that the column declares to mean no value, or NaN.
func (c *Column) null() float64 {
	if value, ok := ParseNumber([]byte(c.Null), false); ok {
		return value
	}
	return math.NaN()
}

// isNull compares in single precision too, in which a file may store a null that it declares in decimal.
func isNull(value, null float64) bool { return value == null || value == float64(float32(null)) }

// blank is a column with cells that hold something and yet are missing.
type blank struct {
	column int
	mask   int // among the numbers of a row, or -1
	null   float64
}

// evidentNull is the highest null that nobody could take for a measurement.
const evidentNull = -99

func (k blank) apply(b *Block) {
	slot := b.Slots[k.column]
	for row := range b.Rows {
		numbers, value := b.Numbers(row), math.NaN()
		if slot.Number >= 0 {
			value = numbers[slot.Number]
		}
		if masked := k.mask >= 0 && numbers[k.mask] == 1; masked || isNull(value, k.null) {
			b.PutMissing(row, k.column)
			b.HadDisguisedNull = b.HadDisguisedNull || value > evidentNull
		}
	}
}

// element is a number that is taken from a list. Every format has a text for its lists.
type element struct {
	column, index      int
	text, number, mask int // in a row; mask may be -1
	null               float64
}

func (e element) extract(b *Block) error {
	for row := range b.Rows {
		numbers, list := b.Numbers(row), b.Texts(row)[e.text]
		cell, found := elementOf(list, e.index)
		value, ok := ParseNumber(cell, false)
		if !ok || !found && !IsMissing(list) {
			b.Rows = row
			return fmt.Errorf("column %q holds %.60q, which has no number at [%d]; elements count from 0", b.columns[e.column].Name, list, e.index)
		}
		if e.mask >= 0 && numbers[e.mask] == 1 || isNull(value, e.null) {
			value = math.NaN()
		}
		numbers[e.number] = value
	}
	return nil
}

// elementOf finds a value in "[1,2]" or in "1 2".
func elementOf(list []byte, index int) (cell []byte, found bool) {
	const padding = "[](){} "
	list = bytes.Trim(list, padding)
	cells := bytes.FieldsSeq(list)
	if bytes.IndexByte(list, ',') >= 0 {
		cells = bytes.SplitSeq(list, []byte(","))
	}
	for cell := range cells {
		if index--; index < 0 {
			return bytes.Trim(cell, padding), true
		}
	}
	return nil, false
}

// IsList tells whether a cell holds several numbers.
func IsList(cell []byte) bool {
	second, found := elementOf(cell, 1)
	_, isNumber := ParseNumber(second, false)
	first, _ := elementOf(cell, 0)
	_, startsAsNumber := ParseNumber(first, false)
	return found && isNumber && startsAsNumber
}
