package fits

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/bigendian"
)

// field is where and how a column is stored in a row.
type field struct {
	bigendian.Field
	start, end int
	// count is the number of values in a cell, or in each element of an array in the heap.
	count int
	// pointer is the size of the length and of the offset of an array in the heap, else zero.
	pointer int

	ascii    bool
	nullText string
	decimals int // implied where an ASCII number has no point
}

var (
	binaryForm  = regexp.MustCompile(`^(\d{0,7})([PQ]?)([LXABIJKEDCM])`)
	asciiForm   = regexp.MustCompile(`^([AIFED])(\d{1,7})(?:\.(\d{1,3}))?`)
	binaryTypes = map[string]bigendian.Type{
		"L": bigendian.Logical, "X": bigendian.Bit, "A": bigendian.Char,
		"B": bigendian.Uint8, "I": bigendian.Int16, "J": bigendian.Int32, "K": bigendian.Int64,
		"E": bigendian.Float32, "D": bigendian.Float64, "C": bigendian.Float32, "M": bigendian.Float64,
	}
	pointerSizes = map[string]int{"P": 4, "Q": 8}
)

// newField reads the scaling of column n, and splits its TFORM. That is nil if it is malformed.
func newField(h *header, n int, form *regexp.Regexp) (field, []string) {
	parts := form.FindStringSubmatch(h.values[fmt.Sprint("TFORM", n)])
	if parts == nil {
		h.refuse(fmt.Sprint("TFORM", n))
	}
	return field{Field: bigendian.Field{Scale: h.number(fmt.Sprint("TSCAL", n), 1), Zero: h.number(fmt.Sprint("TZERO", n), 0)}}, parts
}

// atoi reads the few digits that a pattern has matched. None give zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func binaryField(h *header, n, offset int) field {
	f, form := newField(h, n, binaryForm)
	if form == nil {
		return f
	}
	repeat, parts := atoi(cmp.Or(form[1], "1")), 1
	if form[3] == "C" || form[3] == "M" {
		parts = 2
	}
	f.Type, f.count, f.start = binaryTypes[form[3]], repeat*parts, offset
	f.end = offset + f.Type.Size(f.count)
	if form[2] != "" && repeat > 0 {
		f.pointer, f.count = pointerSizes[form[2]], parts
		f.end = offset + 2*f.pointer
	}
	if null, err := strconv.ParseInt(h.values[fmt.Sprint("TNULL", n)], 10, 64); err == nil {
		f.Null = &null
	}
	return f
}

func asciiField(h *header, n, _ int) field {
	f, form := newField(h, n, asciiForm)
	if f.ascii = true; form == nil {
		return f
	}
	f.start = int(h.integer(fmt.Sprint("TBCOL", n), 1, table.MaxRowSize)) - 1
	f.end, f.nullText = f.start+atoi(form[2]), h.values[fmt.Sprint("TNULL", n)]
	if form[1] != "A" && form[1] != "I" {
		f.decimals = atoi(form[3])
	}
	return f
}

func (f *field) putASCII(b *table.Block, column int, cell []byte) error {
	cell = bytes.TrimSpace(cell)
	if string(cell) == f.nullText {
		b.PutMissing(b.Rows, column)
		return nil
	}
	scale := f.Scale
	if bytes.IndexByte(cell, '.') < 0 {
		scale /= math.Pow10(f.decimals)
	}
	if scale != 1 || f.Zero != 0 {
		if value, ok := table.ParseNumber(cell, false); ok {
			b.PutFloat(b.Rows, column, f.Zero+scale*value, 64)
			return nil
		}
	}
	return b.PutText(b.Rows, column, cell)
}

func (r *reader) putFromHeap(b *table.Block, column int, descriptor []byte) error {
	f, name := &r.fields[column], r.header.Columns[column].Name
	length, offset := uint64(binary.BigEndian.Uint32(descriptor)), uint64(binary.BigEndian.Uint32(descriptor[4:]))
	if f.pointer == 8 {
		length, offset = binary.BigEndian.Uint64(descriptor), binary.BigEndian.Uint64(descriptor[8:])
	}
	switch {
	case !r.in.Direct && length > 0 && b.Slots[column].Notation&table.Lenient != 0: // it is enough that this is no number
		return b.PutText(b.Rows, column, []byte("[...]"))
	case !r.in.Direct && length > 0:
		return fmt.Errorf("column %q has arrays of variable length, which cannot be read from a compressed file; decompress it", name)
	case length > table.MaxRowSize || offset > largestUnit || f.Type.Size(int(length)*f.count) > table.MaxRowSize:
		return table.ErrRowTooLarge
	}
	n := int(length) * f.count
	data := make([]byte, f.Type.Size(n))
	if n > 0 {
		if _, err := r.in.ReadAt(data, r.heap+int64(offset)); err != nil {
			return table.ErrTruncated
		}
	}
	return f.Put(b, b.Rows, column, data, n)
}
