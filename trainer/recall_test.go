package trainer_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

func TestRevertedSettingsPublishTheirRunWithoutAFit(t *testing.T) {
	f := newFeed(t, "grid: {points: [4, 4]}", "test: {require: {maxWorsening: 0.1}}")
	coarse := f.fit()
	f.dm.Spec.Grid.Points = []int32{10, 10}
	f.fit()
	f.dm.Spec.Grid.Points = []int32{4, 4}
	if got := f.fit(); got.Run != coarse.Run || f.solved || f.published() != coarse.Run {
		t.Errorf("got run %s, want %s without a fit", got.Run, coarse.Run)
	}
}

func TestRevertsAndPinsGoBetweenModels(t *testing.T) {
	f := newGalaxyFeed(t, coarse)
	original, first := f.dm.Spec, f.fit()
	f.dm.Spec.Model, f.dm.Spec.Grid = v1alpha1.ModelGaussian, v1alpha1.Grid{Points: []int32{4, 4, 3}}
	second := f.fit()
	f.dm.Spec = original
	for _, step := range []struct {
		pin  string
		want *v1alpha1.Result
	}{{"", first}, {second.Run, second}, {first.Run, first}} {
		f.dm.Spec.Pin = step.pin
		if got := f.fit(); got.Model != step.want.Model || f.published() != step.want.Run || f.solved {
			t.Errorf("with the pin %q, run %s is published, want %s without a fit", step.pin, f.published(), step.want.Run)
		}
	}
}

func TestAPinHoldsWhateverBecomesOfTheCatalog(t *testing.T) {
	f := newFeed(t, "test: {require: {minStars: 1000}}")
	first := f.fit()
	f.add("c.csv", sharpStars(500, 3))
	f.fit()
	cutShort(f)
	f.remove("c.csv")
	_, err := f.try(trainer.Options{Run: "rejected"})
	if !errors.Is(err, trainer.ErrRequirement) {
		t.Fatal(err)
	}
	f.remove("a.csv")
	for pin, want := range map[string]string{"rejected": "missed test.require", "mistyped": first.Run} {
		f.dm.Spec.Pin = pin
		if _, err := f.try(trainer.Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("the pin %s gave %v", pin, err)
		}
	}
	f.dm.Spec.Pin, f.dm.Spec.Storage.Keep = first.Run, new(int32(1))
	if got := f.fit(); got.Run != first.Run || f.published() != first.Run {
		t.Errorf("got run %s, want %s", got.Run, first.Run)
	}
}

func TestALowerKeepTakesEffectOnAnUnchangedRun(t *testing.T) {
	f := newFeed(t)
	f.fit()
	f.add("c.csv", sharpStars(500, 3))
	f.fit()
	f.dm.Spec.Storage.Keep = new(int32(1))
	if f.fit(); f.solved || f.runs() != 1 {
		t.Errorf("%d runs are left", f.runs())
	}
}

func TestOnlyMoreMemoryRefitsAMapThatWasCut(t *testing.T) {
	f := newFeed(t)
	f.dm.Spec.Grid.Points = nil
	for _, step := range []struct {
		memory int64
		solves bool
	}{{2 << 20, true}, {2 << 20, false}, {1 << 20, false}, {4 << 20, true}} {
		if got, err := f.try(trainer.Options{Memory: step.memory}); err != nil || !got.MemoryLimited || f.solved != step.solves {
			t.Fatalf("%+v gave %+v, %v", step, got, err)
		}
	}
}

func TestMoreMemorySharpensALogNormalMapThatWasCut(t *testing.T) {
	const little, more = 345 << 20, 500 << 20
	f := newGalaxyFeed(t)
	f.add("a.csv", galaxyStars(12_000, 1))
	with := func(memory int64) *v1alpha1.Result {
		result, err := f.try(trainer.Options{Memory: memory})
		f.must(err)
		return result
	}
	cut := with(little)
	if with(little); !cut.MemoryLimited || f.solved {
		t.Fatalf("got %+v; the same memory solved again: %t", cut, f.solved)
	}
	if got := with(more); !(*got.Grid.Resolution < *cut.Grid.Resolution) {
		t.Errorf("more memory took the resolution from %g° to %g°:\n%s", *cut.Grid.Resolution, *got.Grid.Resolution, &f.log)
	}
}

func TestAFitBesideTheOperatorWarnsAndLeavesItsRuns(t *testing.T) {
	f := newFeed(t, "storage: {keep: 1}")
	operators, err := f.try(trainer.Options{Run: "first", Operator: true})
	f.must(err)
	f.add("c.csv", sharpStars(500, 3))
	f.fit()
	if _, _, err := mapstore.Open(t.Context(), operators.URL); err != nil || !strings.Contains(f.log.String(), "WARN msg=\"the operator") {
		t.Errorf("the operator's run gives %v, and the log is\n%s", err, &f.log)
	}
}

func TestARunSaysThatItsLocationWasEmptied(t *testing.T) {
	f := newFeed(t)
	first := f.fit()
	f.must(os.RemoveAll(f.dm.Spec.Storage.URL))
	if got, err := f.try(trainer.Options{Previous: first.URL}); err != nil || got.Alarm != v1alpha1.ReasonLocationEmptied || !warns(got, first.Run) {
		t.Errorf("got %+v, %v", got, err)
	}
	f.dm.Spec.Storage.URL = t.TempDir()
	if got, err := f.try(trainer.Options{Previous: first.URL}); err != nil || got.Alarm != "" {
		t.Errorf("a move to another location gave %+v, %v", got, err)
	}
}

func TestARenamedDustMapTakesOverItsRuns(t *testing.T) {
	f := newFeed(t)
	f.dm.Name = "first"
	run := f.fit().Run
	for _, step := range [][3]string{{"", "second", "first"}, {"astro", "third", "default/second"}} {
		f.dm.Namespace, f.dm.Name, f.dm.Spec.Storage.TakeOverFrom = step[0], step[1], step[2]
		if got := f.fit(); got.Run != run {
			t.Errorf("%s published %s, want %s", f.dm.Name, got.Run, run)
		}
	}
}

// Every run is stopped after a few steps, so only the checkpoints of earlier ones can bring one to its end.
func TestTheOperatorsRetriesGoOnFromEachOtherAndPileNothingUp(t *testing.T) {
	f := newFeed(t, "kernel: {type: Auto}", "noise: {scatter: 1}")
	for n := 1; ; n++ {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		_, err := trainer.Fit(ctx, f.dm, trainer.Options{
			Run: fmt.Sprint("try-", n), Started: time.Unix(int64(n), 0), Operator: true,
			Progress: func(p v1alpha1.Progress) {
				if p.Stage == v1alpha1.StageSolving {
					if reports++; reports == 10 {
						cancel()
					}
				}
			},
		})
		if cancel(); err == nil && n > 1 {
			return
		}
		if !errors.Is(err, context.Canceled) || n > 100 || f.runs() != 1 {
			t.Fatalf("run %d gave %v, and left %d runs", n, err, f.runs())
		}
	}
}
