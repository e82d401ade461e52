package trainer_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
	"github.com/dustmap-operator/dustmap/trainer"
)

func TestBadInputSaysWhatToChange(t *testing.T) {
	dir := t.TempDir()
	const header = "x,y,z,extinction,extinction_error\n"
	file := func(name, text string) string { return table(write(t, dir, name, []byte(text))) }
	good := file("good.csv", header+"100,20,3,0.1,0.01\n-50,7,9,0.2,0.01\n")
	for want, lines := range map[string][]string{
		"absent.csv":                 {table(filepath.Join(dir, "absent.csv"))},
		"empty.csv":                  {file("empty.csv", header), inParsecs},
		`"A_V"`:                      {good, "catalog: {columns: {extinction: A_V}}"},
		"no star is inside the grid": {good, inParsecs, "grid: {min: [-1, -1, -1], max: [1, 1, 1]}"},
		"cut: 2":                     {good, inParsecs, "catalog: {cuts: [{column: z, min: 100}]}"},
		"grid.points has 2 values":   {good, inParsecs, "grid: {points: [4, 4]}"},
		"every star is at the Sun":   {file("sun.csv", header+"0,0,0,0.1,0.01\n"), inParsecs},
		"must contain the Sun":       {good, "grid: {min: [1, 1, 1], max: [2, 2, 2]}"},
		"takes up to 8000":           {simulated("Paper2D", 2_000_000_000, 1), "training: {solver: Exact}"},
		"GiB of memory":              {simulated("Clouds", 10, 1), "grid: {points: [100, 100, 100]}", "training: {solver: Direct}"},
	} {
		_, err := trainer.Fit(t.Context(), dustMap(t, lines...), trainer.Options{})
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input fault with %q", err, want)
		}
	}
}

func TestOneStarIsEnoughForAFiniteMap(t *testing.T) {
	path := write(t, t.TempDir(), "one.csv", []byte("x,y,z,extinction,extinction_error\n100,20,3,0.1,0.01\n"))
	for _, solver := range []string{"Exact", "Direct", "Stochastic"} {
		got := mustFit(t, dustMap(t, table(path), inParsecs, "grid: {points: [3, 3, 3]}", "training: {solver: "+solver+"}"))
		if got.Stars.Train != 1 || got.Test != nil || !(got.Kernel.Mean > 0.0009 && got.Kernel.Mean < 0.0011) {
			t.Errorf("%s: %+v", solver, got)
		}
	}
}

func TestOrderFilesAndThreadsDoNotMatter(t *testing.T) {
	stars := paperStars(40_000)
	for i := range stars {
		stars[i].Extinction.Error = 1 // so that there are several rounds
	}
	const grid = "grid: {points: [10, 10]}"
	want := mustFit(t, dustMap(t, table(write(t, t.TempDir(), "all.csv", csvOf(stars))), inParsecs, grid))

	rand.New(rand.NewPCG(1, 2)).Shuffle(len(stars), func(i, j int) { stars[i], stars[j] = stars[j], stars[i] })
	dir, part := t.TempDir(), 0
	for chunk := range slices.Chunk(stars, 1700) {
		part++
		write(t, dir, fmt.Sprintf("part-%d.csv", part), csvOf(chunk))
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		requireSameFit(t, mustFit(t, dustMap(t, table(filepath.Join(dir, "part-*.csv")), inParsecs, grid)), want)
	}
}

func TestAFitThatMissesItsRequirementsIsNotPublished(t *testing.T) {
	dm := dustMap(t, simulated("Paper2D", 3000, 1), smallGrid, "test: {require: {maxRMSE: 2.2, maxChi2: 2}}")
	good := mustFit(t, dm)
	dm.Spec.Catalog.Simulated.Noise = new(3.0)
	for range 2 { // the second time only reports
		_, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "noisy"})
		if !errors.Is(err, trainer.ErrRequirement) || !fault.IsInput(err) || !strings.Contains(err.Error(), "above maxRMSE 2.2") {
			t.Fatalf("got %v", err)
		}
	}
	if latest, err := os.ReadFile(filepath.Join(dm.Spec.Storage.URL, "latest.json")); err != nil || !strings.Contains(string(latest), good.Run) {
		t.Errorf("latest.json holds %s (%v), want %s", latest, err, good.Run)
	}
}

func TestWarnsOfWhatLimitsTheMap(t *testing.T) {
	for want, lines := range map[string][]string{
		"use more grid.points":       {simulated("Clouds", 20_000, 1), "grid: {points: [4, 4, 2]}", "kernel: {learn: false, lengthScale: 40, variance: 1e-9}"},
		"does not beat uniform dust": {simulated("Paper2D", 3000, 1), smallGrid, "kernel: {learn: false, lengthScale: 1, variance: 1e-9, mean: Zero}"},
		"far below 1":                {simulated("Paper2D", 3000, 1), smallGrid, "noise: {scatter: 5}"},
		"are outside the grid":       {simulated("Paper2D", 3000, 1), "grid: {min: [-1, -1], max: [1, 1], points: [5, 5]}"},
		"lie in only":                {simulated("Paper2D", 3000, 1), "grid: {min: [-2, -2], max: [9, 9], points: [9, 9]}"},
		"has no use for":             {simulated("Paper2D", 3000, 1), smallGrid, "training: {epochs: 3}"},
	} {
		if got := mustFit(t, dustMap(t, lines...)); !warns(got, want) {
			t.Errorf("got %q, want a warning with %q", got.Warnings, want)
		}
	}
}

func TestWarnsOfATableThatTheArchiveCut(t *testing.T) {
	const status = `<INFO name="QUERY_STATUS" value="%s"/>`
	overflow, failure := fmt.Sprintf(status, "OVERFLOW"), fmt.Sprintf(status, "ERROR")
	whole := string(tabletest.Writers["VOTable BINARY2"](tabletest.Rows(300)))
	for name, c := range map[string]struct {
		before, after string
		cut           bool
	}{
		"whole":           {before: fmt.Sprintf(status, "OK")},
		"said before":     {before: overflow, cut: true},
		"said after":      {after: overflow, cut: true},
		"said as a fault": {before: overflow, after: failure, cut: true},
	} {
		content := strings.NewReplacer("<TABLE>", c.before+"<TABLE>", "</TABLE>", "</TABLE>"+c.after).Replace(whole)
		dm := dustMap(t, table(write(t, t.TempDir(), "stars.vot", []byte(content))), "grid: {points: [3, 3, 3]}")
		first := mustFit(t, dm)
		dm.Spec.Kernel.Type = v1alpha1.KernelMatern32 // a refit from the stored summary
		for _, got := range []*v1alpha1.Result{first, mustFit(t, dm)} {
			if warns(got, "its limit on rows") != c.cut {
				t.Errorf("%s: warnings %q", name, got.Warnings)
			}
		}
	}
}
