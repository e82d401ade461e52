package trainer_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

// preciseClouds shows more than the default grid can hold.
const preciseClouds = "catalog: {simulated: {field: Clouds, stars: 23000, noise: 0.002, seed: 1}}"

func TestAutoTurnsToIterativeForALargeGrid(t *testing.T) {
	catalog := simulated("Paper2D", 50_000, 1)
	direct, got := mustFit(t, dustMap(t, catalog, paperGrid)), mustFit(t, dustMap(t, catalog, "grid: {points: [92, 92]}"))
	if got.Solver != v1alpha1.SolverIterative || details(t, got.URL).Passes != 1 || len(got.Warnings) > 0 {
		t.Fatalf("solver %s after %d passes, with warnings %q", got.Solver, details(t, got.URL).Passes, got.Warnings)
	}
	if !(math.Abs(got.ELBO-direct.ELBO) < 4*got.ELBOError && got.Truth.Extinction.RMSE < 1.1*direct.Truth.Extinction.RMSE) {
		t.Errorf("ELBO %g ± %g and %+v, where Direct has %g and %+v", got.ELBO, got.ELBOError, got.Truth.Extinction, direct.ELBO, direct.Truth.Extinction)
	}
}

func TestIterativeLearnsTheScatter(t *testing.T) {
	stars := paperStars(25_000)
	for i := range stars {
		stars[i].Extinction.Error = 0.1
	}
	got := mustFit(t, dustMap(t, table(write(t, t.TempDir(), "stars.csv", csvOf(stars))), inParsecs,
		"grid: {points: [92, 92]}", "training: {solver: Iterative, samples: 14}"))
	if !(math.Abs(got.Scatter-2) < 0.06 && math.Abs(got.Test.Chi2-1) < 0.15) {
		t.Errorf("scatter %g, test χ² %g", got.Scatter, got.Test.Chi2)
	}
}

// The order of the stars moves the last digits of the kernel and the weights that a round hands on.
// Here the spec moves them, and one thread keeps all else the same.
func TestIterativeDoesNotMagnifyTheLastDigitsOfWhatItIsGiven(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	rmse := func(lengthScale, degreesOfFreedom float64) float64 {
		return mustFit(t, dustMap(t, simulated("Paper2D", 25_000, 1), smallGrid, "training: {solver: Iterative, samples: 14}",
			fmt.Sprintf("kernel: {lengthScale: %v}", lengthScale),
			fmt.Sprintf("noise: {likelihood: StudentT, degreesOfFreedom: %v}", degreesOfFreedom))).Truth.Density.RMSE
	}
	if got, want := rmse(0.5+1e-9, 4+5e-10), rmse(0.5, 4); !(math.Abs(got/want-1) < 1e-10) {
		t.Errorf("an RMSE of %v, against %v", got, want)
	}
}

func TestASolveThatDoesNotConvergeIsNotPublished(t *testing.T) {
	dm := dustMap(t, simulated("Paper2D", 50, 1), "grid: {points: [92, 92]}", "noise: {scatter: 0}",
		"kernel: {learn: false, lengthScale: 0.5, variance: 1.0e+30}")
	_, err := trainer.Fit(t.Context(), dm, trainer.Options{})
	if !fault.IsInput(err) || !errors.Is(err, iterative.ErrNotConverged) {
		t.Fatalf("got %v", err)
	}
	if _, _, err := mapstore.Open(t.Context(), dm.Spec.Storage.URL); err == nil {
		t.Error("a map was published")
	}
}

func TestAFinerGridThatDoesNotConvergeLeavesTheCoarserMap(t *testing.T) {
	testenv.Slow(t)
	got := mustFit(t, dustMap(t, "catalog: {simulated: {field: Paper2D, stars: 3000, noise: 1.0e-7, seed: 1}}", "noise: {scatter: 0}"))
	if got.Solver != v1alpha1.SolverDirect || !warns(got, "did not converge") {
		t.Errorf("published %s, with warnings %q", got.Solver, got.Warnings)
	}
}

func TestTheDefaultGridStaysWhereRefiningGainsNothing(t *testing.T) {
	got := mustFit(t, dustMap(t, simulated("Paper2D", 5000, 1)))
	rounds := details(t, got.URL).Rounds
	if got.Solver != v1alpha1.SolverDirect || len(rounds) != 2 || rounds[1].Solver != v1alpha1.SolverIterative ||
		got.ELBO != rounds[0].ELBO || !slices.Equal(got.Grid.Points, rounds[0].Points) {
		t.Errorf("published %s on %v at %g, after %+v", got.Solver, got.Grid.Points, got.ELBO, rounds)
	}
}

func TestRefiningStopsAtTheMemoryAtHandAndSaysSo(t *testing.T) {
	got, err := trainer.Fit(t.Context(), dustMap(t, simulated("Paper2D", 5000, 1)), trainer.Options{Memory: 1 << 20})
	if err != nil || len(details(t, got.URL).Rounds) != 1 || !warns(got, "might be sharper") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRefiningSurvivesShardsAndStops(t *testing.T) {
	testenv.Slow(t)
	lines := []string{preciseClouds, "training: {samples: 14}", "noise: {scatter: 0}"}
	want := mustFit(t, dustMap(t, lines...))
	rounds := details(t, want.URL).Rounds
	if want.Solver != v1alpha1.SolverIterative || !slices.ContainsFunc(rounds, func(r history.Round) bool { return r.ELBO == want.ELBO }) ||
		!(want.ELBO > rounds[0].ELBO+3*want.ELBOError) {
		t.Fatalf("published %s at %g, after %+v", want.Solver, want.ELBO, rounds)
	}
	dm, stops := dustMap(t, lines...), 0
	for step := 0; ; step++ {
		got, err := solveSharded(t, dm, stops < len(rounds))
		switch {
		case err == nil:
			// Sums taken in another order move an iterative solve by up to its tolerance.
			if !slices.Equal(got.Grid.Points, want.Grid.Points) || stops == 0 ||
				!(math.Abs(got.ELBO-want.ELBO) < 0.5 && math.Abs(got.Truth.Extinction.RMSE/want.Truth.Extinction.RMSE-1) < 0.01) {
				t.Errorf("after %d stops: got %+v, want %+v", stops, got, want)
			}
			return
		case errors.Is(err, context.Canceled):
			stops++
		case !errors.Is(err, trainer.ErrUnfinished) || step > 20:
			t.Fatal(err)
		}
		if _, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "run", Shard: new(0)}); !errors.Is(err, trainer.ErrUnfinished) {
			t.Fatal(err)
		}
	}
}

// solveSharded is the solving pod of a sharded run. If stop, it is cancelled part-way through a solve.
func solveSharded(t *testing.T, dm *v1alpha1.DustMap, stop bool) (*v1alpha1.Result, error) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	return trainer.Fit(ctx, dm, trainer.Options{Run: "run", Sharded: true, Progress: func(p v1alpha1.Progress) {
		if stop && p.Stage == v1alpha1.StageSolving && p.Percent >= 30 {
			cancel()
		}
	}})
}

func TestAFineGridPredictsRealClustersBetter(t *testing.T) {
	testenv.Slow(t)
	hunt := []string{table(testenv.Shared(t, "data", "catalogs", "hunt2023_clusters.csv")), "grid: {min: [-3000, -3000, -400], max: [3000, 3000, 400]}"}
	coarse := mustFit(t, dustMap(t, append(hunt, "grid: {points: [16, 16, 4]}")...)).Test
	fine := mustFit(t, dustMap(t, append(hunt, "grid: {points: [40, 40, 8]}", "training: {samples: 14}")...)).Test
	if t.Logf("log-likelihood %.3f against %.3f, χ² %.2f", fine.LogLikelihood, coarse.LogLikelihood, fine.Chi2); !(fine.LogLikelihood >= coarse.LogLikelihood) {
		t.Error("the fine grid is worse")
	}
}
