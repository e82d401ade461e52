package text

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// span is the bytes [start, end) of a line.
type span struct{ start, end int }

func (s span) of(line []byte) []byte {
	return bytes.TrimSpace(line[min(s.start, len(line)):min(s.end, len(line))])
}

// fixedField is where a column is in a line.
type fixedField struct {
	span
	null    string
	numeric bool
	// joined are the spans of a column that is made of others, in place of its own.
	joined []span
}

// fixed reads rows whose cells are at fixed places.
type fixed struct {
	lines
	fields []fixedField
	// shortest is the least length of a row: lines may lack blank cells at their end.
	shortest int
}

func (f *fixed) begin(headerSize int) (table.Reader, error) {
	f.dialect = noQuotes
	// A file without a last line feed may be cut short, or merely edited. It was cut if it ends inside a number.
	f.isCutShort = func(line []byte) bool {
		return slices.ContainsFunc(f.fields, func(c fixedField) bool { return c.numeric && c.start < len(line) && len(line) < c.end })
	}
	return f, f.start(headerSize)
}

func (f *fixed) Decode(b *table.Block) error {
	for line := range bytes.Lines(b.Raw) {
		if line = bytes.TrimRight(line, " \t\r\n\x1a"); len(line) == 0 {
			continue
		}
		if err := f.checkAlignment(line); err != nil {
			return err
		}
		b.Reserve(b.Rows + 1)
		for column, slot := range b.Slots {
			if !slot.Used() {
				continue
			}
			if err := b.PutText(b.Rows, column, f.fields[column].cell(line, &b.Arena)); err != nil {
				return err
			}
		}
		b.Rows++
	}
	return nil
}

// checkAlignment refuses a line with a number that reaches into the gap beside its column, of which
// only a part would be read.
func (f *fixed) checkAlignment(line []byte) error {
	if len(line) < f.shortest {
		return fmt.Errorf("%.40q has %d bytes, but a row has at least %d; the file may be cut short", line, len(line), f.shortest)
	}
	inDigits := func(i int) bool {
		return 0 <= i && i < len(line) && (line[i]-'0' <= 9 || line[i] == '-' || line[i] == '.')
	}
	for i, c := range f.fields {
		gapBefore, gapAfter := i == 0 || f.fields[i-1].end < c.start, i+1 == len(f.fields) || f.fields[i+1].start > c.end
		if c.numeric && ((gapBefore && inDigits(c.start-1) && inDigits(c.start)) || (gapAfter && inDigits(c.end-1) && inDigits(c.end))) {
			return fmt.Errorf("the value of column %q is not within bytes %d to %d, where the header puts it; align the row with spaces",
				f.header.Columns[i].Name, c.start+1, c.end)
		}
	}
	return nil
}

func (c *fixedField) cell(line []byte, arena *[]byte) []byte {
	if c.joined == nil {
		if cell := c.of(line); string(cell) != c.null {
			return cell
		}
		return nil
	}
	start := len(*arena)
	for _, part := range c.joined {
		if *arena = append(*arena, part.of(line)...); part.end-part.start > 1 { // a sign stays with its number
			*arena = append(*arena, ' ')
		}
	}
	return bytes.TrimSpace((*arena)[start:])
}
