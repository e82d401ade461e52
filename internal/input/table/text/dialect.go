package text

import (
	"bytes"
	"errors"
)

// dialect is the byte between cells. A space stands for any run of spaces and tabs.
type dialect byte

const whitespace dialect = ' '

var errOpenQuote = errors.New(`a quote (") is never closed; the file may be cut short`)

// isPadding tells whether c is a blank that is not a delimiter in its own right.
func (d dialect) isPadding(c byte) bool {
	return c == ' ' || c == '\r' || (c == '\t' && d != '\t')
}

// endsCell tells whether c ends a cell that is not quoted.
func (d dialect) endsCell(c byte) bool {
	return c == byte(d) || c == '\n' || (d == whitespace && (c == '\t' || c == '\r'))
}

func (d dialect) skipPadding(data []byte, i int) int {
	for i < len(data) && d.isPadding(data[i]) {
		i++
	}
	return i
}

// startsCell tells whether data[i] is the first byte of a cell, if it is outside quotes.
func (d dialect) startsCell(data []byte, i int) bool {
	for d != whitespace && i > 0 && d.isPadding(data[i-1]) {
		i--
	}
	return i == 0 || d.endsCell(data[i-1])
}

// closingQuote finds the quote that closes the one at data[open], or -1. Quotes inside are doubled.
func closingQuote(data []byte, open int) int {
	for i := open + 1; ; i += 2 {
		n := bytes.IndexByte(data[i:], '"')
		if n < 0 {
			return -1
		}
		if i += n; i+1 == len(data) || data[i+1] != '"' {
			return i
		}
	}
}

// lineEnd is the index after the first line feed in data[i:], or -1.
func lineEnd(data []byte, i int) int {
	n := bytes.IndexByte(data[i:], '\n')
	if n < 0 {
		return -1
	}
	return i + n + 1
}

// recordEnd is like lineEnd, but passes over line breaks inside quotes. data[i] must be outside them.
func (d dialect) recordEnd(data []byte, i int) int {
	end := lineEnd(data, i)
	if end < 0 || data[i] == '#' {
		return end
	}
	for end >= 0 {
		n := bytes.IndexByte(data[i:end], '"')
		if n < 0 {
			break
		}
		if i += n; d.startsCell(data, i) {
			if i = closingQuote(data, i); i < 0 {
				return -1
			}
		}
		if i++; i >= end {
			end = lineEnd(data, i)
		}
	}
	return end
}

// cell reads the cell at data[i:], without its padding and quotes, and returns the index of the
// delimiter or line feed after it. data must end in a line feed. A cell that has to be rewritten is
// appended to arena.
func (d dialect) cell(data []byte, i int, arena *[]byte) (cell []byte, end int, err error) {
	start := d.skipPadding(data, i)
	if data[start] == '"' {
		return d.quotedCell(data, start, arena)
	}
	for end = start; !d.endsCell(data[end]); {
		end++
	}
	last := end
	for last > start && d.isPadding(data[last-1]) {
		last--
	}
	return data[start:last], end, nil
}

func (d dialect) quotedCell(data []byte, open int, arena *[]byte) (cell []byte, end int, err error) {
	closing := closingQuote(data, open)
	if closing < 0 {
		return nil, 0, errOpenQuote
	}
	if end = closing + 1; d != whitespace {
		end = d.skipPadding(data, end)
	}
	if !d.endsCell(data[end]) {
		return nil, 0, errors.New(`text follows a closing quote ("); close each quote, and double those inside a quoted cell`)
	}
	cell = data[open+1 : closing]
	if bytes.IndexByte(cell, '"') < 0 {
		return cell, end, nil
	}
	start := len(*arena)
	for i := 0; i < len(cell); i++ {
		if *arena = append(*arena, cell[i]); cell[i] == '"' {
			i++
		}
	}
	return (*arena)[start:], end, nil
}

// next moves from the end of a cell to the start of the next, or past the line feed if it was the last.
func (d dialect) next(data []byte, end int) (i int, last bool) {
	if d == whitespace {
		end = d.skipPadding(data, end)
		if data[end] != '\n' {
			return end, false
		}
	}
	return end + 1, data[end] == '\n'
}

// split appends the cells of a record, which ends in a line feed, to cells.
func (d dialect) split(cells [][]byte, record []byte, arena *[]byte) ([][]byte, error) {
	for i, last := 0, false; !last; {
		cell, end, err := d.cell(record, i, arena)
		if err != nil {
			return cells, err
		}
		cells = append(cells, cell)
		i, last = d.next(record, end)
	}
	return cells, nil
}

// words splits a line of a header. It has none if its quotes are malformed.
func (d dialect) words(record []byte) [][]byte {
	cells, err := d.split(nil, record, new([]byte))
	if err != nil {
		return nil
	}
	return cells
}

// isBlank tells whether a record has nothing but delimiters, as a spreadsheet's empty rows do. It
// also passes the byte with which DOS ends a file.
func (d dialect) isBlank(record []byte) bool {
	for _, c := range record {
		if !d.endsCell(c) && !d.isPadding(c) && c != 0x1a {
			return false
		}
	}
	return true
}

func (d dialect) format() string {
	switch d {
	case whitespace:
		return "whitespace table"
	case '\t':
		return "TSV"
	}
	return "CSV"
}
