// Package table is what the readers of all table formats share: the interface that they implement,
// the bytes that they read and the blocks of cells that they fill. It knows nothing of stars.
package table

import (
	"errors"
	"fmt"
	"io"
)

// Limits on input. A file beyond one of them is refused.
const (
	MaxColumns    = 10_000
	MaxHeaderSize = 8 << 20 // bytes before the first row
	MaxRowSize    = 1 << 20 // bytes in a line or a binary row, after decompression
)

// BlockSize is about how many bytes of a file make a block: few enough to stay in a core's cache.
const BlockSize = 256 << 10

// Reader reads the rows of a table in blocks. The work comes in two steps, so that the costly one
// can run in parallel.
type Reader interface {
	// Header describes the table.
	Header() Header
	// Fetch moves the next rows into an empty block, or returns io.EOF. Calls must not overlap.
	Fetch(*Block) error
	// Decode is the reader's part of [Decode]. It may run beside any other call. After an error from
	// either step, the block holds the rows before the one at fault.
	Decode(*Block) error
}

// Unsealed is a [Reader] of a format that does not know its own length.
type Unsealed interface {
	// EndsAbruptly tells whether the file's end hints that it is cut short, without proving it.
	EndsAbruptly() bool
}

// Header describes a table.
type Header struct {
	// Format names the format for people, such as "CSV" or "FITS binary table".
	Format  string
	Columns []Column
	// Frame is that of the equatorial coordinates whose columns state none, as for a [Column].
	Frame string
	// HasUnitsAside tells that some units come from comments rather than from the format's own fields.
	HasUnitsAside bool
}

// Column describes a column, as far as its format does.
type Column struct {
	Name, Unit, UCD string
	// Frame is a coordinate's system, its equinox or both, as the file spells them: "eq_FK4 B1950".
	Frame string
	// Null is the value that stands for none.
	Null string
}

// Names lists the names of the columns.
func (h Header) Names() []string {
	names := make([]string, len(h.Columns))
	for i, column := range h.Columns {
		names[i] = column.Name
	}
	return names
}

// CheckColumns refuses a table with no columns or too many.
func CheckColumns(n int) error {
	if n < 1 || n > MaxColumns {
		return fmt.Errorf("the table has %d columns, and must have from 1 to %d", n, MaxColumns)
	}
	return nil
}

// Errors for input beyond the limits, or cut short.
var (
	ErrHeaderTooLarge = fmt.Errorf("no table starts in the first %d MiB, which is the limit for a header", MaxHeaderSize>>20)
	ErrRowTooLarge    = fmt.Errorf("the row is longer than the limit of %d MiB, or has a quote that is never closed", MaxRowSize>>20)
	ErrUnpackLimit    = errors.New("the table is too large once it is decompressed")
	ErrTruncated      = fmt.Errorf("the file is cut short (%w); copy or download it again", io.ErrUnexpectedEOF)
)
