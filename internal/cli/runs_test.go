package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

const storedRuns = "../storage/store/testdata/v1"

func listRuns(t *testing.T, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	return execute(t, append([]string{"runs"}, args...)...)
}

func TestRunsMarksThePublishedRun(t *testing.T) {
	const want = `  RUN    STATE       STARTED (UTC)        SOLVER  STARS  ELBO    RMSE   BASELINE  CHI2
  map-3  unfinished  2026-01-01 00:03:00  -       -      -       -      -         -
  map-2  rejected    2026-01-01 00:02:00  Direct  900    -123.5  0.025  0.125     1.06
* map-1  published   2026-01-01 00:01:00  Direct  900    -123.5  0.025  0.125     1.06
`
	if got, _, err := listRuns(t, storedRuns); err != nil || got != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}

func TestRunsPrintsJSONAndSurvivesDamage(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(storedRuns)); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(filepath.Join(dir, "runs/map-2/result.json"), 40); err != nil {
		t.Fatal(err)
	}
	out, warnings, err := listRuns(t, dir, "--json")
	if err != nil || !strings.Contains(warnings, "map-2/result.json: damaged") {
		t.Fatalf("got %v and warnings %q", err, warnings)
	}
	var runs []struct {
		v1alpha1.Result
		State     string
		Published bool
	}
	if err := json.Unmarshal([]byte(out), &runs); err != nil || len(runs) != 3 {
		t.Fatalf("got %v from %s", err, out)
	}
	published := runs[2]
	if runs[1].State != "unreadable" || runs[1].Published ||
		!published.Published || published.Test.RMSE != 0.025 || published.URL != filepath.Join(dir, "runs/map-1") {
		t.Errorf("got %s", out)
	}
}

func TestRunsRefusesWhatIsNoLocation(t *testing.T) {
	for _, args := range [][]string{{}, {"a", "b"}, {t.TempDir()}, {"no/such/folder"}, {"runs_test.go"}} {
		if out, _, err := listRuns(t, args...); !fault.IsInput(err) || out != "" {
			t.Errorf("%q gave %q and %v", args, out, err)
		}
	}
}
