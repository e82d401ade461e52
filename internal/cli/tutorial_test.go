package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

func TestTheTutorialRuns(t *testing.T) {
	python, dir := testenv.Python(t, "astropy", "matplotlib"), t.TempDir()
	rows := testenv.Shared(t, "data", "catalogs", "gaiadr3_pleiades_raw.csv")
	text, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	path := "PATH=" + filepath.Dir(install(t)) + string(os.PathListSeparator) + os.Getenv("PATH")
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		var cmd *exec.Cmd
		switch language, code := block[1], block[2]; language {
		case "sql":
			selected, _, _ := strings.Cut(strings.TrimPrefix(code, "SELECT"), "FROM")
			columns := strings.Fields(strings.ReplaceAll(selected, ",", " "))
			cmd = exec.CommandContext(t.Context(), python, append([]string{"-c", download, rows}, columns...)...)
		case "sh":
			cmd = exec.CommandContext(t.Context(), "sh", "-ec", code)
		case "python":
			cmd = exec.CommandContext(t.Context(), python, "-c", code)
		default:
			t.Fatalf("nothing here runs a block of %s", language)
		}
		cmd.Dir, cmd.Env = dir, append(os.Environ(), path, "MPLBACKEND=Agg")
		t.Log(runProgram(t, cmd))
	}
	for _, made := range []string{"maps/local/runs/*/report.html", "dereddened.csv", "colour-magnitude.png", "plane.png"} {
		if found, _ := filepath.Glob(filepath.Join(dir, made)); len(found) != 1 {
			t.Errorf("the tutorial made no %s", made)
		}
	}
}
