package trainer_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
	"github.com/dustmap-operator/dustmap/trainer"
)

// fitSharded alternates the shards and the solver as the operator does, and counts the turns. It
// calls after with the shard's index, or -1 for the solver, when each has run.
func fitSharded(t *testing.T, dm *v1alpha1.DustMap, after func(shard int)) (*v1alpha1.Result, int) {
	t.Helper()
	started := time.Now()
	for turn := 1; turn < 20; turn++ {
		for shard := range int(*dm.Spec.Shards) {
			for range 2 { // as when a pod is lost after its work was stored
				_, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "sharded", Started: started, Shard: &shard})
				if !errors.Is(err, trainer.ErrUnfinished) {
					t.Fatalf("shard %d: %v", shard, err)
				}
			}
			after(shard)
		}
		result, err := trainer.Fit(t.Context(), dm, trainer.Options{Run: "sharded", Started: started, Sharded: true})
		if after(-1); err == nil {
			return result, turn
		} else if !errors.Is(err, trainer.ErrUnfinished) {
			t.Fatal(err)
		}
	}
	t.Fatal("the run does not end")
	return nil, 0
}

func TestShardsGiveTheUnshardedResult(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		t.Helper()
		lines := append(putParts(t, s, paperStars(21*partStars)), "noise: {likelihood: StudentT}", "grid: {points: [6, 6]}")
		want := mustFit(t, dustMap(t, lines...))
		got, turns := fitSharded(t, dustMap(t, append(lines, storedAt(s.URL("maps")), "shards: 3")...), func(int) {})
		requireSameFit(t, got, want)
		if passes := details(t, want.URL).Passes; turns > passes || passes < 3 {
			t.Errorf("%d turns for %d passes", turns, passes)
		}
	})
}

func TestEachFileIsReadByOneShardAndNotByTheSolver(t *testing.T) {
	s := storetest.S3(t)
	lines := append(putParts(t, s, paperStars(24*partStars)), smallGrid, "noise: {scatter: 1.7}", storedAt(s.URL("maps")), "shards: 4")
	var all []string
	fitSharded(t, dustMap(t, lines...), func(shard int) {
		reads := catalogReads(s)
		if all = append(all, reads...); (shard < 0 && len(reads) > 0) || len(reads) > 7 {
			t.Errorf("shard %d read %d files", shard, len(reads))
		}
	})
	if slices.Sort(all); len(all) != 23 || len(slices.Compact(all)) != 23 {
		t.Errorf("read %v", all)
	}
}

func TestOneLargeCatalogIsSplitAmongShards(t *testing.T) {
	lines := []string{simulated("Paper2D", 300_000, 1), smallGrid}
	dm := dustMap(t, append(lines, "shards: 3")...)
	got, turns := fitSharded(t, dm, func(int) {})
	requireSameFit(t, got, mustFit(t, dustMap(t, lines...)))
	if turns != 1 {
		t.Errorf("took %d turns", turns)
	}
}
