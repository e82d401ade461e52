package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// IsECSV tells whether head is the start of astropy's Enhanced CSV.
func IsECSV(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte("# %ECSV")) }

// ECSVHeader is the YAML with which astropy describes a table, in ECSV and in Parquet.
type ECSVHeader struct {
	Delimiter string
	Datatype  []struct {
		Name, Unit, Datatype string
		Meta                 yaml.Node
	}
}

// Columns lists the columns that the header describes.
func (h *ECSVHeader) Columns() []table.Column {
	columns := make([]table.Column, len(h.Datatype))
	for i, c := range h.Datatype {
		columns[i] = table.Column{Name: c.Name, Unit: c.Unit, UCD: findUCD(&c.Meta)}
	}
	return columns
}

// findUCD looks in a mapping, or in an ordered one, which is a list of mappings.
func findUCD(meta *yaml.Node) string {
	for _, mapping := range append([]*yaml.Node{meta}, meta.Content...) {
		for i := 1; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
			if mapping.Content[i-1].Value == "ucd" {
				return mapping.Content[i].Value
			}
		}
	}
	return ""
}

// OpenECSV reads astropy's Enhanced CSV (APE 6).
func OpenECSV(in *table.Input) (table.Reader, error) {
	useLineFeeds(in)
	isNames := func(line []byte) bool { return !isComment(line) && len(bytes.TrimSpace(line)) > 0 }
	start, err := head(in, func(head []byte) bool { return slices.ContainsFunc(slices.Collect(bytes.Lines(head)), isNames) })
	if err != nil {
		return nil, err
	}
	if !IsECSV(start) {
		return nil, errors.New("the file is not ECSV; set catalog.format to Auto")
	}
	var description []byte
	size := 0
	for line := range bytes.Lines(start) {
		if size += len(line); isNames(line) {
			return openECSVRows(in, description, line, size)
		}
		if text, ok := bytes.CutPrefix(line, []byte("# ")); ok && !bytes.HasPrefix(text, []byte("%ECSV")) {
			description = append(description, text...)
		}
	}
	return nil, table.ErrTruncated
}

func openECSVRows(in *table.Input, description, names []byte, headerSize int) (table.Reader, error) {
	var h ECSVHeader
	if err := yaml.Unmarshal([]byte(decode(description)), &h); err != nil {
		return nil, fmt.Errorf("the ECSV header is damaged: %w", err)
	}
	d := &delimited{
		lines:       lines{in: in, dialect: whitespace, header: table.Header{Format: "ECSV", Columns: h.Columns()}},
		headerLines: [][]byte{bytes.Clone(bytes.TrimSpace(names))},
		namesFirst:  len(h.Datatype) > 0 && h.Datatype[0].Datatype == "string",
	}
	if h.Delimiter == "," {
		d.dialect = ','
	}
	sameName := func(name []byte, c table.Column) bool { return decode(name) == c.Name }
	if !slices.EqualFunc(d.dialect.words(names), d.header.Columns, sameName) {
		return nil, errors.New("the line of names differs from the columns in the ECSV header; make them agree, or set catalog.format to CSV")
	}
	return d, d.start(headerSize)
}
