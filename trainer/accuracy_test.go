package trainer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
)

const paperGrid = "grid: {points: [20, 20]}"

// make paper has this at full size.
func TestBeatsThePaperOnItsOwnField(t *testing.T) {
	const paper, seeds = 0.082, 5
	mean := 0.0
	for seed := 1; seed <= seeds; seed++ {
		result := mustFit(t, dustMap(t, simulated("Paper2D", 100_000, seed), paperGrid))
		mean += result.Truth.Extinction.RMSE / seeds
		if passes := details(t, result.URL).Passes; passes != 1 || result.Scatter != 0 || len(result.Warnings) > 0 {
			t.Errorf("clean data took %d passes, with scatter %g and warnings %q", passes, result.Scatter, result.Warnings)
		}
	}
	if !(mean < paper) {
		t.Errorf("RMSE %.4f, where the paper has %g", mean, paper)
	}
}

// make paper has this at full size.
func TestStochasticComesCloseToDirect(t *testing.T) {
	catalog := simulated("Paper2D", 10_000, 1)
	direct := mustFit(t, dustMap(t, catalog, smallGrid))
	got := mustFit(t, dustMap(t, catalog, smallGrid, "training: {solver: Stochastic, epochs: 50, batchSize: 500, stepSize: 0.1, decay: 0.95}"))
	ratio := got.Truth.Extinction.RMSE / direct.Truth.Extinction.RMSE
	if t.Logf("RMSE ratio %.3f, ELBO %.1f against %.1f", ratio, got.ELBO, direct.ELBO); !(ratio < 1.15 && got.ELBO < direct.ELBO+0.5) {
		t.Error("want a ratio under 1.15, and an ELBO no higher")
	}
	if epochs := details(t, got.URL).Epochs; len(epochs) != 50 || slices.Max(epochs) != got.ELBO {
		t.Errorf("the ELBO %g is not the best of 50 epochs: %v", got.ELBO, epochs)
	}
}

func TestKernelAutoPublishesTheBestOfFive(t *testing.T) {
	catalog := simulated("Paper2D", 30_000, 1)
	auto := mustFit(t, dustMap(t, catalog, smallGrid, "kernel: {type: Auto, stretch: [1, 1.1]}"))
	d := details(t, auto.URL)
	if len(d.Kernels) != 5 || d.Passes != 1 || slices.ContainsFunc(d.Kernels, func(k history.Kernel) bool { return k.ELBO > auto.ELBO }) {
		t.Fatalf("published %+v at %g after %d passes, among %+v", auto.Kernel, auto.ELBO, d.Passes, d.Kernels)
	}
	requireSameFit(t, auto, mustFit(t, dustMap(t, catalog, smallGrid, fmt.Sprintf("kernel: {type: %s, stretch: [1, 1.1]}", auto.Kernel.Type))))
}

func TestSolverAutoGoesBySize(t *testing.T) {
	for want, lines := range map[v1alpha1.Solver][]string{
		v1alpha1.SolverExact:  {simulated("Paper2D", 300, 1)},
		v1alpha1.SolverDirect: {simulated("Paper2D", 300, 1), smallGrid},
	} {
		got := mustFit(t, dustMap(t, lines...))
		if got.Solver != want || got.Stars.Test != 60 || got.Stars.Train != 240 {
			t.Errorf("%v: solver %s with %+v, want %s with a fifth held out", lines, got.Solver, got.Stars, want)
		}
	}
}

func TestDensitiesFitAloneAndSharpenExtinctions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	text := []byte("x,y,extinction,extinction_error,rho,e_rho,true_density\n")
	for _, s := range paperStars(25_000) {
		text = fmt.Appendf(text, "%v,%v,%v,2,%v,1,%v\n", s.Position[0], s.Position[1], s.Extinction.Value, s.TrueDensity.Value+rng.NormFloat64(), s.TrueDensity.Value)
	}
	both := write(t, t.TempDir(), "both.csv", text)
	alone := write(t, t.TempDir(), "alone.csv", []byte(strings.Replace(string(text), "extinction,extinction_error", "a,b", 1)))
	const named, grid = "catalog: {columns: {density: rho, densityError: e_rho}}", "grid: {points: [16, 16]}"
	without := mustFit(t, dustMap(t, table(both), inParsecs, grid)).Truth.Density.RMSE
	for _, path := range []string{both, alone} {
		got := mustFit(t, dustMap(t, table(path), inParsecs, grid, named))
		if !(got.Truth.Density.RMSE < without/3 && math.Abs(got.Test.Chi2-1) < 0.15) {
			t.Errorf("%s: density RMSE %g against %g without, test χ² %g", path, got.Truth.Density.RMSE, without, got.Test.Chi2)
		}
	}
}

// `make paper` fits the larger catalogs.
func TestARealCatalogNeedsNoSettings(t *testing.T) {
	testenv.Slow(t)
	const most, warning = 0.6, "the grid limits"
	got := mustFit(t, dustMap(t, table(testenv.Shared(t, "data", "catalogs", "hunt2023_clusters.csv"))))
	ratio := got.Test.RMSE / got.Test.BaselineRMSE
	t.Logf("RMSE %.2f of the baseline, χ² %.2f, scatter %.2f, %s %v", ratio, got.Test.Chi2, got.Scatter, got.Solver, got.Grid)
	if !(ratio < most && got.Test.Chi2 > 0.7 && got.Test.Chi2 < 1.4) || !warns(got, warning) {
		t.Errorf("want under %g, a χ² from 0.7 to 1.4, and a warning that says %q; got %q", most, warning, got.Warnings)
	}
}

func TestErrorsTakenAsStatedGetAWarning(t *testing.T) {
	got := mustFit(t, dustMap(t, table(testenv.Shared(t, "data", "catalogs", "hunt2023_clusters.csv")),
		"grid: {min: [-3000, -3000, -400], max: [3000, 3000, 400], points: [16, 16, 4]}", "noise: {scatter: 0, distanceErrors: false}"))
	if !(got.Test.RMSE < 0.8*got.Test.BaselineRMSE && got.Test.Chi2 > 5) || !warns(got, "far above 1") {
		t.Errorf("scores %+v, warnings %q", got.Test, got.Warnings)
	}
}
