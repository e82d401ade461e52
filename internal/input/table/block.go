package table

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// Block holds the selected cells of a run of rows. It reuses its memory from one run to the next.
type Block struct {
	*Selection
	// Rows is the number of finished rows.
	Rows int
	// Raw carries bytes from [Reader.Fetch] to [Reader.Decode].
	Raw []byte
	// Arena is room for texts that are not in Raw as they stand. Readers only append to it.
	Arena []byte
	// DecimalComma tells that "1,234" is a little over one.
	DecimalComma bool
	// AtRowLimit tells that an archive says it left out rows. One block of such a table has it.
	AtRowLimit bool
	// HadDisguisedNull tells that a cell which looks like a value was masked, or a declared null.
	HadDisguisedNull bool

	numberCells []float64
	textCells   [][]byte
}

// Reset empties the block, for rows of the given selection.
func (b *Block) Reset(s *Selection) {
	*b = Block{Selection: s, Raw: b.Raw[:0], Arena: b.Arena[:0], numberCells: b.numberCells, textCells: b.textCells}
}

// Numbers returns the numbers of a row. Missing ones are NaN.
func (b *Block) Numbers(row int) []float64 { return b.numberCells[row*b.numbers : (row+1)*b.numbers] }

// Texts returns the texts of a row, without quotes or padding. They last until the next Reset.
func (b *Block) Texts(row int) [][]byte { return b.textCells[row*b.texts : (row+1)*b.texts] }

// Reserve makes room for the given number of rows in all. A reader then puts every selected cell of
// a row, and counts it in Rows.
func (b *Block) Reserve(rows int) {
	if n := rows * b.numbers; n > len(b.numberCells) {
		b.numberCells = append(b.numberCells, make([]float64, n)...)
	}
	if n := rows * b.texts; n > len(b.textCells) {
		b.textCells = append(b.textCells, make([][]byte, n)...)
	}
}

// PutText stores a cell that the file holds as text.
func (b *Block) PutText(row, column int, cell []byte) error {
	slot := b.Slots[column]
	if slot.Text >= 0 {
		b.Texts(row)[slot.Text] = cell
	}
	if slot.Number < 0 {
		return nil
	}
	value, ok := ParseNumber(cell, b.DecimalComma)
	if !ok && slot.Notation != Plain {
		value, ok = parseOther(cell, slot.Notation)
	}
	if !ok {
		return b.notANumber(column, cell)
	}
	b.Numbers(row)[slot.Number] = value
	return nil
}

func (b *Block) notANumber(column int, cell []byte) error {
	remedy := "correct it, or leave it empty"
	if _, ok := ParseNumber(cell, !b.DecimalComma); ok {
		remedy = "write numbers with one kind of decimal mark and no thousands separators"
	}
	return fmt.Errorf("column %q holds %.40q, which cannot be read as a number; %s", b.columns[column].Name, cell, remedy)
}

// PutMissing stores a cell without a value.
func (b *Block) PutMissing(row, column int) { b.put(row, column, math.NaN(), len(b.Arena)) }

// PutInt stores an integer. Its text keeps every digit.
func (b *Block) PutInt(row, column int, value int64) {
	start := len(b.Arena)
	if b.Slots[column].Text >= 0 {
		b.Arena = strconv.AppendInt(b.Arena, value, 10)
	}
	b.put(row, column, float64(value), start)
}

// PutUint is PutInt for unsigned integers.
func (b *Block) PutUint(row, column int, value uint64) {
	start := len(b.Arena)
	if b.Slots[column].Text >= 0 {
		b.Arena = strconv.AppendUint(b.Arena, value, 10)
	}
	b.put(row, column, float64(value), start)
}

// PutFloat stores a number that the file holds in 32 or 64 bits. NaN is missing.
func (b *Block) PutFloat(row, column int, value float64, bits int) {
	start := len(b.Arena)
	if b.Slots[column].Text >= 0 && !math.IsNaN(value) {
		format := byte('g')
		if size := math.Abs(value); size >= 1 && size < 1e21 {
			format = 'f' // so that a whole number reads as it would from an integer column
		}
		b.Arena = strconv.AppendFloat(b.Arena, value, format, -1, bits)
	}
	b.put(row, column, value, start)
}

// PutBool stores a truth value, which as a number is 1 or 0.
func (b *Block) PutBool(row, column int, value bool) {
	start, number := len(b.Arena), 0.0
	if value {
		number = 1
	}
	b.Arena = strconv.AppendBool(b.Arena, value)
	b.put(row, column, number, start)
}

// PutList stores a cell of n values, which has a text such as "[1,2]" and is not a number. It calls
// element to put each value as if it were the whole cell.
func (b *Block) PutList(row, column, n int, element func(i int) error) error {
	slot := b.Slots[column]
	if slot.Number >= 0 && slot.Notation&Lenient == 0 {
		return fmt.Errorf("column %q holds lists; name one element, such as %q", b.columns[column].Name, b.columns[column].Name+"[0]")
	}
	start := len(b.Arena)
	if slot.Text >= 0 {
		b.Arena = append(b.Arena, '[')
		for i := range n {
			end := len(b.Arena)
			if err := element(i); err != nil {
				return err
			}
			b.Arena = append(append(b.Arena[:end], b.Texts(row)[slot.Text]...), ',')
		}
		b.Arena = append(bytes.TrimSuffix(b.Arena, []byte(",")), ']')
	}
	b.put(row, column, math.NaN(), start)
	return nil
}

// Keep copies text to the arena, for a reader whose own buffer will not last.
func (b *Block) Keep(text []byte) []byte {
	b.Arena = append(b.Arena, text...)
	return b.Arena[len(b.Arena)-len(text):]
}

// put stores a number whose text is the arena from start on.
func (b *Block) put(row, column int, value float64, start int) {
	slot := b.Slots[column]
	if slot.Number >= 0 {
		b.Numbers(row)[slot.Number] = value
	}
	if slot.Text >= 0 {
		b.Texts(row)[slot.Text] = b.Arena[start:]
	}
}
