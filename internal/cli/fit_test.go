package cli

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func runLine(t *testing.T, line string) (stdout string, err error) {
	t.Helper()
	var out strings.Builder
	cmd := New()
	cmd.SetOut(&out)
	cmd.SetErr(io.Discard)
	cmd.SetArgs(strings.Fields(line))
	err = cmd.ExecuteContext(t.Context())
	return out.String(), err
}

func mustRunLine(t *testing.T, line string) string {
	t.Helper()
	stdout, err := runLine(t, line)
	if err != nil {
		t.Fatalf("dustmap %s: %v", line, err)
	}
	return stdout
}

func TestFitFindsItsFilesAndPutsTheMapWhereItIsTold(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	const manifest = `
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata: {name: flat}
spec:
  catalog: {url: My_Stars.csv, distanceUnit: pc}
  grid: {points: [6, 6]}
`
	if err := os.Mkdir("job", 0o750); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"job/My_Stars.csv": mustRunLine(t, "simulate --field Paper2D --stars 500 --seed 3"),
		"job/bare.yaml":    manifest,
		"job/stored.yaml":  manifest + "  storage: {url: kept}\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, want := range map[string]string{
		"fit -f job/bare.yaml":                                 "dustmap-out/flat",
		"fit -f job/stored.yaml":                               "job/kept",
		"fit -f job/stored.yaml --out here":                    "here",
		"fit job/My_Stars.csv --distance-unit pc --points 6,6": "dustmap-out/my-stars",
	} {
		var got v1alpha1.Result
		if err := json.Unmarshal([]byte(mustRunLine(t, line+" --json")), &got); err != nil {
			t.Fatal(err)
		}
		if got.URL != filepath.Join(dir, want, "runs", got.Run) || got.Stars.Train != 400 {
			t.Errorf("%s: %+v at %s, want 400 training stars in %s", line, got.Stars, got.URL, want)
		}
		if text := mustRunLine(t, line); !strings.Contains(text, "400 to train, 100 to test") || !strings.Contains(text, got.URL) {
			t.Errorf("%s printed:\n%s", line, text)
		}
	}
}

func TestFlagsSetTheirFieldsAndLeaveTheRest(t *testing.T) {
	var got, want v1alpha1.DustMapSpec
	for spec, text := range map[*v1alpha1.DustMapSpec]string{
		&got: `{catalog: {band: V, columns: {id: Name}, cuts: [{column: a, min: 1}]}, kernel: {type: Matern12, mean: Zero}}`,
		&want: `
catalog:
  format: CSV
  band: V
  distanceUnit: kpc
  columns: {id: Name, extinction: AV50, cartesian: [X, "Y", Z]}
  cuts: [{column: a, min: 1}, {column: ruwe, max: 1.4}, {column: plx, min: -2}]
kernel: {type: Auto, mean: Zero, lengthScale: 40, variance: 1e-9, learn: false, stretch: [1, 1, 0.5]}
grid: {min: [-1, -2, -3], max: [4, 5, 6], points: [7, 8, 9]}
noise: {likelihood: StudentT, scatter: 0, distanceErrors: false}
training: {solver: Exact}
test: {stars: 0}`,
	} {
		if err := yaml.UnmarshalStrict([]byte(text), spec); err != nil {
			t.Fatal(err)
		}
	}
	var flags specFlags
	cmd := &cobra.Command{}
	flags.register(cmd)
	err := cmd.ParseFlags(strings.Fields(`--format CSV --distance-unit kpc --column extinction=AV50 --column cartesian=X:Y:Z
		--cut ruwe<=1.4 --cut plx>=-2 --kernel Auto --length-scale 40 --variance 1e-9 --learn=false --stretch 1,1,0.5
		--min -1,-2,-3 --max 4,5,6 --points 7,8,9 --likelihood StudentT --scatter 0 --distance-errors=false --solver Exact --test-stars 0`))
	if err != nil {
		t.Fatal(err)
	}
	if err := flags.apply(&got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesInFitAndSimulateAreInputFaults(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, want := range map[string]string{
		"fit":                           "either a catalog or -f",
		"fit a.csv b.csv":               "quotes around a pattern",
		"fit -f absent.yaml":            "absent.yaml",
		"fit absent.csv":                "absent.csv",
		"fit a.csv --cut ruwe<low":      "COLUMN<NUMBER",
		"fit a.csv --column colour=B-V": `no role "colour"`,
		"fit a.csv --kernel Matern":     "Matern52",
		"fit a.csv --scatter NaN":       "finite",
		"simulate --field Fog":          "Galaxy, Clouds or Paper2D",
		"simulate --stars 0":            "1 or more",
		"simulate --noise 0":            "above 0",
	} {
		if _, err := runLine(t, line); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("dustmap %s: got %v, want an input fault with %q", line, err, want)
		}
	}
	if left, err := os.ReadDir("."); err != nil || len(left) > 0 {
		t.Errorf("the mistakes left %v behind (%v)", left, err)
	}
}

func TestAMistypedStorageURLDoesNotBecomeAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("stars.csv", []byte(mustRunLine(t, "simulate --stars 100")), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := runLine(t, "fit stars.csv --out s3:/maps"); !fault.IsInput(err) || !strings.Contains(err.Error(), "two slashes") {
		t.Errorf("got %v", err)
	}
}
