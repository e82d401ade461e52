package trainer_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/cli/manifest"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/trainer"
)

// The samples in testdata stand for what users have stored, and must never be written again.
var addSamples = flag.Bool("add-samples", false, "write the stored samples that do not exist yet")

// storedFits has a sample of each kind of field, and of each kind of state.
var storedFits = map[string][]string{
	"direct":     {"noise: {likelihood: StudentT}"},
	"matern":     {"kernel: {type: Matern32, stretch: [1, 2]}"},
	"exact":      {"training: {solver: Exact}"},
	"stochastic": {"training: {solver: Stochastic, epochs: 30, batchSize: 8, stepSize: 0.5}"},
}

func sampleFit(t *testing.T, name string) *v1alpha1.DustMap {
	t.Helper()
	return dustMap(t, append(storedFits[name], "catalog: {simulated: {field: Paper2D, stars: 30, noise: 0.2}}", "grid: {points: [4, 4]}")...)
}

// sample returns a copy of a stored location. With -add-samples, create makes one that is missing.
func sample(t *testing.T, name string, create func(dir string)) string {
	t.Helper()
	stored, copied := filepath.Join("testdata", name), t.TempDir()
	if _, err := os.Stat(stored); err != nil && *addSamples {
		create(stored)
	}
	if err := os.CopyFS(copied, os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	return copied
}

// predictions are those of a map at a few fixed positions, for each quantity.
func predictions(m fit.Map) (all [][]fit.Estimate) {
	for _, q := range star.Quantities {
		all = append(all, m.Predict(q, []star.Vec{{0.3, -1.1}, {-2, 2}, {1.7, 0.2}}))
	}
	return all
}

func TestStoredModelsOpenAndPredictAsTheyDid(t *testing.T) {
	for name := range storedFits {
		t.Run(name, func(t *testing.T) {
			dir := sample(t, "v1/"+name+"-model", func(dir string) { storeModel(t, mustFit(t, sampleFit(t, name)), dir) })
			location, err := store.Claim(t.Context(), dir, store.Owner{Name: "reader"})
			if err != nil {
				t.Fatal(err)
			}
			m, loadErr := mapstore.Load(t.Context(), location.Run("sample"))
			text, readErr := os.ReadFile(filepath.Join(dir, "predictions.json"))
			var want [][]fit.Estimate
			if err := errors.Join(loadErr, readErr, json.Unmarshal(text, &want), location.Close()); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, predictions(m), cmpopts.EquateApprox(1e-6, 0)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// storeModel copies a result's model into dir, and notes what it predicts.
func storeModel(t *testing.T, result *v1alpha1.Result, dir string) {
	t.Helper()
	m, _, err := mapstore.Open(t.Context(), result.URL)
	if err != nil {
		t.Fatal(err)
	}
	run := filepath.Join(dir, "runs", "sample")
	sealed, readErr := os.ReadFile(filepath.Join(result.URL, "model"))
	text, jsonErr := json.Marshal(predictions(m))
	if err := errors.Join(readErr, jsonErr, os.MkdirAll(run, 0o750)); err != nil {
		t.Fatal(err)
	}
	write(t, run, "model", sealed)
	write(t, dir, "predictions.json", text)
}

func TestStoredCheckpointsAndSummariesResume(t *testing.T) {
	for name := range storedFits {
		t.Run(name, func(t *testing.T) {
			dm := sampleFit(t, name)
			dm.Spec.Storage.URL = sample(t, "v1/"+name+"-stopped", func(dir string) {
				stopped, reports := sampleFit(t, name), 8
				if stopped.Spec.Storage.URL = dir; name == "direct" {
					reports = 20 // into its second round
				}
				if _, err := fitUntil(t, stopped, reports); !errors.Is(err, context.Canceled) {
					t.Fatal(err)
				}
			})
			got := fitLogged(t, dm, "of=rounds", "of=solver", "using stored summaries")
			requireSameFit(t, got, mustFit(t, sampleFit(t, name)))
		})
	}
}

func TestARefitOfAReleasedMapIsUnchanged(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../testdata")); err != nil {
		t.Fatal(err)
	}
	dm, err := manifest.Load(filepath.Join(dir, "map.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := trainer.Fit(t.Context(), dm, trainer.Options{Dir: dir, Run: "refit"})
	if err != nil || got.Run != "example-c2770d04" {
		t.Errorf("got %+v, %v; want the stored run", got, err)
	}
}

const coarsest = "grid: {resolution: 15}"

func fitLogged(t *testing.T, dm *v1alpha1.DustMap, wanted ...string) *v1alpha1.Result {
	t.Helper()
	var log strings.Builder
	got, err := trainer.Fit(t.Context(), dm, trainer.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range wanted {
		if !strings.Contains(log.String(), text) {
			t.Errorf("the log lacks %q:\n%s", text, &log)
		}
	}
	return got
}

func TestAStoredLogNormalRunOpensAndStartsARefit(t *testing.T) {
	lines := []string{logNormal, coarsest, skyTable(t, galaxyStars(100, 1))}
	dir := sample(t, "v2/lognormal-run", func(dir string) {
		result := mustFit(t, dustMap(t, append(lines, storedAt(dir))...))
		text, err := json.Marshal(predictions(openMap(t, dir)))
		write(t, dir, "predictions.json", text)
		if err := errors.Join(err, os.Remove(filepath.Join(result.URL, "map.fits")), os.Remove(filepath.Join(result.URL, "report.html"))); err != nil {
			t.Fatal(err)
		}
	})
	var want [][]fit.Estimate
	text, err := os.ReadFile(filepath.Join(dir, "predictions.json"))
	if err := errors.Join(err, json.Unmarshal(text, &want)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, predictions(openMap(t, dir)), cmpopts.EquateApprox(1e-5, 0)); diff != "" {
		t.Error(diff)
	}
	got := fitLogged(t, dustMap(t, append(lines, storedAt(dir))...), "starting from the published map")
	if distance := apart(t, got, mustFit(t, dustMap(t, lines...))); !(distance < 0.3) {
		t.Errorf("the refit is %g standard deviations from a first fit", distance)
	}
}

func TestAStoredLogNormalCheckpointResumes(t *testing.T) {
	lines := []string{logNormal, coarsest, simulated("Galaxy", 100, 1)}
	dir := sample(t, "v2/lognormal-stopped", func(dir string) {
		if _, err := fitUntil(t, dustMap(t, append(lines, storedAt(dir))...), 235); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	})
	got := fitLogged(t, dustMap(t, append(lines, storedAt(dir))...), "of=rounds", "of=reading", "using stored summaries")
	if distance := apart(t, got, mustFit(t, dustMap(t, lines...))); !(distance < 0.3) {
		t.Errorf("the resumed fit is %g standard deviations from one that was not stopped", distance)
	}
}
