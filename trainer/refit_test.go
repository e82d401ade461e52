package trainer_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
	"github.com/dustmap-operator/dustmap/trainer"
)

// partStars is more rows than are sampled from the start of a catalog to settle its columns.
const partStars = 1100

// putParts stores stars with understated errors as files of partStars, and returns the catalog's lines.
func putParts(t *testing.T, s *storetest.Store, stars []star.Star) []string {
	t.Helper()
	for i := range stars {
		stars[i].Extinction.Error = 1
	}
	for i := range len(stars) / partStars {
		s.Put(t, fmt.Sprintf("stars/%03d.csv", i), csvOf(stars[partStars*i:partStars*(i+1)]))
	}
	return []string{table(s.URL("stars/*.csv")), inParsecs, "grid: {points: [10, 10]}"}
}

func storedAt(url string) string { return fmt.Sprintf("storage: {url: %q}", url) }

// catalogReads lists the catalog's files that were read since the last call, but for the first, which
// is always opened for its columns.
func catalogReads(s *storetest.Store) []string {
	return slices.DeleteFunc(s.TakeReads(), func(key string) bool { return !strings.HasPrefix(key, "stars/") || key == "stars/000.csv" })
}

func TestARefitReadsOnlyWhatChanged(t *testing.T) {
	s, stars := storetest.S3(t), paperStars(102*partStars)
	spare := stars[100*partStars:]
	lines := putParts(t, s, stars[:100*partStars])
	dm := dustMap(t, append(lines, storedAt(s.URL("maps")), "storage: {keep: 2}")...)
	last := mustFit(t, dm)

	s.TakeReads()
	if again := mustFit(t, dm); again.Run != last.Run || len(catalogReads(s)) > 0 {
		t.Fatalf("with nothing changed, run %s followed %s, or read the catalog", again.Run, last.Run)
	}
	for _, step := range []struct {
		name   string
		change func()
		reads  []string
	}{
		{"added", func() { s.Put(t, "stars/100.csv", csvOf(spare[:partStars])) }, []string{"stars/100.csv"}},
		{"changed", func() { s.Put(t, "stars/042.csv", csvOf(spare[partStars:])) }, []string{"stars/042.csv"}},
		{"removed", func() { s.Delete(t, "stars/007.csv") }, nil},
	} {
		step.change()
		s.TakeReads()
		got := mustFit(t, dm)
		if reads := catalogReads(s); !slices.Equal(reads, step.reads) || got.Run == last.Run {
			t.Fatalf("a file %s: run %s read %v, want %v", step.name, got.Run, reads, step.reads)
		}
		requireSameFit(t, got, mustFit(t, dustMap(t, append(lines, fmt.Sprintf("noise: {scatter: %v}", got.Scatter))...)))
		last = got
	}
	results := slices.DeleteFunc(s.Keys(t, "maps/runs/"), func(key string) bool { return !strings.HasSuffix(key, "result.json") })
	// Each of the 101 files that two runs saw has a survey and a summary.
	if summaries := s.Keys(t, "maps/summaries/"); len(results) != 2 || len(summaries) != 2*101 {
		t.Errorf("kept the runs %v and %d summaries", results, len(summaries))
	}
}

func TestAnotherKernelReadsNothingAgain(t *testing.T) {
	s := storetest.S3(t)
	lines := append(putParts(t, s, paperStars(22*partStars)), storedAt(s.URL("maps")), "noise: {scatter: 1.7}")
	mustFit(t, dustMap(t, lines...))
	s.TakeReads()
	if got := mustFit(t, dustMap(t, append(lines, "kernel: {type: Matern52}")...)); got.Kernel.Type != v1alpha1.KernelMatern52 || len(catalogReads(s)) > 0 {
		t.Errorf("fitted %s, or read the catalog", got.Kernel.Type)
	}
}

// Every attempt is stopped after a few steps, so only checkpoints can bring the fit to its end.
func TestAFitStoppedAgainAndAgainEndsAsIfItWereNot(t *testing.T) {
	for name, settings := range map[string][]string{
		"search and rounds": {"noise: {likelihood: StudentT}"},
		"kernels":           {"kernel: {type: Auto}", "noise: {scatter: 1}"},
		"epochs":            {"training: {solver: Stochastic, epochs: 12, batchSize: 8000}", "noise: {scatter: 1}"},
	} {
		t.Run(name, func(t *testing.T) {
			lines := append([]string{simulated("Paper2D", 23_000, 1), "grid: {points: [7, 7]}"}, settings...)
			want, dm := mustFit(t, dustMap(t, lines...)), dustMap(t, lines...)
			for attempt := 1; ; attempt++ {
				got, err := fitUntil(t, dm, 5)
				if err == nil && attempt >= 3 {
					requireSameFit(t, got, want)
					return
				}
				if !errors.Is(err, context.Canceled) || attempt > 100 {
					t.Fatalf("attempt %d: %v", attempt, err)
				}
			}
		})
	}
}

func TestReadingResumesInsideOneLargeCatalog(t *testing.T) {
	lines := []string{simulated("Paper2D", 2_500_000, 1), "grid: {points: [7, 7]}", "noise: {scatter: 0}"}
	dm := dustMap(t, lines...)
	ctx, cancel := context.WithCancel(t.Context())
	_, err := trainer.Fit(ctx, dm, trainer.Options{Progress: func(p v1alpha1.Progress) {
		if p.Percent > 50 { // in the second of three parts
			cancel()
		}
	}})
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	var log strings.Builder
	got, err := trainer.Fit(t.Context(), dm, trainer.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil || !regexp.MustCompile(`stored=[12] toRead=[12]`).MatchString(log.String()) {
		t.Fatalf("%v; the log:\n%s", err, &log)
	}
	requireSameFit(t, got, mustFit(t, dustMap(t, lines...)))
}

// fitUntil cancels a fit at that many reports of the solver.
func fitUntil(t *testing.T, dm *v1alpha1.DustMap, reports int) (*v1alpha1.Result, error) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	return trainer.Fit(ctx, dm, trainer.Options{Progress: func(p v1alpha1.Progress) {
		if p.Stage == v1alpha1.StageSolving {
			if reports--; reports == 0 {
				cancel()
			}
		}
	}})
}

func TestACheckpointOfOtherSettingsIsNotUsed(t *testing.T) {
	t.Setenv("DUSTMAP_CHECKPOINT_INTERVAL", "0s")
	dm := dustMap(t, simulated("Paper2D", 3000, 1), smallGrid)
	ctx, cancel := context.WithCancel(t.Context())
	_, err := trainer.Fit(ctx, dm, trainer.Options{Run: "same", Progress: func(p v1alpha1.Progress) {
		if p.Stage == v1alpha1.StageSolving && p.Percent > 50 {
			cancel()
		}
	}})
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	dm.Spec.Catalog.Simulated.Seed = 2
	got, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "same"})
	if err != nil {
		t.Fatal(err)
	}
	requireSameFit(t, got, mustFit(t, dustMap(t, simulated("Paper2D", 3000, 2), smallGrid)))
}

func TestAStaleRunCannotPublishOverALaterOne(t *testing.T) {
	dm, now := dustMap(t, simulated("Paper2D", 1000, 1), smallGrid), time.Now()
	if _, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "later", Started: now}); err != nil {
		t.Fatal(err)
	}
	dm.Spec.Catalog.Simulated.Seed = 2
	_, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "stale", Started: now.Add(-time.Hour)})
	if seed := details(t, dm.Spec.Storage.URL).Spec.Catalog.Simulated.Seed; err == nil || seed != 1 {
		t.Errorf("the stale run ended with %v, and seed %d is published", err, seed)
	}
}
