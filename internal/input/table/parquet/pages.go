//go:build !lite

package parquet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// maxPageSize is far above the 1 MiB that writers aim for, since some put a whole column in one page.
const maxPageSize = 256 << 20

// checkedPages is a file as the library reads it for one column of one row group, from start to end.
// The library allocates what a page's header asks for, so the reading stops short of a header that
// disagrees with the footer or is beyond the limit.
type checkedPages struct {
	file  io.ReaderAt
	chunk *format.ColumnMetaData
	// next is where the first unchecked page starts, and end where the last page ends.
	next, end int64
	// room is how many more bytes the pages of the whole file may unpack to.
	room *int64
}

func newCheckedPages(file io.ReaderAt, chunk *format.ColumnMetaData, room *int64) *checkedPages {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	return &checkedPages{file: file, chunk: chunk, next: start, end: start + chunk.TotalCompressedSize, room: room}
}

func (c *checkedPages) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.file.ReadAt(p, offset)
	for stop := offset + int64(n); offset <= c.next && c.next < stop; {
		// Only a header that runs past p costs another read.
		rest := io.MultiReader(bytes.NewReader(p[c.next-offset:n]), bufio.NewReader(io.NewSectionReader(c.file, stop, c.end-stop)))
		size, err := c.pageSize(rest)
		if err != nil {
			return int(c.next - offset), err
		}
		c.next += size
	}
	return n, err
}

// pageSize checks the page at the start of r, and returns its stored size with its header.
func (c *checkedPages) pageSize(r io.Reader) (int64, error) {
	var header format.PageHeader
	left := &io.LimitedReader{R: r, N: c.end - c.next}
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(left)).Decode(&header); err != nil {
		return 0, err
	}
	stored, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
	values := int64(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues))
	entries := int64(header.DictionaryPageHeader.V.NumValues)
	switch {
	case stored < 0 || stored > left.N || values > c.chunk.NumValues || entries > 8*unpacked:
		return 0, errOversizedPage
	case max(stored, unpacked, values) > maxPageSize:
		return 0, errPageTooLarge
	}
	const leastValueSize = 4 // once it is decoded, however well it is encoded
	if *c.room -= max(unpacked, leastValueSize*max(values, entries), 0); *c.room < 0 {
		return 0, table.ErrUnpackLimit
	}
	size := c.end - c.next - left.N + stored
	if c.chunk.Codec == format.Lz4Raw {
		return size, checkLZ4(left, &header)
	}
	return size, nil
}

// checkLZ4 unpacks a page on trial. The library takes any fault in one for a lack of room, and doubles
// its buffer until memory runs out.
func checkLZ4(page io.Reader, header *format.PageHeader) error {
	v2 := header.DataPageHeaderV2.V
	levels := int64(v2.RepetitionLevelsByteLength) + int64(v2.DefinitionLevelsByteLength) // which are not compressed
	switch {
	case v2.IsCompressed.Valid && !v2.IsCompressed.V:
		return nil
	case levels < 0 || levels > int64(min(header.CompressedPageSize, header.UncompressedPageSize)):
		return errOversizedPage
	}
	packed := make([]byte, header.CompressedPageSize)
	if _, err := io.ReadFull(page, packed); err != nil {
		return err
	}
	_, err := lz4.UncompressBlock(packed[levels:], make([]byte, header.UncompressedPageSize))
	return err
}

var (
	errOversizedPage = errors.New("a page claims more than its column holds")
	errPageTooLarge  = fmt.Errorf("a page is larger than the limit of %d MiB; save the file with smaller pages", maxPageSize>>20)
)
