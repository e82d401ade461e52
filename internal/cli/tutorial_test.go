package cli_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

// download stands in for the Gaia archive: it saves the selected columns of real rows as the archive would.
const download = `
import gzip, sys
from astropy.table import Table
with gzip.open("gaia.vot.gz", "wb") as file:
    Table.read(sys.argv[1])[sys.argv[2:]].write(file, format="votable")
`

// blocksOf returns the language and the code of each block of a page, after the whole block.
func blocksOf(t *testing.T, page string) [][]string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), page))
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(text), -1)
}

// inManual is the server's address in the manual. Tests take a free port.
const inManual = "http://127.0.0.1:8080"

func TestTheTutorialRuns(t *testing.T) {
	python, dir := testenv.PythonWithDustmaps(t), t.TempDir()
	rows := testenv.Shared(t, "data", "catalogs", "gaiadr3_pleiades_raw.csv")
	env := append(os.Environ(), "PATH="+filepath.Dir(install(t))+string(os.PathListSeparator)+os.Getenv("PATH"), "MPLBACKEND=Agg", "no_proxy=*")
	command := func(name string, args ...string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), name, args...)
		cmd.Dir, cmd.Env = dir, env
		return cmd
	}
	var url, output string
	for _, block := range blocksOf(t, "docs/tutorial.md") {
		switch language, code := block[1], strings.TrimSpace(block[2]); {
		case language == "sql":
			selected, _, _ := strings.Cut(strings.TrimPrefix(code, "SELECT"), "FROM")
			columns := strings.Fields(strings.ReplaceAll(selected, ",", " "))
			runProgram(t, command(python, append([]string{"-c", download, rows}, columns...)...))
		case strings.HasPrefix(code, "dustmap serve"):
			url = startServer(t, command("sh", "-c", "exec "+code+" --listen 127.0.0.1:0")).url
		case language == "sh":
			output += runProgram(t, command("sh", "-ec", code))
		case language == "python":
			output += runProgram(t, command(python, "-c", strings.ReplaceAll(code, inManual, url)))
		default:
			t.Fatalf("nothing here runs a block of %s", language)
		}
	}
	printed := regexp.MustCompile(`(?s)Model +LogNormal.*The median A_G is (\S+) mag`).FindStringSubmatch(output)
	// The table also has the few stars that only a parallax places.
	if want := medianOf(t, filepath.Join(dir, "dereddened.csv"), "map_A_G"); printed == nil || !(math.Abs(number(t, printed[1])/want-1) < 0.05) {
		t.Errorf("query's median A_G is %g, and the tutorial printed\n%s", want, output)
	}
	for _, made := range []string{"maps/local/runs/*/report.html", "colour-magnitude.png", "local.fits"} {
		if found, _ := filepath.Glob(filepath.Join(dir, made)); len(found) != 1 {
			t.Errorf("the tutorial made no %s", made)
		}
	}
}

func medianOf(t *testing.T, path, column string) float64 {
	t.Helper()
	text, _ := os.ReadFile(path) // a missing file has no rows
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", path, len(rows), err)
	}
	var values []float64
	for _, row := range rows[1:] {
		if cell := row[slices.Index(rows[0], column)]; cell != "" {
			values = append(values, number(t, cell))
		}
	}
	slices.Sort(values)
	return values[len(values)/2]
}

func TestTheREADMEsPythonPrintsWhatQueryGives(t *testing.T) {
	python, printed := testenv.PythonWithDustmaps(t), ""
	for _, block := range blocksOf(t, "README.md") {
		if block[1] == "python" {
			cmd := exec.CommandContext(t.Context(), python, "-W", "ignore", "-c", strings.ReplaceAll(block[2], inManual, serve(t, exampleLogNormalMap).url))
			cmd.Env = append(os.Environ(), "no_proxy=*")
			printed += runProgram(t, cmd)
		}
	}
	row := strings.Split(succeed(t, "query", exampleLogNormalMap, "--l=158", "--b=-20", "--distance=300"), "\n")[1]
	if got, want := number(t, strings.TrimSpace(printed)), number(t, strings.Split(row, ",")[3]); math.Abs(got/want-1) > 1e-8 {
		t.Errorf("it printed %g, want %g", got, want)
	}
}
