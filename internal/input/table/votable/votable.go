// Package votable reads the tables in a VOTable: TABLEDATA, BINARY or BINARY2 (IVOA VOTable 1.4).
package votable

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// blockCells is about how many cells make a block.
const blockCells = 32 << 10

var (
	documentStart    = regexp.MustCompile(`^\s*(<\?xml|<!--|<!DOCTYPE VOTABLE|<(\w+:)?VOTABLE)`)
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([^"']+)`)
)

// Matches tells whether head is the start of an XML document that may be a VOTable.
func Matches(head []byte) bool { return documentStart.Match(head) }

// reader leaves the header to the standard XML decoder, and scans the rows itself, which is many
// times faster. Where a row ends is known only by parsing it, so Fetch does all the work.
type reader struct {
	in      *table.Input
	markup  *markup
	header  table.Header
	fields  []field
	missing int64 // the rows that the table says it has, less those read
	// overflowed tells that the query had more rows than the archive would send.
	overflowed bool
	// readRow puts the next row, or returns io.EOF. It is nil after that.
	readRow func(*table.Block) error
}

// Open reads up to the first row of the chosen table. Tables without data do not count.
func Open(in *table.Input, choice table.Choice) (table.Reader, error) {
	r, err := newReader(in)
	if err != nil {
		return nil, err
	}
	if err := (&headerParser{reader: r, picks: choice.Picks}).parse(); err != nil {
		return nil, cmp.Or(in.Err(), err)
	}
	if in.Part.From > 0 {
		r.readRow = nil
	}
	return r, table.CheckColumns(len(r.fields))
}

// Tables lists the names of a document's tables, as far as it can be read.
func Tables(in *table.Input) []string {
	r, err := newReader(in)
	if err != nil {
		return nil
	}
	p := headerParser{reader: r, picks: func(int, string) bool { return false }}
	_ = p.parse() // it finds no table that it picks
	return p.names
}

func newReader(in *table.Input) (*reader, error) {
	if match := declaredEncoding.FindSubmatch(in.Peek(256)); match != nil && !strings.HasPrefix(strings.ToUpper(string(match[1])), "UTF") {
		encoding, err := htmlindex.Get(string(match[1]))
		if err != nil {
			return nil, fmt.Errorf("the encoding %.40q is not known; save the file as UTF-8", match[1])
		}
		in.Filter(encoding.NewDecoder().Reader)
	}
	return &reader{in: in, markup: &markup{Reader: bufio.NewReaderSize(in, 64<<10)}, header: table.Header{Format: "VOTable"}}, nil
}

// takeStatus heeds a QUERY_STATUS, which may come before the rows or after them (IVOA DALI 1.1).
func (r *reader) takeStatus(status string) error {
	switch {
	case status == "OVERFLOW":
		r.overflowed = true
	case status == "ERROR" && !r.overflowed: // VizieR reports an error when it stops a query at the limit
		return errors.New("the archive marked this result as a failed query (QUERY_STATUS is ERROR); run the query again")
	}
	return nil
}

func (r *reader) Header() table.Header { return r.header }

func (r *reader) Fetch(b *table.Block) error {
	for r.readRow != nil && b.Rows*len(r.fields) < blockCells && len(b.Arena) < table.BlockSize {
		b.Reserve(b.Rows + 1)
		switch err := r.readRow(b); {
		case err == nil:
			b.Rows++
			r.missing--
		case errors.Is(err, io.EOF):
			r.readRow = nil
			if err := r.readTrailer(); !errors.Is(err, io.EOF) {
				return err
			}
			b.AtRowLimit = r.overflowed
		default:
			return err
		}
	}
	if b.Rows == 0 && !b.AtRowLimit {
		return io.EOF
	}
	return nil
}

func (r *reader) Decode(*table.Block) error { return nil }

var (
	statusName  = regexp.MustCompile(`\bname=["']QUERY_STATUS["']`)
	statusValue = regexp.MustCompile(`\bvalue=["'](\w+)`)
)

// readTrailer makes sure that the document is whole: an archive that fails midway says so here.
func (r *reader) readTrailer() error {
	if r.missing > 0 {
		return fmt.Errorf("the table ends %d rows short of its nrows; download it again", r.missing)
	}
	for {
		r.markup.text = r.markup.text[:0]
		name, err := r.markup.nextTag(false)
		switch {
		case err != nil:
			return err
		case string(name) == "/VOTABLE":
			return r.in.Finish()
		case !statusName.Match(r.markup.tag):
			continue
		}
		if value := statusValue.FindSubmatch(r.markup.tag); value != nil {
			if err := r.takeStatus(string(value[1])); err != nil {
				return err
			}
		}
	}
}
