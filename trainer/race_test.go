package trainer_test

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// make test-race runs this under the race detector, so it is small, and goes down every concurrent path.
func TestConcurrentReadingAndSolvingGiveWhatOneThreadDoes(t *testing.T) {
	dir := t.TempDir()
	stars := simulate.Catalog{Field: simulate.Clouds, Stars: 24_000, Noise: 0.005, Seed: 1}.All()
	for part := range 3 {
		text := []byte("x,y,z,extinction,extinction_error\n")
		for _, s := range stars[8000*part:][:8000] {
			text = fmt.Appendf(text, "%v,%v,%v,%v,0.005\n", s.Position[0], s.Position[1], s.Position[2], s.Extinction.Value)
		}
		write(t, dir, fmt.Sprint(part, ".csv"), text)
	}
	const fixed = "kernel: {learn: false, lengthScale: 100, variance: 1.0e-9}"
	for name, lines := range map[string][]string{
		"Direct":    {"grid: {points: [5, 5, 3]}", "kernel: {type: Matern32}", "noise: {likelihood: StudentT}"},
		"LogNormal": {logNormal, coarsest},
		"Iterative": {"grid: {points: [5, 5, 3]}", "training: {solver: Iterative, samples: 14}", "noise: {scatter: 0}", fixed},
	} {
		t.Run(name, func(t *testing.T) {
			rmse := func(threads int) float64 {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				return mustFit(t, dustMap(t, append(lines, table(filepath.Join(dir, "*.csv")))...)).Test.RMSE
			}
			if got, want := rmse(4), rmse(1); !(math.Abs(got/want-1) < 1e-3) {
				t.Errorf("an RMSE of %v, against %v", got, want)
			}
		})
	}
}
