package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/astropy"
)

// IsECSV tells whether head is the start of astropy's Enhanced CSV.
func IsECSV(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte("# %ECSV")) }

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
	h, err := astropy.Parse(decode(description))
	if err != nil {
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
