package cube

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestDefaultVoxelsFillTheBoxAndStayInIt(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		box, points := lattice.Box{Dims: rapid.IntRange(2, 3).Draw(t, "dims")}, make([]int, 3)
		for axis := range box.Dims {
			side := rapid.SampledFrom([]float64{0.3, 4, 100, 777.7, 6000}).Draw(t, "side")
			box.Min[axis] = -side * rapid.SampledFrom([]float64{0, 0.013, 0.5, 1}).Draw(t, "sun")
			box.Max[axis], points[axis] = box.Min[axis]+side, rapid.IntRange(2, 200).Draw(t, "points")
		}
		v := Default(lattice.NewGrid(box, points...))
		first, last := v.Centre(0), v.Centre(v.Len()-1)
		if !box.Contains(first) || !box.Contains(last) || v.Centre(v.Index(v.Sun)) != (star.Vec{}) || v.Len() > 3_000_000 {
			t.Fatalf("%+v spans %v to %v", v, first, last)
		}
		for axis := range box.Dims {
			if first[axis]-v.Size[axis] >= box.Min[axis] || last[axis]+v.Size[axis] <= box.Max[axis] {
				t.Fatalf("%+v leaves room for another voxel along axis %d", v, axis)
			}
		}
	})
}

func TestHeaderTextStaysText(t *testing.T) {
	python, fitsverify := testenv.Python(t, "astropy"), testenv.Command(t, "fitsverify")
	var paths, want []string
	for text, stored := range map[string]string{
		"": "", "A_G / 'x'": "A_G / 'x'", "ends in &": "ends in &", "Å\nEND": `\u00c5\nEND`,
		strings.Repeat("o'", 90): strings.Repeat("o'", 90), strings.Repeat("x", 67): strings.Repeat("x", 67),
	} {
		var file bytes.Buffer
		layer := &Layer{Voxels: Voxels{Dims: 2, Size: star.Vec{1e-7, 2e22}, Shape: [3]int{1, 1, 1}}, Mean: []float32{-1}, Std: []float32{2}}
		origin := Provenance{Catalog: text, Result: v1alpha1.Result{Warnings: []string{text, "χ² " + text}}}
		path := filepath.Join(t.TempDir(), "cube.fits")
		if err := WriteFITS(&file, origin, layer); err != nil || os.WriteFile(path, file.Bytes(), 0o600) != nil {
			t.Fatal("cannot write the cube", err)
		}
		if out, err := exec.CommandContext(t.Context(), fitsverify, path).CombinedOutput(); err != nil {
			t.Errorf("with %q: %s", text, out)
		}
		paths, want = append(paths, path), append(want, stored)
	}
	const read = "import json, sys; from astropy.io import fits; print(json.dumps([fits.getval(p, 'CATALOG') for p in sys.argv[1:]]))"
	out, err := exec.CommandContext(t.Context(), python, append([]string{"-c", read}, paths...)...).CombinedOutput()
	var got []string
	if err != nil || json.Unmarshal(out, &got) != nil || !slices.Equal(got, want) {
		t.Errorf("astropy read %s (%v), want %q", out, err, want)
	}
}
