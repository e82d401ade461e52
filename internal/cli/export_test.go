package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestCubesAreValidAndAgreeWithQuery(t *testing.T) {
	python, fitsverify := testenv.Python(t, "astropy"), testenv.Command(t, "fitsverify")
	dir := t.TempDir()
	flat := filepath.Join(dir, strings.Repeat("d'où & ", 15), "flat")
	stars := fileOf(t, succeed(t, "simulate", "--field=Paper2D", "--stars=3000"))
	succeed(t, "fit", stars, "--out", flat, "--min=-1,-2", "--max=2,1.5", "--points=6,7", "--band=V")
	ofTheRun, _ := filepath.Glob(filepath.Join(flat, "runs/*/map.fits"))
	if len(ofTheRun) != 1 {
		t.Fatalf("the run's cubes are %q", ofTheRun)
	}
	exported := filepath.Join(dir, "cube.fits.gz")
	succeed(t, "export", exampleMap, "--out", exported, "--voxel=11,10,7.5", "--extinction")

	for cube, c := range map[string]struct{ source, want string }{
		exported:    {exampleMap, "DENSITY DENSITY_STD EXTINCTION EXTINCTION_STD (11, 17, 23) V\n"},
		ofTheRun[0]: {flat, "DENSITY DENSITY_STD (39, 34) V\n"},
	} {
		if got := runProgram(t, exec.CommandContext(t.Context(), python, "testdata/cube_test.py", install(t), c.source, cube)); got != c.want {
			t.Errorf("astropy found %q, want %q", got, c.want)
		}
		runProgram(t, exec.CommandContext(t.Context(), fitsverify, cube)) // its exit code counts warnings too
	}
}

func TestExportReplacesOnlyItsOwnCubes(t *testing.T) {
	const precious = "l,b\n1,2\n"
	path := fileOf(t, precious)
	_, _, err := execute(t, "export", exampleMap, "--out", path)
	if content, _ := os.ReadFile(path); !fault.IsInput(err) || string(content) != precious {
		t.Fatalf("got %v, and the file holds %q", err, content)
	}
	succeed(t, "export", exampleMap, "--out", path, "--force")
	succeed(t, "export", exampleMap, "--out", path, "--voxel=20", "--interpolate")
	content, _ := os.ReadFile(path)
	if piped := succeed(t, "export", exampleMap, "--out=-", "--voxel=20"); len(content) != len(piped) {
		t.Errorf("the file has %d bytes, and the same cube on standard output %d", len(content), len(piped))
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestExportRefuses(t *testing.T) {
	dir := t.TempDir()
	for flag, want := range map[string]string{
		"--voxel=0": "above 0", "--voxel=NaN": "finite", "--voxel=1e-300": "use larger", "--voxel=1,2": "has 2 sizes",
		"--out=" + dir: "not a plain file", "--out=" + dir + "/no/cube.fits": "cannot write", "--out=s3://maps/cube.fits": "is a URL",
		"--healpix=48": "power of two", "--healpix=0": "power of two", "--healpix=4 --shells=1": "from 2 to", "--healpix=4 --voxel=5": "are for a cube",
		"--samples=3": "need --healpix", "--healpix=4 --seed=1": "--samples: cannot make 0", "--healpix=8192 --samples=9999": "lower --healpix",
	} {
		_, _, err := execute(t, append([]string{"export", exampleMap, "--out", dir + "/cube.fits"}, strings.Fields(flag)...)...)
		if files, _ := os.ReadDir(dir); !fault.IsInput(err) || !strings.Contains(err.Error(), want) || len(files) > 0 {
			t.Errorf("%s: got %v and the files %v", flag, err, files)
		}
	}
}
