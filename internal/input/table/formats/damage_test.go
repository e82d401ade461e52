package formats_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/formats"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

// Uncompressed text that is cut between two rows, or in a row's last cell, is a valid shorter table.
// Every other format and all compressed files know their length.
func TestCutFilesAreNeverShorterTables(t *testing.T) {
	rows := tabletest.Rows(20)
	for format, write := range tabletest.Writers {
		for compression, compress := range tabletest.Compressors {
			isText := !strings.HasPrefix(format, "FITS") && !strings.HasPrefix(format, "VOTable") && format != "Parquet"
			if isText && compression == "plain" {
				continue
			}
			file := compress(write(rows))
			for size := len(file) - 1; size > 100; size -= 1 + (len(file)-size)/8 {
				if got, err := tryRead(t, file[:size]); err == nil && len(got.Texts) != len(rows) {
					t.Errorf("%s, %s: %d of %d bytes gave %d rows", format, compression, size, len(file), len(got.Texts))
				}
			}
		}
	}
}

func TestCompressedFilesAreCheckedToTheirEnd(t *testing.T) {
	for format, write := range tabletest.Writers {
		file := tabletest.Compressors["gzip"](write(tabletest.Rows(1000)))
		file[len(file)-8] ^= 1 // in the checksum
		if _, err := tryRead(t, file); err == nil {
			t.Errorf("%s passed with a wrong checksum", format)
		}
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	const fields = `<VOTABLE><TABLE nrows="1"><FIELD name="a" datatype="char" arraysize="*"/><DATA>`
	fits := func(rowSize int, cards ...string) string {
		return string(tabletest.FITS(nil, append(tabletest.TableCards("BINTABLE", rowSize, 0, 1), cards...)...))
	}
	long := strings.Repeat("7", table.MaxRowSize+1)
	for name, c := range map[string]struct{ content, want string }{
		"empty":             {"", "no table"},
		"short row":         {"a,b,c\n1,2,3\n4,5", `"4,5" has 2 cells, but the header has 3`},
		"long row":          {"a,b\n1,2\n3,4\n5,6,7\n", "put quotes"},
		"name missing":      {"a b\n1.5 2 3\n", "has 3 cells"},
		"open quote":        {"a,b\n1,2\n3,\"x\n4,5\n", "never closed"},
		"stray quote":       {"a,b\n1,2\n3,\"x\"y\n", "closing quote"},
		"long first line":   {long, "limit of 1 MiB"},
		"long later line":   {"a,b\n" + strings.Repeat("1,2\n", 10_000) + long + ",1\n", "limit of 1 MiB"},
		"endless comments":  {strings.Repeat("#"+long[:1000]+"\n", 9000), "first 8 MiB"},
		"too many columns":  {strings.Repeat("a,", table.MaxColumns) + "a\n", "10001 columns"},
		"workbook":          {"PK\x03\x04....", "save the sheet as CSV"},
		"web page":          {"\n<!DOCTYPE html><html>", "web page"},
		"NumPy":             {"\x93NUMPY\x01\x00", "NumPy array"},
		"Feather":           {"ARROW1\x00\x00", "Feather"},
		"LaTeX":             {"% made by hand\n\\begin{tabular}{cc}\n1 & 2 \\\\\n", "LaTeX"},
		"JSON":              {`[{"l": 1, "b": 2}]`, "JSON"},
		"binary":            {"\x01\x02\x00\x00\x00\x03", "not a table"},
		"ECSV names":        {"# %ECSV 1.0\n# datatype: [{name: a}, {name: b}]\nb a\n1 2\n", "differs"},
		"IPAC misaligned":   {"|a  |b  |\n|int|int|\n 1234 5  \n", `column "a" is not within bytes 2 to 4`},
		"MRT cut in a cell": {mrtHeader + "+120102  1.2", "cut short"},
		"MRT short row":     {mrtHeader + "+12\n", "cut short"},
		"CDS ReadMe":        {"File Summary:\n" + mrtHeader, "ReadMe"},
		"FITS image":        {fits(1)[:2880], "no table"},
		"FITS form":         {fits(4, "TFORM1 'Z'"), `TFORM1 cannot be "Z"`},
		"FITS row size":     {fits(8, "TFORM1 'J'"), "NAXIS1"},
		"FITS huge row":     {fits(1<<30, "TFORM1 'J'"), "limit of 1 MiB"},
		"FITS endless":      {fits(1)[:80] + strings.Repeat(" ", 2*table.MaxHeaderSize), "first 8 MiB"},
		"XML depth":         {"<VOTABLE>" + strings.Repeat("<GROUP>", 100), "limit of 64"},
		"XML entities":      {`<?xml version="1.0"?><!DOCTYPE v [<!ENTITY a "b">]><VOTABLE>&a;</VOTABLE>`, "entity"},
		"other XML":         {`<?xml version="1.0"?><svg/>`, "no VOTable"},
		"remote stream":     {fields + `<BINARY><STREAM href="file:///x"/>`, "inline"},
		"huge string":       {fields + `<BINARY><STREAM encoding="base64">/////w==</STREAM>`, "limit of 1 MiB"},
		"huge cell":         {fields + "<TABLEDATA><TR><TD>" + long, "limit of 1 MiB"},
		"cell missing":      {fields + "<TABLEDATA><TR></TR>", "needs <TD>"},
		"rows missing":      {fields + "<TABLEDATA></TABLEDATA></DATA></TABLE></VOTABLE>", "short of its nrows"},
		"failed query": {
			fields + `<TABLEDATA><TR><TD/></TR></TABLEDATA></DATA></TABLE><INFO name="QUERY_STATUS" value="ERROR"/></VOTABLE>`, "failed query",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := tryRead(t, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

// fuzz checks that no input makes a reader panic or hang, and that a file that reads both whole and
// in two parts has the same rows either way.
func fuzz(f *testing.F, names ...string) {
	f.Helper()
	for _, format := range slices.Sorted(maps.Keys(tabletest.Writers)) {
		if slices.Contains(names, strings.Fields(format)[0]) {
			f.Add([]byte(tabletest.Writers[format](tabletest.Rows(3))), uint16(300))
		}
	}
	f.Fuzz(func(t *testing.T, content []byte, split uint16) {
		file := tabletest.File(content)
		if in, err := table.NewInput(t.Context(), file, table.Whole(file)); err == nil && len(formats.Tables(in, formats.Options{})) == 0 {
			t.Error("the file has no table to ask for")
		}
		whole, err := tryRead(t, file)
		if err != nil || split == 0 || int(split) >= len(file) {
			return
		}
		first, err1 := tabletest.Read(t, file, table.Part{To: int64(split)})
		second, err2 := tabletest.Read(t, file, table.Part{From: int64(split), To: file.Size()})
		if parts := slices.Concat(first.Texts, second.Texts); err1 == nil && err2 == nil && !slices.EqualFunc(whole.Texts, parts, slices.Equal) {
			t.Errorf("whole %q, in parts %q", whole.Texts, parts)
		}
	})
}

func FuzzDelimited(f *testing.F) {
	f.Add([]byte("a,b\n1,\"x\ny\"\n#c\n2,\"\"\"\"\n"), uint16(8))
	f.Add([]byte("#RESOURCE=a\n#Name: a\nx\ty\n1\t2\n#Table\tb\nz\tw\n"), uint16(8))
	fuzz(f, "CSV", "TSV", "whitespace", "VizieR", "ECSV")
}

func FuzzFixedWidth(f *testing.F) {
	f.Add([]byte(mrtHeader+"- 03000  1.25\n"), uint16(600))
	fuzz(f, "IPAC", "MRT")
}

func FuzzFITS(f *testing.F) { fuzz(f, "FITS") }

func FuzzVOTable(f *testing.F) {
	f.Add([]byte(voTable("<TABLEDATA><TR><TD><![CDATA[a]]></TD><TD>&amp;</TD><TD/><TD>T</TD></TR></TABLEDATA>")), uint16(0))
	fuzz(f, "VOTable")
}
