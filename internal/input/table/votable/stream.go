package votable

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/bigendian"
)

// stream reads the rows of BINARY and BINARY2.
type stream struct {
	fields   []field
	bytes    *bufio.Reader
	maskSize int    // BINARY2 starts each row with a bit for each cell that is missing
	row      []byte // as far as it is read
}

func newStream(r *reader, masked bool) *stream {
	s := &stream{fields: r.fields, bytes: bufio.NewReader(base64.NewDecoder(base64.StdEncoding, characters{r.markup.Reader}))}
	if masked {
		s.maskSize = bigendian.Bit.Size(len(r.fields))
	}
	return s
}

// characters reads XML up to the next tag, less white space.
type characters struct{ xml *bufio.Reader }

func (c characters) Read(p []byte) (n int, err error) {
	for n == 0 {
		if _, err := c.xml.Peek(1); errors.Is(err, io.EOF) {
			return 0, table.ErrTruncated
		} else if err != nil {
			return 0, err
		}
		buffered, _ := c.xml.Peek(min(len(p), c.xml.Buffered()))
		text, _, _ := bytes.Cut(buffered, []byte("<"))
		if len(text) == 0 {
			return 0, io.EOF
		}
		for _, char := range text {
			if p[n] = char; char > ' ' {
				n++
			}
		}
		_, _ = c.xml.Discard(len(text)) // it is buffered
	}
	return n, nil
}

func (s *stream) readRow(b *table.Block) error {
	if _, err := s.bytes.Peek(1); errors.Is(err, io.EOF) {
		return io.EOF
	}
	s.row = s.row[:0]
	mask, err := s.take(s.maskSize)
	if err != nil {
		return err
	}
	for column := range s.fields {
		masked := s.maskSize > 0 && mask[column/8]&(0x80>>(column%8)) != 0
		if err := s.readCell(b, column, masked); err != nil {
			return err
		}
	}
	if len(s.row) == 0 {
		return errors.New("the VOTable is damaged: its columns have no width")
	}
	return nil
}

func (s *stream) readCell(b *table.Block, column int, masked bool) error {
	f := &s.fields[column]
	n := f.count
	if f.variable {
		prefix, err := s.take(4)
		if err != nil {
			return err
		}
		n *= int(min(binary.BigEndian.Uint32(prefix), 8*table.MaxRowSize+8))
	}
	data, err := s.take(f.Type.Size(n))
	switch {
	case err != nil || !b.Slots[column].Used():
		return err
	case masked:
		n = 0
	case f.Type == bigendian.Char:
		data = b.Keep(data)
	}
	return f.Put(b, b.Rows, column, data, n)
}

// take reads the next n bytes of the row.
func (s *stream) take(n int) ([]byte, error) {
	start := len(s.row)
	if start+n > table.MaxRowSize {
		return nil, table.ErrRowTooLarge
	}
	s.row = slices.Grow(s.row, n)[:start+n]
	switch _, err := io.ReadFull(s.bytes, s.row[start:]); {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, table.ErrTruncated
	case err != nil:
		return nil, fmt.Errorf("the VOTable is damaged: %w", err)
	}
	return s.row[start:], nil
}
