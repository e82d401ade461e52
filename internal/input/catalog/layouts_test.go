package catalog

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// severalTables holds a table without stars, then three stars as north and six as south.
func severalTables() map[string]string {
	rows := tabletest.Rows(9)
	fits := string(tabletest.FITS([]byte{1}, append(tabletest.TableCards("BINTABLE", 1, 1, 1), "TFORM1 'B'")...))
	xml := `<VOTABLE><RESOURCE><TABLE name="empty"/><TABLE><FIELD name="n" datatype="int"/><DATA><TABLEDATA/></DATA></TABLE>`
	export := "#RESOURCE=yCat\n#Name: X/1/notes\nn\ttext\n-\t----\n1\tx\n"
	for i, name := range []string{"north", "south"} {
		part := rows[3*i : 3+6*i]
		extension := string(tabletest.Writers["FITS binary table"](part)[2880:])
		end := strings.Index(extension, "END ")
		fits += extension[:end] + ("EXTNAME = '" + name + "'" + strings.Repeat(" ", 63) + "END") + extension[end+83:]

		document := string(tabletest.Writers[[]string{"VOTable BINARY2", "VOTable TABLEDATA"}[i]](part))
		xml += `<TABLE name="` + name + `">` + document[strings.Index(document, "<FIELD"):strings.Index(document, "</RESOURCE>")]

		export += "\n#Table\t" + name + ":\n#Name: X/1/" + name + "\n" + strings.Replace(string(tabletest.Writers["TSV"](part)), "source_id", []string{"source_id", "Source"}[i], 1)
	}
	return map[string]string{"FITS": fits, "VOTable": xml + "</RESOURCE></VOTABLE>", "VizieR": export, "VizieR with CR": strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace(export),
		"gzip": string(tabletest.Compressors["gzip"](tabletest.File(fits)))}
}

func TestOneOfSeveralTables(t *testing.T) {
	for format, content := range severalTables() {
		t.Run(format, func(t *testing.T) {
			spec := at(write(t, "stars", content))
			if got := read(t, spec); len(got.stars) != 3 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "3 tables") {
				t.Errorf("unchosen: %d stars, and warnings %q", len(got.stars), got.Warnings)
			}
			for _, choice := range []string{"3", "SOUTH"} {
				spec.Table = new(intstr.Parse(choice))
				if got, err := tryRead(t, spec, 500); err != nil || len(got.stars) != 6 || len(got.Warnings) > 0 {
					t.Errorf("table %s: %d stars, warnings %q and %v", choice, len(got.stars), got.Warnings, err)
				}
			}
			spec.Table = new(intstr.FromInt32(4))
			_, err := tryRead(t, spec, 0)
			wantBadInput(t, err, "no table 4", `north"`)
		})
	}
}

func TestVizieRsAnswersToAListOfTargetsAreOneTable(t *testing.T) {
	const answer = "#RESOURCE=yCat\n#Name: I/355\nl\tb\tplx\tAV\te_AV\n1\t2\t3\t4\t1\n\n"
	if got := read(t, at(write(t, "stars.tsv", answer+answer))); len(got.stars) != 2 || len(got.Warnings) > 0 {
		t.Errorf("%d stars, and warnings %q", len(got.stars), got.Warnings)
	}
}

func TestACDSTableBesideItsReadMe(t *testing.T) {
	rule := strings.Repeat("-", 80) + "\n"
	describe := func(files, distanceUnit string) string {
		return "Byte-by-byte Description of file: " + files + "\n" + rule + "   Bytes Format Units Label Explanations\n" + rule +
			"   1-  2 I2 deg GLON Longitude\n   3-  4 I2 deg GLAT Latitude\n   6-  8 I3 " + distanceUnit + " Dist Distance\n  10- 13 F4.2 mag Av ?=0 Extinction\n" + rule
	}
	dir := t.TempDir()
	writeAt(t, filepath.Join(dir, "ReadMe"), "File Summary:\n"+describe("refs.dat", "kpc")+describe("table[12].dat", "pc")+"(End)\n")
	const rows = "9010 500 0.50\n9020 500 0.00\n"
	writeAt(t, filepath.Join(dir, "table2.dat.gz"), string(tabletest.Compressors["gzip"](tabletest.File(rows))))
	got := read(t, at(filepath.Join(dir, "table2.dat.gz")))
	if len(got.stars) != 1 || distanceBetween(got.stars[0].Position, Galactic(90, 10).Scale(500)) > 1e-9 {
		t.Errorf("got %v", got.stars)
	}
	byNumber := v1alpha1.Catalog{URL: filepath.Join(dir, "table2.dat.gz"), Columns: named{Cartesian: []v1alpha1.ColumnName{"col1", "col2"}, Extinction: "col3"}}
	if got := read(t, byNumber); len(got.stars) != 2 {
		t.Errorf("columns named by number gave %v", got.stars)
	}
	_, err := tryRead(t, at(filepath.Join(dir, "ReadMe")), 0)
	wantBadInput(t, err, "CDS ReadMe", "table[12].dat")
}

func TestAFolderOfParquetFiles(t *testing.T) {
	rows := tabletest.Rows(60)
	want := read(t, at(write(t, "stars", csvOf(len(rows)))))
	parquet := tabletest.Writers["Parquet"]
	files := map[string][]byte{
		"hp=0/a.parquet": parquet(rows[:20]), "hp=1/deeper/b.parq": parquet(rows[20:]),
		"_SUCCESS": nil, "_temporary/c.parquet": parquet(rows), "partition_info.csv": []byte("n\n1\n"),
	}
	dir := t.TempDir()
	for name, content := range files {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700); err != nil {
			t.Fatal(err)
		}
		writeAt(t, filepath.Join(dir, name), string(content))
	}
	wantStars(t, read(t, at(dir)).stars, want.stars)
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		for name, content := range files {
			s.Put(t, "set/"+name, slices.Clone(content))
		}
		wantStars(t, read(t, at(s.URL("set"))).stars, want.stars)
	})
	_, err := tryRead(t, at(filepath.Dir(write(t, "stars.fits", ""))), 0)
	wantBadInput(t, err, "*.fits'")
}
