package votable

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

const maxDepth = 64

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

// headerParser reads a document up to the rows of a table.
type headerParser struct {
	*reader
	picks   func(number int, name string) bool
	decoder *xml.Decoder
	open    []string // elements, from the outermost
	// names are those of the tables with data so far, and name is that of the current table.
	names []string
	name  string
	// frames has each COOSYS by its ID, and refs the ID that each column refers to.
	frames map[string]string
	refs   []string
}

func (p *headerParser) restart() {
	p.decoder = xml.NewDecoder(&headerBytes{Reader: p.markup.Reader})
	p.decoder.Entity = xml.HTMLEntity
	p.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
}

func (p *headerParser) parse() error {
	p.open, p.frames = []string{""}, map[string]string{}
	for p.restart(); p.readRow == nil; {
		token, err := p.token()
		if errors.Is(err, io.EOF) {
			return p.atEnd()
		} else if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.StartElement:
			err = p.enter(element)
		case xml.EndElement:
			if p.open[len(p.open)-1] != element.Name.Local {
				return fmt.Errorf("the VOTable is damaged: </%.40s> closes nothing", element.Name.Local)
			}
			p.open = p.open[:len(p.open)-1]
		}
		if err != nil {
			return err
		}
	}
	p.applyFrames()
	return nil
}

// token leaves it to the parser to match tags, since the decoder does not see the tables that are skipped.
func (p *headerParser) token() (xml.Token, error) {
	if len(p.open) > maxDepth {
		return nil, fmt.Errorf("the XML is nested deeper than the limit of %d elements", maxDepth)
	}
	return p.decoder.RawToken()
}

// atEnd accepts a document that ends before any rows if its table has columns and no data.
func (p *headerParser) atEnd() error {
	switch {
	case len(p.open) > 1:
		return table.ErrTruncated
	case len(p.fields) == 0:
		return errors.New("the XML holds no VOTable with columns")
	case !p.picks(max(len(p.names), 1), p.name):
		return table.ErrNoSuchTable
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

func (p *headerParser) enter(element xml.StartElement) error {
	parent := p.open[len(p.open)-1]
	p.open = append(p.open, element.Name.Local)
	switch element.Name.Local {
	case "INFO", "PARAM":
		if attribute(element, "name") == "QUERY_STATUS" {
			return p.takeStatus(attribute(element, "value"))
		}
	case "COOSYS":
		p.frames[attribute(element, "ID")] = strings.TrimSpace(attribute(element, "system") + " " + attribute(element, "equinox"))
	case "TABLE":
		p.fields, p.header.Columns, p.refs, p.name = nil, nil, nil, cmp.Or(attribute(element, "name"), attribute(element, "ID"))
		p.missing, _ = strconv.ParseInt(attribute(element, "nrows"), 10, 64) // it is optional
	case "FIELD":
		return p.addField(element)
	case "DESCRIPTION", "VALUES":
		if parent == "FIELD" && len(p.fields) > 0 {
			p.describeField(element)
		}
	case "DATA":
		if p.names = append(p.names, p.name); !p.picks(len(p.names), p.name) {
			return p.skipTable()
		}
	case "TABLEDATA":
		p.header.Format, p.readRow = "VOTable TABLEDATA", p.readTableRow
	case "STREAM":
		if (parent != "BINARY" && parent != "BINARY2") || attribute(element, "href") != "" || attribute(element, "encoding") != "base64" {
			return errors.New("the rows are not TABLEDATA, or inline BINARY or BINARY2; save the table as one of these, or as FITS")
		}
		p.header.Format, p.readRow = "VOTable "+parent, newStream(p.reader, parent == "BINARY2").readRow
	}
	return nil
}

func (p *headerParser) addField(element xml.StartElement) error {
	name := cmp.Or(attribute(element, "name"), attribute(element, "ID"), fmt.Sprint("col", len(p.fields)+1))
	f, ok := newField(attribute(element, "datatype"), attribute(element, "arraysize"))
	if !ok {
		return fmt.Errorf("column %.80q has datatype %.40q and arraysize %.40q, which are not valid or are beyond the limit for a row",
			name, attribute(element, "datatype"), attribute(element, "arraysize"))
	}
	p.fields, p.refs = append(p.fields, f), append(p.refs, attribute(element, "ref"))
	p.header.Columns = append(p.header.Columns, table.Column{Name: name, Unit: attribute(element, "unit"), UCD: attribute(element, "ucd")})
	return table.CheckColumns(len(p.fields))
}

// describeField heeds an element inside the last FIELD.
func (p *headerParser) describeField(element xml.StartElement) {
	last := len(p.fields) - 1
	column := &p.header.Columns[last]
	if element.Name.Local == "VALUES" {
		column.Null = attribute(element, "null")
		p.fields[last].setNull(column.Null)
		return
	}
	text, _ := p.markup.Peek(longestDescription) // the end of the file is met again with the next token
	description, _, _ := strings.Cut(string(text), "<")
	column.Frame = table.EquinoxIn(description)
}

// longestDescription is how much of a column's description is searched for an equinox.
const longestDescription = 256

// skipTable passes over the rest of a table, much faster than the decoder would.
func (p *headerParser) skipTable() error {
	for {
		name, err := p.markup.nextTag(false)
		if err != nil {
			return err
		}
		if string(name) == "/TABLE" {
			p.open = p.open[:max(slices.Index(p.open, "TABLE"), 1)]
			p.restart()
			return nil
		}
	}
}

// applyFrames gives each column the COOSYS that it refers to. A lone COOSYS stands for the table.
func (p *headerParser) applyFrames() {
	for i, ref := range p.refs {
		if ref != "" {
			p.header.Columns[i].Frame = cmp.Or(p.frames[ref], p.header.Columns[i].Frame)
		}
	}
	for id, frame := range p.frames {
		if len(p.frames) == 1 && (id == "" || !slices.Contains(p.refs, id)) {
			p.header.Frame = frame
		}
	}
}
