package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func inspectTable(t *testing.T, content string, flags ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	cmd := New()
	cmd.SetOut(&out)
	cmd.SetArgs(append([]string{"inspect", path}, flags...))
	if err := cmd.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestInspectCountsAnyTable(t *testing.T) {
	var got map[string]any
	if err := json.Unmarshal([]byte(inspectTable(t, "name,AV,n,n\nx,1.5,1,3\n,-9999,2,4\n", "--json")), &got); err != nil {
		t.Fatal(err)
	}
	type object = map[string]any
	for field, want := range (object{
		"rows":  2.0,
		"roles": object{"extinction": "AV"},
		"columns": object{
			"name": object{"non_missing": 1.0, "sum": nil}, "AV": object{"non_missing": 1.0, "sum": 1.5},
			"n": object{"non_missing": 2.0, "sum": 3.0}, "n (2)": object{"non_missing": 2.0, "sum": 7.0},
		},
	}) {
		if diff := cmp.Diff(want, got[field]); diff != "" {
			t.Errorf("%s (-want +got):\n%s", field, diff)
		}
	}
}

func TestInspectSaysWhatAFitNeeds(t *testing.T) {
	const content = "l,b,dist50,av50,\x1b[2J\n1,2,3,4,5\n"
	if out := inspectTable(t, content); !strings.Contains(out, "--distance-unit") || strings.Contains(out, "\x1b") {
		t.Errorf("without a unit:\n%q", out)
	}
	if out := inspectTable(t, content, "--distance-unit", "kpc"); strings.Contains(out, "Not ready") {
		t.Errorf("with a unit:\n%s", out)
	}
}

func TestInspectTakesTheFlagsOfAFitAndMeetsItsFaults(t *testing.T) {
	const content = "l,b,p,E(V-I),ruwe\n1,2,0.003,4,1\n1,2,0.003,4,2\n1,200,0.003,4,3\n"
	flags := []string{"--column=parallax=p", "--unit=parallax=arcsec", "--reddening-factor=2.4", "--parallax-zero-point=-0.017", "--table=1"}
	for cut, want := range map[string]string{"ruwe<3": "Stars:   2", "ruwe<4": "Not ready to fit", "ruwe<1": "none of the 3 rows is usable (cut: 3)"} {
		if out := inspectTable(t, content, append(flags, "--cut", cut)...); !strings.Contains(out, want) {
			t.Errorf("with %s, %q is not in:\n%s", cut, want, out)
		}
	}
}
