package store_test

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func TestOnlyCommittedAndAcceptedRunsArePublished(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "good", 1)
		unfinished := begin(t, loc, "unfinished", 2)
		must(t, unfinished.PutSealed(t.Context(), "model", format, text("half")))
		if unfinished.Commit(t.Context(), &store.Record{Details: fmt.Append(nil, math.NaN())}) == nil {
			t.Error("a record that is not JSON was committed")
		}
		rejected := finish(t, begin(t, loc, "rejected", 3), store.Record{Rejected: true})
		if unfinished.Publish(t.Context()) == nil || rejected.Publish(t.Context()) == nil {
			t.Error("published a run that must not be")
		}
		wantMap(t, s.URL("maps"), "good")
	})
}

func TestACommittedRunCannotChange(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "a", 1)
		again := begin(t, loc, "a", 1)
		wantError(t, again.PutSealed(t.Context(), "model", format, text("other")), store.ErrCommitted)
		wantError(t, again.Commit(t.Context(), &store.Record{Inputs: "other"}), store.ErrCommitted)
		wantError(t, again.Discard(t.Context()), store.ErrCommitted)
		must(t, again.Commit(t.Context(), wantMap(t, s.URL("maps"), "a")))
		must(t, again.Publish(t.Context()))
	})
}

func TestDamageIsMendedByRunningAgain(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "a", 1)
		for _, key := range []string{"latest.json", "runs/a/result.json", "runs/a/run.json"} {
			damage(t, s, "maps/"+key)
		}
		_, _, err := readMap(t.Context(), s.URL("maps"))
		wantError(t, err, store.ErrDamaged)
		wantError(t, loc.Prune(t.Context(), 0), store.ErrDamaged)
		publish(t, loc, "a", 1)
		wantMap(t, s.URL("maps"), "a")
	})
}

func TestAStaleRunCannotPublish(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		earlier, tied := finish(t, begin(t, loc, "map-99", 1), store.Record{}), finish(t, begin(t, loc, "map-9", 2), store.Record{})
		publish(t, loc, "map-10", 2)
		wantError(t, earlier.Publish(t.Context()), store.ErrSuperseded)
		wantError(t, tied.Publish(t.Context()), store.ErrSuperseded)
		wantMap(t, s.URL("maps"), "map-10")

		must(t, begin(t, loc, "map-99", 3).Publish(t.Context()))
		must(t, loc.Prune(t.Context(), 0))
		wantMap(t, s.URL("maps"), "map-99")
	})
}

func TestAStaleRunWhoseFilesWerePrunedCannotCommit(t *testing.T) {
	s := storetest.Folder(t)
	loc := claim(t, s)
	stale := begin(t, loc, "stale", 1)
	must(t, stale.PutSealed(t.Context(), "model", format, text("stale")))
	publish(t, loc, "later", 2)
	must(t, loc.Prune(t.Context(), 5))
	wantError(t, stale.Commit(t.Context(), &store.Record{}), store.ErrSuperseded)
}

func TestADelayedPublicationLoses(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		s.SetLimits(t, "30s", "30s")
		loc := claim(t, s)
		// The first round has no latest.json yet. In the last, the stale run loses its record.
		for round, delayed := range []string{"write maps/latest.json", "write maps/latest.json", "read maps/runs/stale-2/result.json"} {
			stale := finish(t, begin(t, loc, fmt.Sprint("stale-", round), 2*round), store.Record{})
			later := finish(t, begin(t, loc, fmt.Sprint("later-", round), 2*round+1), store.Record{})
			var held atomic.Bool
			laterOutcome := make(chan error, 1)
			s.Inject(func(r storetest.Request) storetest.Fault {
				if string(r.Op)+" "+r.Key == delayed && held.CompareAndSwap(false, true) {
					laterOutcome <- errors.Join(later.Publish(t.Context()), loc.Prune(t.Context(), 0))
				}
				return storetest.None
			})
			wantError(t, stale.Publish(t.Context()), store.ErrSuperseded)
			must(t, <-laterOutcome)
			wantMap(t, s.URL("maps"), later.Name())
		}
	})
}

func TestTheLatestOfRacingRunsWins(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		var runs []*store.Run
		for i := range 6 {
			runs = append(runs, finish(t, begin(t, claim(t, s), fmt.Sprint("run-", i), i), store.Record{}))
		}
		loc := claim(t, s)
		var group sync.WaitGroup
		for _, run := range runs {
			group.Go(func() {
				if err := run.Publish(t.Context()); err != nil && !errors.Is(err, store.ErrSuperseded) {
					t.Error(err)
				}
				if err := loc.Prune(t.Context(), 0); err != nil {
					t.Error(err)
				}
			})
		}
		group.Wait()
		wantMap(t, s.URL("maps"), "run-5")
		wantList(t, runNames(t, loc), "run-5")
	})
}

func TestRestoringGoesBackAndKeepsTheOrderOfRuns(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		publish(t, loc, "old", 1)
		publish(t, loc, "new", 3)
		stale := finish(t, begin(t, loc, "stale", 4), store.Record{})
		wantError(t, loc.Restore(t.Context(), "old", minute(2)), store.ErrSuperseded)
		wantError(t, loc.Restore(t.Context(), "missing", minute(5)), store.ErrNotFound)

		must(t, loc.Restore(t.Context(), "old", minute(5)))
		wantError(t, stale.Publish(t.Context()), store.ErrSuperseded)
		must(t, loc.Prune(t.Context(), 1))
		wantMap(t, s.URL("maps"), "old")
		wantList(t, runNames(t, loc), "old")
	})
}
