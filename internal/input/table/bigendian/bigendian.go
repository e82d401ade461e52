// Package bigendian decodes the binary cells of FITS and VOTable, which share their types.
package bigendian

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Type is the type of the values in a cell.
type Type int

// The types. A complex number is two floats.
const (
	Logical Type = iota
	Bit
	Char
	UnicodeChar
	Uint8
	Int16
	Int32
	Int64
	Float32
	Float64
)

var sizes = [...]int{Logical: 1, Char: 1, UnicodeChar: 2, Uint8: 1, Int16: 2, Int32: 4, Int64: 8, Float32: 4, Float64: 8}

// Size is the number of bytes that n values take.
func (t Type) Size(n int) int {
	if t == Bit {
		return (n + 7) / 8
	}
	return n * sizes[t]
}

// Field says how a column is stored.
type Field struct {
	Type Type
	// Null is the stored integer that stands for no value, if there is one.
	Null *int64
	// The value is Zero + Scale × what is stored.
	Scale, Zero float64
}

// Put stores a cell of n values. Text is not copied, so data must last as long as the block's rows.
func (f *Field) Put(b *table.Block, row, column int, data []byte, n int) error {
	switch {
	case n == 0:
		b.PutMissing(row, column)
	case f.Type == Char:
		text, _, _ := bytes.Cut(data, []byte{0})
		return b.PutText(row, column, bytes.Trim(text, " "))
	case f.Type == UnicodeChar:
		return b.PutText(row, column, bytes.Trim(keepUTF16(b, data), " "))
	case n == 1:
		f.put(b, row, column, data, 0)
	default:
		return b.PutList(row, column, n, func(i int) error {
			f.put(b, row, column, data, i)
			return nil
		})
	}
	return nil
}

func keepUTF16(b *table.Block, data []byte) []byte {
	start := len(b.Arena)
	for ; len(data) >= 2 && data[0]|data[1] != 0; data = data[2:] {
		r := rune(binary.BigEndian.Uint16(data))
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			data = data[2:]
			r = utf16.DecodeRune(r, rune(binary.BigEndian.Uint16(data)))
		}
		b.Arena = utf8.AppendRune(b.Arena, r)
	}
	return b.Arena[start:]
}

// put stores the ith value of data.
func (f *Field) put(b *table.Block, row, column int, data []byte, i int) {
	switch f.Type {
	case Float64:
		f.putFloat(b, row, column, math.Float64frombits(binary.BigEndian.Uint64(data[8*i:])), 64)
	case Float32:
		f.putFloat(b, row, column, float64(math.Float32frombits(binary.BigEndian.Uint32(data[4*i:]))), 32)
	case Int64:
		f.putInt(b, row, column, int64(binary.BigEndian.Uint64(data[8*i:])))
	case Int32:
		f.putInt(b, row, column, int64(int32(binary.BigEndian.Uint32(data[4*i:]))))
	case Int16:
		f.putInt(b, row, column, int64(int16(binary.BigEndian.Uint16(data[2*i:]))))
	case Uint8:
		f.putInt(b, row, column, int64(data[i]))
	case Bit:
		b.PutInt(row, column, int64(data[i/8]>>(7-i%8)&1))
	default:
		PutLogical(b, row, column, data[i])
	}
}

// PutLogical stores the truth value that a character stands for.
func PutLogical(b *table.Block, row, column int, c byte) {
	switch c {
	case 'T', 't', '1':
		b.PutBool(row, column, true)
	case 'F', 'f', '0':
		b.PutBool(row, column, false)
	default:
		b.PutMissing(row, column)
	}
}

func (f *Field) putFloat(b *table.Block, row, column int, stored float64, bits int) {
	if f.Scale != 1 || f.Zero != 0 {
		stored, bits = f.Zero+f.Scale*stored, 64
	}
	b.PutFloat(row, column, stored, bits)
}

// putInt keeps integers exact under the offsets with which FITS stores those of the other signedness.
func (f *Field) putInt(b *table.Block, row, column int, stored int64) {
	switch {
	case f.Null != nil && stored == *f.Null:
		b.PutMissing(row, column)
	case f.Scale == 1 && f.Zero == 1<<63 && f.Type == Int64:
		b.PutUint(row, column, uint64(stored)+1<<63)
	case f.Scale == 1 && f.Zero == 0:
		b.PutInt(row, column, stored)
	default:
		f.putFloat(b, row, column, float64(stored), 64)
	}
}
