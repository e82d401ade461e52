// Package formats opens a table in any format, which it tells by the content.
package formats

import (
	"cmp"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/fits"
	"github.com/dustmap-operator/dustmap/internal/input/table/parquet"
	"github.com/dustmap-operator/dustmap/internal/input/table/text"
	"github.com/dustmap-operator/dustmap/internal/input/table/votable"
)

// Auto is the name that leaves the format to be detected.
const Auto = "Auto"

// headSize is how much of a file is looked at to tell its format.
const headSize = 32 << 10

// Options say how to open a file. All may be left out.
type Options struct {
	// Format is named as in a manifest.
	Format string
	Table  table.Choice
	// Description is the byte-by-byte description of a file that has none of its own.
	Description []byte
}

type opener func(*table.Input, table.Choice) (table.Reader, error)

type format struct {
	name    string // as in a manifest
	matches func(head []byte) bool
	open    opener
	tables  func(*table.Input) []string // nil if a file has only one
}

// known lists the formats in the order in which they are tried.
var known = []format{
	{"FITS", fits.Matches, fits.Open, fits.Tables},
	{"Parquet", parquet.Matches, single(parquet.Open), nil},
	{"VOTable", votable.Matches, votable.Open, votable.Tables},
	{"ECSV", text.IsECSV, single(text.OpenECSV), nil},
	{"IPAC", text.IsIPAC, single(text.OpenIPAC), nil},
	{"MRT", text.IsMRT, single(text.OpenMRT), nil},
	delimited("CSV", text.Punctuation),
	delimited("TSV", text.Tab),
	delimited("Whitespace", text.Whitespace),
}

// single opens a format that holds one table.
func single(open func(*table.Input) (table.Reader, error)) opener {
	return func(in *table.Input, choice table.Choice) (table.Reader, error) {
		if !choice.Picks(1, "") {
			return nil, table.ErrNoSuchTable
		}
		return open(in)
	}
}

// delimited is text that holds one table, unless VizieR wrote it.
func delimited(name, delimiters string) format {
	whole := func(in *table.Input) (table.Reader, error) { return text.OpenDelimited(in, delimiters) }
	open := func(in *table.Input, choice table.Choice) (table.Reader, error) {
		if choice == (table.Choice{}) || !text.IsVizieRExport(in.Peek(headSize)) {
			return single(whole)(in, choice)
		}
		if err := text.NarrowToVizieRTable(in, choice); err != nil {
			return nil, err
		}
		return whole(in)
	}
	tables := func(in *table.Input) []string {
		if !text.IsVizieRExport(in.Peek(headSize)) {
			return nil
		}
		return text.VizieRTables(in)
	}
	return format{name: name, open: open, tables: tables}
}

func detect(in *table.Input, o Options) (format, error) {
	head, name := in.Peek(headSize), cmp.Or(o.Format, Auto)
	if o.Description != nil && !text.IsMRT(head) {
		return format{open: single(func(in *table.Input) (table.Reader, error) { return text.OpenDescribed(in, o.Description) })}, nil
	}
	for _, f := range known {
		if f.name == name || (name == Auto && f.matches != nil && f.matches(head)) {
			return f, nil
		}
	}
	if name != Auto {
		return format{}, fmt.Errorf("there is no format %q", name)
	}
	return delimited(Auto, text.AnyDelimiter), refuseNonTable(head)
}

// Open reads the header of a table.
func Open(in *table.Input, o Options) (table.Reader, error) {
	f, err := detect(in, o)
	if err != nil {
		return nil, err
	}
	return f.open(in, o.Table)
}

// Tables lists the names of the tables in a file, which may be empty. There is at least one: faults
// are for [Open] to report.
func Tables(in *table.Input, o Options) []string {
	if f, err := detect(in, o); err == nil && f.tables != nil {
		if names := f.tables(in); len(names) > 0 {
			return names
		}
	}
	return []string{""}
}
