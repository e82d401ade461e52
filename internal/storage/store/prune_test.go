package store_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// abandon leaves a run with a checkpoint and a model.
func abandon(t *testing.T, loc *store.Location, name string, started int) *store.Run {
	t.Helper()
	run := begin(t, loc, name, started)
	must(t, run.Checkpoints("").Save(t.Context(), "read", format, text("state")))
	must(t, run.PutSealed(t.Context(), "model", format, text(name)))
	return run
}

func TestPruneKeepsWhatIsOrMayBePublished(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "oldest", 1)
		publish(t, loc, "old", 2)
		stale := abandon(t, loc, "stale", 3)
		publish(t, loc, "published", 4)
		overtaken := abandon(t, loc, "overtaken", 5)
		finish(t, begin(t, loc, "about-to-publish", 6), store.Record{})
		finish(t, begin(t, loc, "rejected", 7), store.Record{Rejected: true})
		finish(t, begin(t, loc, "rejected-again", 8), store.Record{Rejected: true})
		underWay := abandon(t, loc, "under-way", 9)

		must(t, loc.Prune(t.Context(), 3))
		wantList(t, runNames(t, loc), "under-way", "rejected-again", "rejected", "about-to-publish", "overtaken", "published", "old")
		wantList(t, s.Keys(t, "maps/runs/oldest/"))
		wantCheckpoint(t, underWay.Checkpoints(""), "read", "state")
		wantCheckpoint(t, overtaken.Checkpoints(""), "read", "")

		must(t, stale.Checkpoints("").Save(t.Context(), "read", format, text("after its removal")))
		must(t, loc.Prune(t.Context(), 1))
		wantList(t, runNames(t, loc), "under-way", "rejected-again", "about-to-publish", "overtaken", "published")
		wantList(t, s.Keys(t, "maps/runs/stale/"))
		wantMap(t, s.URL("maps"), "published")

		must(t, overtaken.Commit(t.Context(), &store.Record{}))
		must(t, overtaken.Publish(t.Context()))
		wantMap(t, s.URL("maps"), "overtaken")
	})
}

func TestPruneLeavesWhatWeDidNotWrite(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "old", 1)
		for _, key := range s.Keys(t, "maps/runs/old/") {
			s.Put(t, "maps/runs/favourite/"+key, s.Get(t, "maps/runs/old/"+key))
		}
		for _, key := range []string{
			"notes.txt", "runs/notes.txt", "runs/old/map.fits", "runs/old/checkpoints/notes.txt", "runs/old/plots/model",
			"runs/theirs/model", "runs/theirs/result.json", "runs/theirs/run.json", "summaries/notes.txt",
		} {
			s.Put(t, "maps/"+key, []byte(`{}`))
		}
		publish(t, loc, "new", 2)
		ours := []string{"runs/old/model", "runs/old/report.html", "runs/old/result.json", "runs/old/run.json"}
		want := slices.DeleteFunc(allKeys(t, s), func(key string) bool { return slices.Contains(ours, key) })

		must(t, loc.Prune(t.Context(), 0))
		wantList(t, allKeys(t, s), want...)
		wantList(t, runNames(t, loc), "new", "favourite")
	})
}

func TestPruneKeepsTheSummariesInUse(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		prune := func(keep int, want ...string) {
			t.Helper()
			must(t, loc.Prune(t.Context(), keep))
			keys, err := loc.Summaries().Keys(t.Context())
			must(t, err)
			wantList(t, slices.Sorted(maps.Keys(keys)), want...)
		}
		for _, key := range []string{"both", "new", "old", "unused"} {
			must(t, loc.Summaries().Put(t.Context(), key, format, text(key)))
		}
		publish(t, loc, "a", 1, "both", "old")
		publish(t, loc, "b", 2, "both", "new")
		underWay := abandon(t, loc, "c", 3)
		prune(2, "both", "new", "old", "unused")

		must(t, underWay.Discard(t.Context()))
		wantList(t, s.Keys(t, "maps/runs/c/"))
		prune(2, "both", "new", "old")
		prune(1, "both", "new")
	})
}

func TestPruneRemovesStrandedWrites(t *testing.T) {
	s := storetest.Folder(t)
	loc := claim(t, s)
	fresh := "summaries/" + bucket.TemporaryKey()
	s.Put(t, "maps/"+fresh, nil)
	for _, dir := range []string{"maps/", "maps/summaries/", "maps/runs/a/"} {
		key := dir + bucket.TemporaryKey()
		s.Put(t, key, nil)
		must(t, os.Chtimes(s.URL(key), time.Time{}, time.Now().Add(-2*time.Hour)))
	}
	must(t, loc.Prune(t.Context(), 1))
	wantList(t, allKeys(t, s), "owner.json", fresh)
}

func TestRejectedRunsPushOutNoGoodOne(t *testing.T) {
	loc := claim(t, storetest.Folder(t))
	for i := range 9 {
		if name := fmt.Sprint("run-", i); i < 4 {
			publish(t, loc, name, i)
		} else {
			finish(t, begin(t, loc, name, i), store.Record{Rejected: true})
		}
	}
	must(t, loc.Prune(t.Context(), 4))
	wantList(t, runNames(t, loc), "run-8", "run-7", "run-6", "run-3", "run-2", "run-1", "run-0")
}

func TestARunThatIsRestoredDuringCleaningStays(t *testing.T) {
	s := storetest.S3(t)
	s.SetLimits(t, "1m", "1m")
	loc := claim(t, s)
	publish(t, loc, "old", 1)
	publish(t, loc, "new", 2)
	var listed atomic.Bool
	s.Inject(func(r storetest.Request) storetest.Fault {
		if r.Key == "maps/runs/new/" && listed.CompareAndSwap(false, true) { // the fates are decided
			if err := loc.Restore(t.Context(), "old", time.Time{}); err != nil {
				t.Error(err)
			}
		}
		return storetest.None
	})
	must(t, loc.Prune(t.Context(), 1))
	wantMap(t, s.URL("maps"), "old")
}
