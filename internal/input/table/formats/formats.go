// Package formats opens a table in any format, which it tells by the content.
package formats

import (
	"bytes"
	"errors"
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

type format struct {
	name    string // as in a manifest
	matches func(head []byte) bool
	open    func(*table.Input) (table.Reader, error)
}

// known lists the formats in the order in which they are tried.
var known = []format{
	{"FITS", fits.Matches, fits.Open},
	{"Parquet", parquet.Matches, parquet.Open},
	{"VOTable", votable.Matches, votable.Open},
	{"ECSV", text.IsECSV, text.OpenECSV},
	{"IPAC", text.IsIPAC, text.OpenIPAC},
	{"MRT", text.IsMRT, text.OpenMRT},
	{"CSV", nil, delimitedBy(text.Punctuation)},
	{"TSV", nil, delimitedBy(text.Tab)},
	{"Whitespace", nil, delimitedBy(text.Whitespace)},
}

func delimitedBy(delimiters string) func(*table.Input) (table.Reader, error) {
	return func(in *table.Input) (table.Reader, error) { return text.OpenDelimited(in, delimiters) }
}

// Open reads the header of a table in the named format.
func Open(in *table.Input, name string) (table.Reader, error) {
	head := in.Peek(headSize)
	for _, f := range known {
		if f.name == name || (name == Auto && f.matches != nil && f.matches(head)) {
			return f.open(in)
		}
	}
	if name != Auto {
		return nil, fmt.Errorf("there is no format %q", name)
	}
	if err := refuseNonTable(head); err != nil {
		return nil, err
	}
	return text.OpenDelimited(in, text.AnyDelimiter)
}

// nonTables are files that people take for tables, by how they start.
var nonTables = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"BZh91AY", "compressed with bzip2; unpack it, or use gzip or zstd"},
	{"\xfd7zXZ", "compressed with xz; unpack it, or use gzip or zstd"},
	{"\x89HDF", "HDF5; convert it to Parquet, FITS or CSV"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the table with 'git lfs pull'"},
	{"<!doctype html", "a web page; give the address of the table itself"},
	{"<html", "a web page; give the address of the table itself"},
}

func refuseNonTable(head []byte) error {
	start := bytes.TrimSpace(head)
	for _, n := range nonTables {
		if len(start) >= len(n.magic) && bytes.EqualFold(start[:len(n.magic)], []byte(n.magic)) {
			return errors.New("the file is " + n.advice)
		}
	}
	if bytes.IndexByte(head[:min(len(head), 512)], 0) >= 0 {
		return errors.New("the file has zero bytes, so it is not a table of text, nor in a known binary format; convert it to CSV, FITS, VOTable or Parquet")
	}
	return nil
}
