// Package fits reads the tables in a FITS file, binary or ASCII (FITS Standard 4.0, section 7).
package fits

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Matches tells whether head is the start of a FITS file.
func Matches(head []byte) bool { return bytes.HasPrefix(head, []byte("SIMPLE  =")) }

type reader struct {
	in     *table.Input
	header table.Header
	fields []field
	width  int   // of a row
	left   int64 // rows to fetch
	heap   int64 // where in the file the arrays of variable length are
}

func openTable(in *table.Input, h *header, format string, parse func(h *header, n, offset int) field) (table.Reader, error) {
	r := &reader{in: in, header: table.Header{Format: format, Frame: h.frame()}}
	width, rows := h.integer("NAXIS1", 1, largestUnit), h.integer("NAXIS2", 0, largestUnit)
	if width > table.MaxRowSize {
		return nil, table.ErrRowTooLarge
	}
	r.width, r.heap = int(width), in.Offset()+int64(h.number("THEAP", float64(width*rows)))
	end := 0
	for i := range int(h.integer("TFIELDS", 1, 999)) {
		n := i + 1
		f := parse(h, n, end)
		if end = f.end; end > r.width {
			h.refuse(fmt.Sprint("TFORM", n))
		}
		r.fields = append(r.fields, f)
		r.header.Columns = append(r.header.Columns, h.column(n, &f))
	}
	h.addAstropyComments(&r.header)
	if end != r.width && !r.fields[0].ascii {
		h.refuse("NAXIS1")
	}
	if h.err != nil {
		return nil, h.err
	}
	return r, r.narrow(rows)
}

// narrow leaves to fetch the rows that start in the input's part. The last part also has those
// that should have followed, so that it finds a file that is cut short.
func (r *reader) narrow(rows int64) error {
	part, start, width := r.in.Part, r.in.Offset(), int64(r.width)
	if !r.in.Direct || part == (table.Part{To: r.in.Size()}) {
		if part.From == 0 {
			r.left = rows
		}
		return nil
	}
	rowAt := func(offset int64) int64 { return min(max(offset-start+width-1, 0)/width, rows) }
	first, last := rowAt(part.From), rowAt(part.To)
	if part.To == r.in.Size() {
		last = rows
	}
	r.left = last - first
	return r.in.Jump(start+first*width, min(start+last*width, r.in.Size()))
}

func (r *reader) Header() table.Header { return r.header }

func (r *reader) Fetch(b *table.Block) (err error) {
	if r.left == 0 {
		if r.in.Part.From > 0 {
			return io.EOF
		}
		return r.in.Finish()
	}
	// Columns of no width take room in a block all the same.
	rows := int(min(r.left, int64(max(table.BlockSize/max(r.width, len(r.fields)), 1))))
	r.left -= int64(rows)
	if b.Raw, err = r.in.Append(b.Raw, rows*r.width); err != nil {
		if b.Rows = len(b.Raw) / r.width; errors.Is(err, io.EOF) {
			return table.ErrTruncated
		}
		return err
	}
	b.Reserve(rows)
	return r.putAll(b, true)
}

func (r *reader) Decode(b *table.Block) error { return r.putAll(b, false) }

// putAll stores the selected cells that are in the heap, or those that are not. Only Fetch may read
// the heap.
func (r *reader) putAll(b *table.Block, inHeap bool) error {
	var selected []int
	for column, slot := range b.Slots {
		if slot.Used() && (r.fields[column].pointer != 0) == inHeap {
			selected = append(selected, column)
		}
	}
	for b.Rows = 0; b.Rows < len(b.Raw)/r.width; b.Rows++ {
		row := b.Raw[b.Rows*r.width:]
		for _, column := range selected {
			if err := r.put(b, column, row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) put(b *table.Block, column int, row []byte) error {
	f := &r.fields[column]
	switch cell := row[f.start:f.end]; {
	case f.ascii:
		return f.putASCII(b, column, cell)
	case f.pointer != 0:
		return r.putFromHeap(b, column, cell)
	default:
		return f.Put(b, b.Rows, column, cell, f.count)
	}
}
