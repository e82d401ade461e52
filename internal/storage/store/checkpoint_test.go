package store_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

const checkpoints = "maps/runs/a/checkpoints/"

// wantCheckpoint expects no checkpoint if want is empty.
func wantCheckpoint(t *testing.T, c *store.Checkpoints, slot, want string) {
	t.Helper()
	var got string
	found, err := c.Load(t.Context(), slot, format, into(&got))
	if err != nil || found != (want != "") || found && got != want {
		t.Errorf("slot %s gave %q, %v, %v; want %q", slot, got, found, err, want)
	}
}

func TestADamagedCheckpointFallsBack(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		run := begin(t, claim(t, s), "a", 1)
		c := run.Checkpoints("inputs")
		wantCheckpoint(t, c, "read", "")
		for i := range 11 {
			must(t, c.Save(t.Context(), "read", format, text(fmt.Sprint("state ", i))))
		}
		wantCheckpoint(t, c, "read", "state 10")
		damageLatest := func() {
			keys := s.Keys(t, checkpoints)
			if len(keys) != 2 {
				t.Fatalf("kept %q", keys)
			}
			damage(t, s, checkpoints+keys[1])
		}

		damageLatest()
		resumed := run.Checkpoints("inputs")
		wantCheckpoint(t, resumed, "read", "state 9")

		// The save that is kept as a fallback is the sound one.
		must(t, resumed.Save(t.Context(), "read", format, text("state 11")))
		damageLatest()
		wantCheckpoint(t, run.Checkpoints("inputs"), "read", "state 9")

		s.Put(t, checkpoints+s.Keys(t, checkpoints)[0], nil)
		wantCheckpoint(t, run.Checkpoints("inputs"), "read", "")
	})
}

func TestCheckpointsOfOtherInputsAreNeverLoaded(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		run := begin(t, claim(t, s), "a", 1)
		must(t, run.Checkpoints("old").Save(t.Context(), "read", format, text("old state")))
		old := s.Get(t, checkpoints+s.Keys(t, checkpoints)[0])
		wantCheckpoint(t, run.Checkpoints("new"), "read", "")

		must(t, run.Checkpoints("new").Save(t.Context(), "read", format, text("new state")))
		wantCheckpoint(t, run.Checkpoints("old"), "read", "")
		s.Put(t, checkpoints+s.Keys(t, checkpoints)[0], old)
		wantCheckpoint(t, run.Checkpoints("new"), "read", "")
	})
}

func TestShardsSaveAtOnceAndCommitCleansUp(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		slots := []string{"read", "read.1", "read-1", "read-10"}
		var group sync.WaitGroup
		for _, slot := range slots {
			c := begin(t, claim(t, s), "a", 1).Checkpoints("inputs")
			group.Go(func() {
				for i := range 3 {
					if err := c.Save(t.Context(), slot, format, text(fmt.Sprint(slot, i))); err != nil {
						t.Error(err)
					}
				}
			})
		}
		group.Wait()
		run := begin(t, claim(t, s), "a", 1)
		for _, slot := range slots {
			wantCheckpoint(t, run.Checkpoints("inputs"), slot, slot+"2")
		}
		s.Put(t, checkpoints+bucket.TemporaryKey(), nil)
		s.Put(t, checkpoints+"notes.txt", nil)
		finish(t, run, store.Record{})
		wantList(t, s.Keys(t, checkpoints), "notes.txt")
	})
}

func TestSummariesThatCannotBeUsedAreAbsent(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		cache := claim(t, s).Summaries()
		for _, key := range []string{"sound", "damaged"} {
			must(t, cache.Put(t.Context(), key, format, text(key)))
		}
		must(t, cache.Put(t.Context(), "newer", store.Format{Kind: format.Kind, Version: 2}, text("newer")))
		damage(t, s, "maps/summaries/damaged.dustmap-summary")
		s.Put(t, "maps/summaries/renamed.dustmap-summary", s.Get(t, "maps/summaries/sound.dustmap-summary"))
		s.Put(t, "maps/summaries/notes.txt", nil)

		keys, err := cache.Keys(t.Context())
		if err != nil || len(keys) != 4 || !keys["sound"] {
			t.Errorf("got keys %v and %v", keys, err)
		}
		if s.Faults != nil {
			s.TakeRequests()
			_, err = cache.Keys(t.Context())
			if log := s.TakeRequests(); err != nil || len(log) != 1 {
				t.Errorf("listing took %v and gave %v", log, err)
			}
		}
		for _, key := range []string{"sound", "damaged", "newer", "renamed", "missing"} {
			var got string
			if found, err := cache.Get(t.Context(), key, format, into(&got)); err != nil || found != (key == "sound") || found && got != key {
				t.Errorf("%s gave %q, %v, %v", key, got, found, err)
			}
		}
	})
}

func TestAnOutageIsNeitherAbsenceNorDamage(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		ctx := t.Context()
		loc := claim(t, s)
		publish(t, loc, "published", 1)
		must(t, begin(t, loc, "a", 2).Checkpoints("").Save(ctx, "read", format, text("state")))
		must(t, loc.Summaries().Put(ctx, "key", format, text("summary")))

		s.SetLimits(t, "1s", "1ns")
		loc = claim(t, s)
		s.TakeRequests()
		s.Inject(func(r storetest.Request) storetest.Fault {
			if r.Op == storetest.Read {
				return storetest.NoRoute
			}
			return storetest.None
		})
		_, loadErr := loc.Run("a").Checkpoints("").Load(ctx, "read", format, into(new(string)))
		_, getErr := loc.Summaries().Get(ctx, "key", format, into(new(string)))
		_, _, publishedErr := loc.Published(ctx)
		for _, err := range []error{loadErr, getErr, publishedErr, loc.Prune(ctx, 0)} {
			wantError(t, err, bucket.ErrUnavailable)
		}
		reads := s.TakeReads()
		if len(reads) != 3 || reads[0] != "maps/latest.json" || reads[2] != "maps/summaries/key.dustmap-summary" {
			t.Errorf("read %q", reads)
		}
	})
}
