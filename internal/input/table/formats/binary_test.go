package formats_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

func TestFITSTypes(t *testing.T) {
	row := "\x7f\xff\xff\xff\xff\xff\xff\xff" + "\x00" + "\x00\x03" + "\xff\xff\xff\xff" + "T" + "ab\x00z" + "\x3d\xcc\xcc\xcd\x7f\xc0\x00\x00" + "\xa0" +
		"\x00\x00\x00\x02\x00\x00\x00\x01"
	file := tabletest.FITS([]byte(row+"?hi"), append(tabletest.TableCards("BINTABLE", len(row), 1, 9),
		"TFORM1 'K'", "TZERO1 9223372036854775808", "TTYPE1 'it''s / big' / a comment",
		"TFORM2 'B'", "TZERO2 -128",
		"TFORM3 '1I'", "TSCAL3 5.0D-1", "TZERO3 10",
		"TFORM4 'J'", "TNULL4 -1",
		"TFORM5 'L'", "TFORM6 '4A'", "TFORM7 '2E'", "TFORM8 '3X'", "TFORM9 '1PA(2)'")...)
	got := read(t, file)
	wantTexts(t, got, "it's / big|col2|col3|col4|col5|col6|col7|col8|col9", "18446744073709551615|-128|11.5||true|ab|[0.1,]|[1,0,1]|hi")
}

func TestFITSASCIIScaling(t *testing.T) {
	file := tabletest.FITS([]byte("  125   3 * "), append(tabletest.TableCards("TABLE", 12, 1, 3),
		"TFORM1 'F5.2'", "TBCOL1 1", "TFORM2 'I4'", "TBCOL2 6", "TSCAL2 2", "TZERO2 1", "TFORM3 'I3'", "TBCOL3 10", "TNULL3 '*'")...)
	wantTexts(t, read(t, file), "col1|col2|col3", "1.25|7|")
}

func voTable(data string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?><v:VOTABLE xmlns:v="x"><v:TABLE>
		<v:FIELD name="s` + "\xe9" + `" datatype="char" arraysize="*"/><v:FIELD name="u" datatype="unicodeChar" arraysize="2"/>
		<v:FIELD name="n" datatype="short"><v:VALUES null="-1"/></v:FIELD><v:FIELD name="t" datatype="boolean"/>
		<v:DATA>` + data + `</v:DATA></v:TABLE></v:VOTABLE>`
}

func TestVOTableSerialisations(t *testing.T) {
	rows := []string{"\x00\x00\x00\x05a<&>b" + "\x00\xe9\x00\x00" + "\xff\xff" + "T", "\x00\x00\x00\x00" + "\x00\x00\x00\x00" + "\x00\x07" + "?"}
	masked := "\x00" + rows[0] + "\x10" + strings.Replace(rows[1], "?", "F", 1)
	stream := func(data string) string {
		text := base64.StdEncoding.EncodeToString([]byte(data))
		return `<v:STREAM encoding="base64">` + text[:5] + "\n \t" + text[5:] + "\n</v:STREAM>"
	}
	for name, data := range map[string]string{
		"TABLEDATA": `<v:TABLEDATA><!-- <TR> --><v:TR><v:TD>a&lt;<![CDATA[&>]]>b</v:TD><v:TD>&#233;</v:TD><v:TD>-1</v:TD><v:TD>T</v:TD></v:TR>
			<v:TR ID="r"> <v:TD/> <v:TD /> <v:TD> 7 </v:TD> <v:TD>?</v:TD> </v:TR></v:TABLEDATA>`,
		"BINARY":  "<v:BINARY>" + stream(rows[0]+rows[1]) + "</v:BINARY>",
		"BINARY2": "<v:BINARY2>" + stream(masked) + "</v:BINARY2>",
	} {
		t.Run(name, func(t *testing.T) { wantTexts(t, read(t, voTable(data)), "sé|u|n|t", "a<&>b|é||true", "||7|") })
	}
	wantTexts(t, read(t, voTable("<v:TABLEDATA/>")), "sé|u|n|t")
}
