//go:build !lite

package parquet

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/astropy"
)

const (
	// maxFooterSize is larger than other formats' limit for a header, since it grows with the row groups.
	maxFooterSize  = 64 << 20
	readBufferSize = 256 << 10
	blockCells     = 32 << 10
)

// reader reads only the selected columns. Fetch does all the work, since pages do not end with rows.
type reader struct {
	header  table.Header
	leaves  []*parquet.Column
	content io.ReaderAt
	groups  []rowGroup // that are still to come
	cursors []*cursor  // in the current row group
	left    int64      // rows in it
	room    int64      // as in checkedPages
}

type rowGroup struct {
	parquet.RowGroup
	chunks []format.ColumnChunk
}

// Open reads the footer of a Parquet file.
func Open(in *table.Input) (_ table.Reader, err error) {
	defer recoverAsError(&err)
	content, size, err := randomAccess(in)
	if err != nil {
		return nil, err
	}
	if err := checkFooter(content, size); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(content, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true),
		parquet.SkipMagicBytes(true), parquet.ReadBufferSize(readBufferSize))
	if err != nil {
		return nil, damaged(err)
	}
	r := &reader{header: table.Header{Format: "Parquet"}, content: content, room: cmp.Or(in.UnpackLimit(), math.MaxInt64)}
	r.addLeaves(file.Root())
	r.addUnits(file)
	if err := r.selectGroups(file, in); err != nil {
		return nil, err
	}
	in.Own(r)
	return r, table.CheckColumns(len(r.leaves))
}

// recoverAsError turns a panic of the library, which trusts what a file says, into an error.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}

func damaged(cause error) error {
	for _, limit := range []error{errPageTooLarge, table.ErrUnpackLimit} {
		if errors.Is(cause, limit) {
			return limit
		}
	}
	return fmt.Errorf("the Parquet file is damaged (%s); copy or download it again", cause.Error())
}

// randomAccess unpacks a file that is compressed as a whole, since Parquet is read from its end.
func randomAccess(in *table.Input) (io.ReaderAt, int64, error) {
	if in.Direct {
		return in, in.Size(), nil
	}
	temporary, err := os.CreateTemp("", "dustmap-parquet-")
	if err != nil {
		return nil, 0, in.Fail(fmt.Errorf("cannot unpack the file; set TMPDIR to a writable folder: %w", err))
	}
	in.Own(temporary)
	_ = os.Remove(temporary.Name()) // it lasts until it is closed
	size, err := io.Copy(temporary, in)
	if _, ours := errors.AsType[*os.PathError](err); ours {
		return nil, 0, in.Fail(err)
	}
	return temporary, size, in.Err()
}

func checkFooter(content io.ReaderAt, size int64) error {
	var end [8]byte
	if _, err := content.ReadAt(end[:], size-8); err != nil || string(end[4:]) != magic {
		return table.ErrTruncated
	}
	if binary.LittleEndian.Uint32(end[:]) > maxFooterSize {
		return fmt.Errorf("the footer is larger than the limit of %d MiB", maxFooterSize>>20)
	}
	return nil
}

// addLeaves names the columns under a node by their paths, less the levels that only make a list.
func (r *reader) addLeaves(node *parquet.Column) {
	for _, child := range node.Columns() {
		if !child.Leaf() {
			r.addLeaves(child)
			continue
		}
		name := strings.NewReplacer(".list.element", "", ".list.item", "").Replace(strings.Join(child.Path(), "."))
		r.leaves, r.header.Columns = append(r.leaves, child), append(r.header.Columns, table.Column{Name: name})
	}
}

// addUnits takes units, UCDs and frames from the description that astropy leaves, if it can be read.
func (r *reader) addUnits(file *parquet.File) {
	text, _ := file.Lookup("table_meta_yaml")
	description, err := astropy.Parse(text)
	if err != nil {
		return
	}
	names := r.header.Names()
	for _, column := range description.Columns() {
		if at := slices.Index(names, column.Name); at >= 0 {
			r.header.Columns[at] = column
		}
	}
}

// selectGroups keeps the row groups whose middle, by compressed size, is in the input's part.
func (r *reader) selectGroups(file *parquet.File, in *table.Input) error {
	var offset, rows int64
	for i, group := range file.Metadata().RowGroups {
		var size int64
		for _, chunk := range group.Columns {
			size += chunk.MetaData.TotalCompressedSize
		}
		middle := min(max(offset+size/2, 0), in.Size()-1)
		if !in.Direct {
			middle = 0
		}
		if in.Part.From <= middle && middle < in.Part.To {
			r.groups = append(r.groups, rowGroup{file.RowGroups()[i], group.Columns})
		}
		offset, rows = offset+size, rows+max(group.NumRows, 0)
	}
	if rows != file.NumRows() {
		return damaged(fmt.Errorf("it should have %d rows, and its row groups have %d", file.NumRows(), rows))
	}
	return nil
}

func (r *reader) Header() table.Header { return r.header }

func (r *reader) Fetch(b *table.Block) (err error) {
	defer recoverAsError(&err)
	for r.left <= 0 {
		if len(r.groups) == 0 {
			return io.EOF
		}
		r.startGroup(b)
	}
	rows := int(min(r.left, int64(blockCells/max(len(r.cursors), 1)+1)))
	b.Reserve(rows)
	for ; b.Rows < rows && len(b.Arena) < 4*table.BlockSize; b.Rows++ {
		for _, c := range r.cursors {
			if err := c.putNext(b); err != nil {
				return err
			}
		}
	}
	r.left -= int64(b.Rows)
	return nil
}

func (r *reader) startGroup(b *table.Block) {
	_ = r.Close()
	group := r.groups[0]
	r.groups, r.left = r.groups[1:], group.NumRows()
	for column, slot := range b.Slots {
		if leaf := r.leaves[column]; slot.Used() {
			chunk, _ := group.ColumnChunks()[leaf.Index()].(*parquet.FileColumnChunk)
			pages := chunk.PagesFrom(newCheckedPages(r.content, &group.chunks[leaf.Index()].MetaData, &r.room))
			r.cursors = append(r.cursors, newCursor(column, leaf, pages))
		}
	}
}

func (r *reader) Decode(*table.Block) error { return nil }

// Close hands the buffers of the current row group back to the library.
func (r *reader) Close() error {
	var err error
	for _, c := range r.cursors {
		parquet.Release(c.page)
		err = errors.Join(err, c.pages.Close())
	}
	r.cursors = nil
	return err
}
