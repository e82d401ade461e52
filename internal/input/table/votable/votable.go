// Package votable reads the first table in a VOTable: TABLEDATA, BINARY or BINARY2 (IVOA VOTable 1.4).
package votable

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

const (
	maxDepth = 64
	// blockCells is about how many cells make a block.
	blockCells = 32 << 10
)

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

// Open reads up to the first row of the first table that has any.
func Open(in *table.Input) (table.Reader, error) {
	if match := declaredEncoding.FindSubmatch(in.Peek(256)); match != nil && !strings.HasPrefix(strings.ToUpper(string(match[1])), "UTF") {
		encoding, err := htmlindex.Get(string(match[1]))
		if err != nil {
			return nil, fmt.Errorf("the encoding %.40q is not known; save the file as UTF-8", match[1])
		}
		in.Filter(encoding.NewDecoder().Reader)
	}
	r := &reader{in: in, markup: &markup{Reader: bufio.NewReaderSize(in, 64<<10)}, header: table.Header{Format: "VOTable"}}
	if err := r.readHeader(); err != nil {
		return nil, cmp.Or(in.Err(), err)
	}
	if in.Part.From > 0 {
		r.readRow = nil
	}
	return r, table.CheckColumns(len(r.fields))
}

// headerBytes feeds the XML decoder byte by byte, so that it reads no further than it must.
type headerBytes struct {
	*bufio.Reader
	size int
}

func (h *headerBytes) ReadByte() (byte, error) {
	if h.size++; h.size > table.MaxHeaderSize {
		return 0, table.ErrHeaderTooLarge
	}
	return h.Reader.ReadByte()
}

func (r *reader) readHeader() error {
	decoder := xml.NewDecoder(&headerBytes{Reader: r.markup.Reader})
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for open := []string{""}; r.readRow == nil; {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && len(r.fields) > 0:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("the XML holds no VOTable with columns")
		case err != nil:
			return err
		case len(open) > maxDepth:
			return fmt.Errorf("the XML is nested deeper than the limit of %d elements", maxDepth)
		}
		switch element := token.(type) {
		case xml.StartElement:
			if err := r.enter(element, open[len(open)-1]); err != nil {
				return err
			}
			open = append(open, element.Name.Local)
		case xml.EndElement:
			open = open[:len(open)-1]
		}
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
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

func (r *reader) enter(element xml.StartElement, parent string) error {
	switch element.Name.Local {
	case "INFO", "PARAM":
		if attribute(element, "name") == "QUERY_STATUS" {
			return r.takeStatus(attribute(element, "value"))
		}
	case "TABLE":
		r.fields, r.header.Columns = nil, nil
		r.missing, _ = strconv.ParseInt(attribute(element, "nrows"), 10, 64) // it is optional
	case "FIELD":
		return r.addField(element)
	case "VALUES":
		if parent == "FIELD" && len(r.fields) > 0 {
			r.fields[len(r.fields)-1].setNull(attribute(element, "null"))
		}
	case "TABLEDATA":
		r.header.Format, r.readRow = "VOTable TABLEDATA", r.readTableRow
	case "STREAM":
		if (parent != "BINARY" && parent != "BINARY2") || attribute(element, "href") != "" || attribute(element, "encoding") != "base64" {
			return errors.New("the rows are not TABLEDATA, or inline BINARY or BINARY2; save the table as one of these, or as FITS")
		}
		r.header.Format, r.readRow = "VOTable "+parent, newStream(r, parent == "BINARY2").readRow
	}
	return nil
}

func (r *reader) addField(element xml.StartElement) error {
	name := cmp.Or(attribute(element, "name"), attribute(element, "ID"), fmt.Sprint("col", len(r.fields)+1))
	f, ok := newField(attribute(element, "datatype"), attribute(element, "arraysize"))
	if !ok {
		return fmt.Errorf("column %.80q has datatype %.40q and arraysize %.40q, which are not valid or are beyond the limit for a row",
			name, attribute(element, "datatype"), attribute(element, "arraysize"))
	}
	r.fields = append(r.fields, f)
	r.header.Columns = append(r.header.Columns, table.Column{Name: name, Unit: attribute(element, "unit"), UCD: attribute(element, "ucd")})
	return table.CheckColumns(len(r.fields))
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
