package trainer_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/trainer"
)

func poison(f *feed) { f.add("noise.csv", pureNoise(2500)) }

func cutShort(f *feed) {
	f.remove("b.csv")
	f.add("a.csv", sharpStars(100, 1))
}

func TestGatesStopABadRefitAndLetAGoodOneThrough(t *testing.T) {
	for name, c := range map[string]struct {
		gate  string
		spoil func(*feed)
		want  string
	}{
		"noise that the scatter swallows": {"maxChi2: 2", poison, "with the noise of run"},
		"a little of it":                  {"maxChi2: 2", func(f *feed) { f.add("noise.csv", pureNoise(100)) }, "above maxChi2 2"},
		"noise that bends the map":        {"maxWorsening: 0.1", poison, "above maxWorsening 0.1"},
		"a map of few stars":              {"maxWorsening: 0.1", cutShort, "on the test stars of run"},
		"a loss of stars":                 {"maxStarLoss: 0.2", cutShort, "it has 80 training stars"},
		"too few stars":                   {"minStars: 1000", cutShort, "fewer than minStars 1000"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newFeed(t, "test: {require: {"+c.gate+"}}")
			f.fit()
			f.add("c.csv", sharpStars(500, 3))
			if grown := f.fit(); grown.Alarm != "" {
				t.Errorf("growth gave %q", grown.Warnings)
			}
			f.remove("c.csv")
			c.spoil(f)
			f.wantRejected(c.want)
			runs := f.runs()
			if f.wantRejected(c.want); f.solved || f.runs() != runs {
				t.Error("the rejected catalog was fitted again")
			}
		})
	}
}

// This model has a second way to swallow noise: the dust that is finer than its mesh.
func TestGatesGuardALogNormalMap(t *testing.T) {
	f := newGalaxyFeed(t, coarse, "test: {require: {maxWorsening: 0.1, maxStarLoss: 0.2, maxChi2: 2}}")
	f.fit()
	f.add("b.csv", galaxyStars(1000, 2))
	if grown := f.fit(); grown.Alarm != "" {
		t.Errorf("growth gave %q", grown.Warnings)
	}
	noise, random := galaxyStars(1500, 3), rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i].Extinction.Value = 0.3 + random.NormFloat64()
	}
	f.add("noise.csv", noise)
	f.wantRejected("above maxWorsening 0.1")
	if f.wantRejected("with the noise of run"); f.solved {
		t.Error("the rejected catalog was fitted again")
	}
	f.remove("noise.csv")
	f.remove("b.csv")
	f.wantRejected("above maxStarLoss")
}

func TestWithoutGatesAWorseMapRaisesTheAlarm(t *testing.T) {
	for _, spoil := range []func(*feed){poison, cutShort} {
		f := newFeed(t)
		good := f.fit()
		spoil(f)
		if got := f.fit(); got.Alarm != v1alpha1.ReasonWorseThanBefore || !strings.Contains(got.Warnings[0], "go back to run "+good.Run) {
			t.Errorf("the alarm is %q, with %q", got.Alarm, got.Warnings)
		}
	}
}

func TestARunWithoutStoredTestStarsStillGuardsItsPlace(t *testing.T) {
	f := newFeed(t, "test: {require: {maxWorsening: 0.1}}")
	f.must(os.Remove(filepath.Join(f.fit().URL, "test-stars")))
	poison(f)
	f.wantRejected("compared with run")
}

func TestACatalogThatGoesBackIsJudgedToo(t *testing.T) {
	f := newFeed(t, "test: {require: {maxStarLoss: 0.2}}")
	first := f.fit()
	f.add("c.csv", sharpStars(500, 3))
	f.fit()
	f.remove("c.csv")
	if got := f.fit(); got.Run != first.Run || f.solved {
		t.Errorf("after a small loss, run %s is published, want %s without a fit", got.Run, first.Run)
	}
	f.add("d.csv", sharpStars(5000, 4))
	f.fit()
	f.remove("d.csv")
	f.wantRejected("above maxStarLoss")
}

func TestWarnsOfRowsAndFilesThatComeTwice(t *testing.T) {
	f := newFeed(t)
	if got := f.fit(); warns(got, "repeat") {
		t.Errorf("got %q", got.Warnings)
	}
	f.add("c.csv", sharpStars(2500, 1)[:40])
	if got := f.fit(); !warns(got, "40 of 5040 stars repeat") || !warns(got, "remove the duplicates") {
		t.Errorf("got %q", got.Warnings)
	}
	f.add("c.csv", sharpStars(2500, 1))
	if got := f.fit(); !warns(got, "c.csv is a copy of "+filepath.Join(f.dir, "a.csv")) {
		t.Errorf("got %q", got.Warnings)
	}
}

// The sample is a run with its test stars, as they were first stored.
func TestStoredTestStarsStillJudge(t *testing.T) {
	dm := dustMap(t, simulated("Paper2D", 100, 1), "catalog: {simulated: {noise: 50}}", smallGrid, "test: {require: {maxWorsening: 0.1}}")
	if err := os.CopyFS(dm.Spec.Storage.URL, os.DirFS("testdata/test-stars-v1")); err != nil {
		t.Fatal(err)
	}
	if _, err := trainer.Fit(t.Context(), dm, trainer.Options{}); !strings.Contains(fmt.Sprint(err), "on the test stars of run dustmap-") {
		t.Errorf("got %v", err)
	}
}
