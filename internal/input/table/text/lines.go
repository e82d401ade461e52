// Package text reads tables whose rows are lines: CSV and its relatives, VizieR's exports,
// whitespace tables, ECSV, IPAC and CDS/MRT.
package text

import (
	"bytes"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// noQuotes is the dialect of fixed-width tables, in which a quote is a character like any other.
const noQuotes dialect = 0

// quoteWindow is how far beyond the start of a part a quote is looked for.
const quoteWindow = 64 << 10

// lines cuts the rows of a text table into blocks of whole records.
type lines struct {
	in      *table.Input
	header  table.Header
	dialect dialect
	carry   []byte // the start of a record that the last block did not finish
	err     error  // what comes after carry
	// isCutShort, if set, tells whether a last line without a line feed is only part of a row.
	isCutShort func(line []byte) bool
}

func (l *lines) Header() table.Header { return l.header }

// EndsAbruptly tells whether the last line lacks its line break. Compressed files know their length.
func (l *lines) EndsAbruptly() bool {
	if !l.in.Direct {
		return false
	}
	var last [1]byte
	_, err := l.in.ReadAt(last[:], l.in.Size()-1)
	return err == nil && last[0] > ' '
}

// start passes over a header of the given size, and narrows the input to the rows of its part.
func (l *lines) start(headerSize int) error {
	if err := table.CheckColumns(len(l.header.Columns)); err != nil {
		return err
	}
	// The header's last line feed may be one that the file lacks.
	if err := l.in.Discard(int64(len(l.in.Peek(headerSize)))); err != nil {
		return err
	}
	part := l.in.Part
	if !l.in.Direct || part == (table.Part{To: l.in.Size()}) {
		if part.From > 0 {
			l.err = io.EOF
		}
		return nil
	}
	from, err := l.boundary(part.From)
	if err != nil {
		return err
	}
	to, err := l.boundary(part.To)
	if err != nil {
		return err
	}
	if to < from {
		return errOpenQuote
	}
	return l.in.Jump(from, to)
}

// boundary is the start of a record soon after offset. It has to guess whether offset is inside
// quotes, but a wrong guess cannot pass: the part before it then ends in an open quote.
func (l *lines) boundary(offset int64) (int64, error) {
	if offset <= l.in.Offset() {
		return l.in.Offset(), nil
	}
	for _, size := range []int{2 * quoteWindow, quoteWindow + table.MaxRowSize} {
		window := make([]byte, size)
		n, err := l.in.ReadAt(window, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if end := l.recordEnd(window[:n], l.outsideQuotes(window[:min(n, quoteWindow)])); end >= 0 {
			return offset + int64(end), nil
		}
		if n < size {
			return l.in.Size(), nil
		}
	}
	return 0, table.ErrRowTooLarge
}

// outsideQuotes finds a place outside quotes: by the first quote that can only open a cell or only
// close one, else the start.
func (l *lines) outsideQuotes(window []byte) int {
	for i := 1; l.dialect != noQuotes && i+1 < len(window); i++ {
		if window[i] != '"' || window[i-1] == '"' || window[i+1] == '"' {
			continue
		}
		opens := l.dialect.startsCell(window, i)
		closes := l.dialect.endsCell(window[i+1]) || window[i+1] == '\r'
		switch {
		case opens && !closes:
			return i
		case closes && !opens:
			return i + 1
		}
	}
	return 0
}

func (l *lines) recordEnd(data []byte, i int) int {
	if l.dialect == noQuotes {
		return lineEnd(data, i)
	}
	return l.dialect.recordEnd(data, i)
}

// wholeRecords is the length of the whole records at the start of data.
func (l *lines) wholeRecords(data []byte) int {
	if bytes.IndexByte(data, '"') < 0 {
		return bytes.LastIndexByte(data, '\n') + 1
	}
	length := 0
	for end := 0; end >= 0; end = l.recordEnd(data, end) {
		length = end
	}
	return length
}

// Fetch leaves whole records in the block, each ending in a line feed.
func (l *lines) Fetch(b *table.Block) error {
	b.Raw, l.carry = append(b.Raw, l.carry...), l.carry[:0]
	for l.err == nil {
		if len(b.Raw) >= table.MaxRowSize {
			return table.ErrRowTooLarge
		}
		b.Raw, l.err = l.in.Append(b.Raw, min(table.BlockSize, table.MaxRowSize-len(b.Raw)))
		if n := l.wholeRecords(b.Raw); n > 0 {
			b.Raw, l.carry = b.Raw[:n], append(l.carry, b.Raw[n:]...)
			return nil
		}
	}
	if len(b.Raw) == 0 || !errors.Is(l.err, io.EOF) {
		return l.err
	}
	if l.isCutShort != nil && l.isCutShort(b.Raw) {
		return table.ErrTruncated
	}
	b.Raw = append(b.Raw, '\n')
	return nil
}

// head is the whole lines at the start of the input: enough of them for found to accept, or all.
func head(in *table.Input, found func(head []byte) bool) ([]byte, error) {
	for size := 32 << 10; size <= table.MaxHeaderSize; size *= 2 {
		text := in.Peek(size)
		if len(text) < size {
			if text = bytes.Clone(text); !bytes.HasSuffix(text, []byte("\n")) && in.Err() == nil {
				text = append(text, '\n')
			}
			if text = text[:bytes.LastIndexByte(text, '\n')+1]; in.Err() != nil && !found(text) {
				return nil, in.Err()
			}
			return text, nil
		}
		whole := text[:bytes.LastIndexByte(text, '\n')+1]
		if found(whole) {
			return whole, nil
		}
		if len(text)-len(whole) >= table.MaxRowSize {
			return nil, table.ErrRowTooLarge
		}
	}
	return nil, table.ErrHeaderTooLarge
}

// useLineFeeds converts a file whose lines end in a carriage return alone.
func useLineFeeds(in *table.Input) {
	start := in.Peek(32 << 10)
	if feeds := bytes.Count(start, []byte("\n")); bytes.Count(start, []byte("\r")) > 2*feeds+1 || (feeds == 0 && bytes.Contains(start, []byte("\r"))) {
		in.Filter(func(r io.Reader) io.Reader { return returnsAsFeeds{r} })
	}
}

type returnsAsFeeds struct{ io.Reader }

func (r returnsAsFeeds) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
