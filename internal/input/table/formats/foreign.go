package formats

import (
	"bytes"
	"errors"
	"regexp"
)

const (
	convert = "; convert it to Parquet, FITS or CSV"
	repack  = "; unpack it, or use gzip or zstd"
)

// binaryNonTables are files that people take for tables, by the bytes at a fixed place.
var binaryNonTables = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a zip archive, a NumPy .npz or a workbook; unpack it, or save the sheet as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{4, "1AY&SY", "compressed with bzip2" + repack},
	{0, "\xfd7zXZ", "compressed with xz" + repack},
	{0, "\x04\x22\x4d\x18", "compressed with LZ4" + repack},
	{0, "\x1f\x9d", "compressed with compress (.Z)" + repack},
	{0, "7z\xbc\xaf", "a 7-Zip archive; unpack it"},
	{257, "ustar", "a tar archive; unpack it"},
	{0, "\x89HDF", "HDF5" + convert},
	{0, "CDF\x01", "NetCDF" + convert},
	{0, "\x93NUMPY", "a NumPy array (.npy)" + convert},
	{0, "ARROW1\x00", "Feather (Arrow IPC)" + convert},
	{0, "FEA1\x00", "Feather" + convert},
	{0, "\xff\xff\xff\xff", "an Arrow stream" + convert},
	{0, "Obj\x01", "Avro" + convert},
	{0, "ORC\n", "ORC" + convert},
	{0, "\x80\x04\x95", "a Python pickle" + convert},
	{0, "\x80\x05\x95", "a Python pickle" + convert},
	{0, "SQLite format 3", "an SQLite database" + convert},
	{0, "RDX3\n", "R data" + convert},
	{0, "X\n\x00\x00\x00", "R data" + convert},
	{0, "MATLAB 5", "a MATLAB file" + convert},
	{0, "#ASDF ", "ASDF" + convert},
	{0, "%PDF-", "a PDF; get the table itself, from VizieR or the journal"},
}

// textNonTables are the same among files of text.
var textNonTables = []struct {
	start  *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer; fetch the table with 'git lfs pull'"},
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html|table)`), "a web page; give the address of the table itself"},
	{regexp.MustCompile(`(?m)^\s*\\(begin\{(tabular|table|deluxetable|longtable)|documentclass|startdata)`), "LaTeX; convert it to CSV, as astropy can"},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"[^"]*"\s*:`), "JSON" + convert},
}

func refuseNonTable(head []byte) error {
	for _, n := range binaryNonTables {
		if bytes.HasPrefix(head[min(n.offset, len(head)):], []byte(n.magic)) {
			return errors.New("the file is " + n.advice)
		}
	}
	for _, n := range textNonTables {
		if n.start.Match(head[:min(len(head), 4<<10)]) {
			return errors.New("the file is " + n.advice)
		}
	}
	if bytes.IndexByte(head[:min(len(head), 512)], 0) >= 0 {
		return errors.New("the file holds NUL bytes, so it is not a table of text, nor in a known binary format" + convert)
	}
	return nil
}
