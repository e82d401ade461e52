package formats_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

func TestTextAsPeopleSaveIt(t *testing.T) {
	const clean = "l,b,av\n1.5,-2,0.125\n3,4.25,\n"
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, bom).NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, content := range map[string]string{
		"clean":                  clean,
		"no last line feed":      strings.TrimSpace(clean),
		"byte-order mark":        "\ufeff" + clean,
		"UTF-16":                 utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, unmarked":       utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF and Ctrl-Z":        strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a",
		"CR":                     strings.ReplaceAll(clean, "\n", "\r"),
		"decimal commas":         "sep=;\nl;b;av\n1,5;-2;0,125\n3;4,25;\n",
		"quoted commas":          "\"l\",\"b\",\"av\"\n\"1,5\",\"-2\",\"0,125\"\n\"3\",\"4,25\",\"\"\n",
		"tabs and commas":        "l\tb\tav\n1,5\t-2\t0,125\n3\t4,25\t\n",
		"padding":                " l , b , av \n 1.5 , -2 , 0.125 \n 3 , 4.25 ,  \n",
		"title":                  "Stars, dust, and more\nExported 2024-01-02\n\n" + clean,
		"spreadsheet":            "My stars,,,,\nRun,7,,,\n,,,,\nl,b,av,,\n1.5,-2,0.125,,\n,,,,\n3,4.25,#N/A,,\n,,,,\n",
		"trailing delimiter":     "l,b,av\n1.5,-2,0.125,\n3,4.25,,\n",
		"comments":               "# it's \"a, b\nl,b,av\n1.5,-2,0.125\n#9,9,9\n  # more\n3,4.25,\n",
		"names as a comment":     "# made by hand\n# l b av\n# deg deg mag\n1.5 -2 0.125\n3 4.25 nan\n",
		"names in a CSV comment": "#l,b,av\n1.5,-2,0.125\n3,4.25,\n",
		"aligned":                "  l\t   b   av\n--- ---- ---\n1.5\t  -2   0.125 \n  3\t4.25   --\n",
		"units":                  "l,b,av\ndeg,deg,mag\n1.5,-2,0.125\n3,4.25,\n",
		"no units":               "l,b,av\n-,,-\n1.5,-2,0.125\n3,4.25,\n",
		"quoted rule":            "l,b,av,\ndeg,deg,odd,\n\"-----\",\"--\",\"-----\",\n1.5,-2,0.125,\n3,4.25,,\n",
		"RDB":                    "l\tb\tav\nN\t10N\tN\n1.5\t-2\t0.125\n3\t4.25\t\n",
		"a limit":                "l,b,av\n1.5,-2,0.125\n3,4.25,<0.1\n",
		"joined with cat":        "l,b,av\n1.5,-2,0.125\n\ufeffl,b,av\n3,4.25,\n",
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, content)
			if diff := cmp.Diff([][]float64{{1.5, -2, 0.125}, {3, 4.25, math.NaN()}}, got.Numbers, cmpopts.EquateNaNs()); diff != "" {
				t.Errorf("numbers (-want +got):\n%s", diff)
			}
			if names := strings.Join(got.Names(), " "); names != "l b av" {
				t.Errorf("names %q", names)
			}
		})
	}
}

func TestTextLayouts(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		want    []string
	}{
		"no names":            {"1 2\n3 4\n", []string{"col1|col2", "1|2", "3|4"}},
		"no rows":             {"a,b\n", []string{"a|b"}},
		"one column":          {"a\n1\n2\n", []string{"a", "1", "2"}},
		"only words":          {"a,b\nc,d\ne,f\n", []string{"a|b", "c|d", "e|f"}},
		"unnamed index":       {"a b\n7 1.5 2\n", []string{"col1|a|b", "7|1.5|2"}},
		"empty first name":    {",a\n0,1.5\n", []string{"col1|a", "0|1.5"}},
		"first row empty":     {"name,a,b\nx,,\ny,1,2\n", []string{"name|a|b", "x||", "y|1|2"}},
		"spaces in cells":     {"star name\tv mag\nNGC 1\t2\n", []string{"star name|v mag", "NGC 1|2"}},
		"names with a hash":   {"name,a\nx,1\n#2,3\n# x,4\n", []string{"name|a", "x|1", "#2|3"}},
		"hash as a name":      {"#,a\n1,2\n", []string{"#|a", "1|2"}},
		"Windows names":       {"T \xb0C,a\n1,2\n", []string{"T °C|a", "1|2"}},
		"starts like Parquet": {"PAR1,PAR2\n1,2\n", []string{"PAR1|PAR2", "1|2"}},
	} {
		t.Run(name, func(t *testing.T) { wantTexts(t, read(t, c.content), c.want...) })
	}
}

func TestHeadersGiveUnitsAndUCDs(t *testing.T) {
	want := []table.Column{{Name: "r", Unit: "kpc", UCD: "pos.distance"}, {Name: "n"}}
	for name, content := range map[string]string{
		"VizieR": "#Column\tr\t(F3.1)\tDistance\t[ucd=pos.distance]\nr\tn\nkpc\t \n---\t-\n1.5\t2\n",
		"ECSV":   "# %ECSV 1.0\n# ---\n# datatype:\n# - name: r\n#   unit: kpc\n#   meta: !!omap\n#   - {ucd: pos.distance}\n# - {name: n}\nr n\n1.5 2\n",
		"VOTable": `<VOTABLE><TABLE><FIELD name="r" datatype="float" unit="kpc" ucd="pos.distance"/><FIELD ID="n" datatype="int"/>` +
			`<DATA><TABLEDATA><TR><TD>1.5</TD><TD>2</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>`,
	} {
		got := read(t, content)
		if diff := cmp.Diff(want, got.Columns); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
		wantTexts(t, got, "r|n", "1.5|2")
	}
}

const mrtHeader = `Byte-by-byte Description of file: t.txt
--------------------------------------------------------------------------------
   Bytes Format Units   Label  Explanations
--------------------------------------------------------------------------------
       1 A1     ---     DE-    Sign
   2-  3 I2     deg     DEd    Degrees, with an explanation that runs over
                                 2 lines
   4-  5 I2     arcmin  DEm    Minutes
   6-  7 I2     arcsec  DEs    Seconds
   9- 13 F5.2   mag     AV     [0/9]?=-9.99 Extinction
--------------------------------------------------------------------------------
`

func TestMRTJoinsAnglesAndKnowsNulls(t *testing.T) {
	wantTexts(t, read(t, mrtHeader+"- 03000  1.25\n+120102 -9.99\n+120102\n"),
		"DE-|DEd|DEm|DEs|AV|DEdms", "-|0|30|00|1.25|-0 30 00", "+|12|01|02||+12 01 02", "+|12|01|02||+12 01 02")
}

func TestEquinoxInADescription(t *testing.T) {
	for description, want := range map[string]string{
		"Right ascension (B1950)": "B1950", "Hours of Right Ascension (1950)": "1950", "Right ascension (FK5, Equinox=J1975.0)": "J1975",
		"Right ascension (ICRS) at Ep=B1991.25": "", "Right ascension (J2000), from B1950": "", "Right ascension of Lynga (1987)": "",
	} {
		if got := table.EquinoxIn(description); got != want {
			t.Errorf("%q gave %q, want %q", description, got, want)
		}
	}
}
