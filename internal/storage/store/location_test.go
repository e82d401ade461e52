package store_test

import (
	"os"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func wantInputFault(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an input fault with %q", err, part)
		}
	}
}

func TestAMapOpensByLocationOrByRun(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		loc := claim(t, s)
		_, _, err := readMap(t.Context(), s.URL("maps"))
		wantInputFault(t, err, "no published map")

		publish(t, loc, "a", 1)
		wantList(t, allKeys(t, s),
			"latest.json", "owner.json", "runs/a/model", "runs/a/report.html", "runs/a/result.json", "runs/a/run.json")
		publish(t, loc, "b", 2)
		unfinished := begin(t, loc, "c", 3)

		record := wantMap(t, s.URL("maps"), "b")
		if record.URL != s.URL("maps/runs/b") || record.ELBO != result.ELBO || !record.Started.Equal(minute(2)) {
			t.Errorf("got %+v", record)
		}
		wantMap(t, loc.Run("a").URL(), "a")
		_, _, err = readMap(t.Context(), unfinished.URL())
		wantInputFault(t, err, "the run has no map")
		for _, key := range []string{"", "maps/runs", "maps/runs/z"} {
			_, _, err = readMap(t.Context(), s.URL(key))
			wantInputFault(t, err, s.URL(key)[:8])
		}
	})
}

func TestCopiesOpen(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		original := storetest.Folder(t)
		publish(t, claim(t, original), "a", 1)
		// A location may itself sit in a folder named runs.
		for from, to := range map[string]string{"maps/": "runs/copy/", "maps/runs/a/": "alone/"} {
			for _, key := range original.Keys(t, from) {
				s.Put(t, to+key, original.Get(t, from+key))
			}
		}
		must(t, os.RemoveAll(original.URL("maps")))
		for url, want := range map[string]string{"runs/copy": "runs/copy/runs/a", "alone": "alone"} {
			if got := wantMap(t, s.URL(url), "a").URL; got != s.URL(want) {
				t.Errorf("the copy at %s has the URL %s", url, got)
			}
		}
	})
}

func TestALocationHasOneOwner(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		publish(t, claim(t, s), "a", 1)
		claim(t, s)
		for _, other := range []store.Owner{{Namespace: "other", Name: "map"}, {Namespace: "astro", Name: "other"}} {
			_, err := store.Claim(t.Context(), s.URL("maps"), other)
			wantInputFault(t, err, "astro/map", other.String(), "owner.json")
		}
		_, err := store.Claim(t.Context(), s.URL("maps/runs/a"), owner)
		wantInputFault(t, err, "is one run")

		damage(t, s, "maps/owner.json")
		_, err = store.Claim(t.Context(), s.URL("maps"), owner)
		wantInputFault(t, err, "damaged", "delete")

		s.Delete(t, "maps/owner.json")
		heir, err := store.Claim(t.Context(), s.URL("maps"), store.Owner{Name: "heir"})
		must(t, err)
		wantList(t, runNames(t, heir), "a")
		must(t, heir.Close())
	})
}

func TestOneOfRacingClaimsWins(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		names := []string{"a", "b", "c", "d"}
		outcomes := make(chan error)
		for _, name := range names {
			go func() {
				loc, err := store.Claim(t.Context(), s.URL("maps"), store.Owner{Name: name})
				if err == nil {
					err = loc.Close()
				}
				outcomes <- err
			}()
		}
		winners := 0
		for range names {
			if err := <-outcomes; err == nil {
				winners++
			} else {
				wantInputFault(t, err, "belongs to")
			}
		}
		if winners != 1 {
			t.Errorf("%d claims won", winners)
		}
	})
}

func TestClaimLeavesOtherPeoplesFilesAlone(t *testing.T) {
	s := storetest.Folder(t)
	s.Put(t, "maps/latest.json", []byte(`{"mine": true}`))
	_, err := store.Claim(t.Context(), s.URL("maps"), owner)
	wantInputFault(t, err, "did not write")
	wantList(t, allKeys(t, s), "latest.json")
}

func TestClaimProvesEachKindOfAccess(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		claim(t, s)
		for _, op := range []storetest.Op{storetest.Read, storetest.Write, storetest.List, storetest.Delete} {
			s.Inject(storetest.Once(op, storetest.Denied))
			_, err := store.Claim(t.Context(), s.URL("maps"), owner)
			wantError(t, err, bucket.ErrDenied)
		}
	})
}

func TestReadersCannotWrite(t *testing.T) {
	s := storetest.Folder(t)
	publish(t, claim(t, s), "a", 1)
	before := allKeys(t, s)
	ctx := t.Context()
	loc, err := store.Open(ctx, s.URL("maps"))
	must(t, err)
	_, err = loc.Begin(ctx, "b", minute(2))
	run := loc.Run("b")
	for i, err := range []error{
		err, loc.Prune(ctx, 0), loc.Summaries().Put(ctx, "key", format, text("")),
		run.Put(ctx, "file", nil), run.Commit(ctx, &store.Record{}), run.Publish(ctx), run.Discard(ctx),
		run.Checkpoints("").Save(ctx, "slot", format, text("")),
	} {
		if err == nil {
			t.Errorf("write %d succeeded", i)
		}
	}
	wantList(t, allKeys(t, s), before...)
}

func TestNamesArePlain(t *testing.T) {
	loc := claim(t, storetest.Folder(t))
	for _, name := range []string{"", "..", "a/b", ".hidden", "a b", strings.Repeat("a", 201)} {
		_, err := loc.Begin(t.Context(), name, minute(1))
		wantInputFault(t, err, "cannot name a run")
	}
	if begin(t, loc, "a", 1).Put(t.Context(), "result.json", nil) == nil {
		t.Error("a file took the record's name")
	}
}
