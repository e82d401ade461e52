package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// delimited reads rows whose cells are set apart by a delimiter.
type delimited struct {
	lines
	// headerLines are passed over where they come again, as they do in files joined with cat.
	headerLines [][]byte
	// namesFirst tells that the first column is text, so that a row may start with '#'.
	namesFirst   bool
	decimalComma bool
}

func (d *delimited) Decode(b *table.Block) error {
	b.DecimalComma = d.decimalComma
	var cells [][]byte
	for i := 0; i < len(b.Raw); {
		b.Reserve(b.Rows + 1)
		if end, ok := d.quickRow(b, i); ok {
			b.Rows++
			i = end
			continue
		}
		end := d.dialect.recordEnd(b.Raw, i)
		if end < 0 {
			return errOpenQuote
		}
		var err error
		if cells, err = d.plainRow(b, b.Raw[i:end], cells[:0]); err != nil {
			return err
		}
		i = end
	}
	return nil
}

// quickRow reads a well-formed row at b.Raw[i:] in one pass, and returns its end. It leaves all
// else, errors too, to plainRow.
func (d *delimited) quickRow(b *table.Block, i int) (int, bool) {
	data, numbers := b.Raw, b.Numbers(b.Rows)
	if first := data[i]; first-'0' > 9 && first != '-' && d.mayBeNoRow(data[i:lineEnd(data, i)]) {
		return 0, false
	}
	delimiter, mark, last := byte(d.dialect), table.DecimalMark(d.decimalComma), false
	for column := range b.Slots {
		if last {
			return 0, false
		}
		slot := &b.Slots[column]
		if slot.Number >= 0 && slot.Text < 0 {
			value, end, ok := table.ScanFloat(data, i, mark)
			if ok && (data[end] == delimiter || data[end] == '\n') && (mark != delimiter) {
				numbers[slot.Number] = value
				i, last = d.dialect.next(data, end)
				continue
			}
		}
		cell, end, err := d.dialect.cell(data, i, &b.Arena)
		if err != nil || (slot.Used() && b.PutText(b.Rows, column, cell) != nil) {
			return 0, false
		}
		i, last = d.dialect.next(data, end)
	}
	return i, last
}

func (d *delimited) mayBeNoRow(line []byte) bool {
	return isComment(line) || d.dialect.isBlank(line) || d.isHeader(line)
}

func (d *delimited) isHeader(line []byte) bool {
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
	return slices.ContainsFunc(d.headerLines, func(h []byte) bool { return bytes.Equal(h, line) })
}

func isComment(line []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(line, " "), []byte("#"))
}

// plainRow adds a record to the block, unless it is no row. cells is scratch space, which it returns.
func (d *delimited) plainRow(b *table.Block, record []byte, cells [][]byte) ([][]byte, error) {
	if d.dialect.isBlank(record) || d.isHeader(record) {
		return cells, nil
	}
	cells, err := d.dialect.split(cells, record, &b.Arena)
	width := len(b.Slots)
	for len(cells) > width && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	switch fits := err == nil && len(cells) == width; {
	case isComment(record) && (!fits || !d.isValue(cells[0])):
		return cells, nil
	case err != nil:
		return cells, err
	case len(cells) != width:
		return cells, widthError(record, len(cells), width)
	}
	for column, cell := range cells {
		if err := b.PutText(b.Rows, column, cell); err != nil {
			return cells, err
		}
	}
	b.Rows++
	return cells, nil
}

// isValue tells whether a first cell that starts with '#' is a value, such as "#12" or "#N/A".
func (d *delimited) isValue(cell []byte) bool {
	return table.IsMissing(cell) || (d.namesFirst && d.dialect != whitespace && !bytes.HasPrefix(cell, []byte("# ")))
}

func widthError(record []byte, cells, columns int) error {
	remedy := "the file may be cut short; if not, complete or remove the row, or start it with #"
	if cells > columns {
		remedy = `put quotes (") around cells that hold the delimiter`
	}
	return fmt.Errorf("%.40q has %d cells, but the header has %d; %s", bytes.TrimSpace(record), cells, columns, remedy)
}

var errEmpty = errors.New("the file holds no table")
