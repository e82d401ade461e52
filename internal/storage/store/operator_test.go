package store_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func claimAsOperator(t *testing.T, s *storetest.Store) *store.Location {
	t.Helper()
	loc, err := store.Claimant{Owner: owner, Operator: true}.Claim(t.Context(), s.URL("maps"))
	must(t, err)
	t.Cleanup(func() { must(t, loc.Close()) })
	return loc
}

func TestOnlyTheOperatorRemovesItsRuns(t *testing.T) {
	s := storetest.Folder(t)
	operator, laptop := claimAsOperator(t, s), claim(t, s)
	publish(t, laptop, "map-1-0123abcd", 1) // as the first release's operator left it
	publish(t, operator, "marked", 2)
	publish(t, laptop, "held", 3)
	must(t, operator.Hold(t.Context(), "held"))
	abandon(t, operator, "under-way", 4)
	publish(t, laptop, "map-12345678", 5)
	publish(t, laptop, "map-0123abcd", 6)

	must(t, laptop.Prune(t.Context(), 1))
	wantList(t, runNames(t, laptop), "map-0123abcd", "under-way", "held", "marked", "map-1-0123abcd")
	must(t, operator.Prune(t.Context(), 1))
	wantList(t, runNames(t, laptop), "map-0123abcd", "held")
}

func TestTheOperatorInheritsFromAndDiscardsOnlyItsOwnEarlierAttempts(t *testing.T) {
	s := storetest.Folder(t)
	operator := claimAsOperator(t, s)
	publish(t, operator, "published", 1)
	abandon(t, operator, "failed", 2)
	abandon(t, claim(t, s), "laptop", 3)
	present := begin(t, operator, "present", 4)
	must(t, operator.DiscardAbandoned(t.Context(), minute(4), 1))
	must(t, present.Checkpoints("other inputs").Inherit(t.Context()))
	wantList(t, s.Keys(t, "maps/runs/present/checkpoints/"))
	must(t, present.Checkpoints("").Inherit(t.Context()))
	must(t, operator.DiscardAbandoned(t.Context(), minute(4), 0))
	wantCheckpoint(t, present.Checkpoints(""), "read", "state")
	wantList(t, runNames(t, operator), "present", "laptop", "published")
	wantList(t, s.Keys(t, "maps/runs/failed/"))
}

func TestOverviewDatesTheMapAndTheCatalog(t *testing.T) {
	s := storetest.Folder(t)
	loc := claimAsOperator(t, s)
	overview := func() *protocol.Location {
		overview, err := loc.Overview(t.Context())
		must(t, err)
		return overview
	}
	for i, catalog := range []string{"a", "b", "b"} {
		must(t, loc.NoteCatalog(t.Context(), catalog, minute(i)))
	}
	if got := overview(); !got.Published.IsZero() || !got.CatalogChanged.Equal(minute(1)) {
		t.Errorf("got %+v", got)
	}
	publish(t, loc, "a", 1)
	first := overview().Published
	must(t, begin(t, loc, "a", 1).Publish(t.Context()))
	if again := overview().Published; first.IsZero() || !again.Equal(first) {
		t.Errorf("published at %v, and repeated at %v", first, again)
	}
}

func TestALocationIsTakenOverOnlyFromTheOwnerNamed(t *testing.T) {
	s := storetest.Folder(t)
	publish(t, claim(t, s), "a", 1)
	heir := store.Claimant{Owner: store.Owner{Namespace: "astro", Name: "heir"}, Predecessor: store.Owner{Namespace: "astro", Name: "other"}}
	if _, err := heir.Claim(t.Context(), s.URL("maps")); !strings.Contains(fmt.Sprint(err), "set storage.takeOverFrom to astro/map") {
		t.Errorf("got %v", err)
	}
	heir.Predecessor = owner
	for range 2 {
		loc, err := heir.Claim(t.Context(), s.URL("maps"))
		must(t, err)
		must(t, loc.Close())
	}
	wantMap(t, s.URL("maps"), "a")
	if _, err := store.Claim(t.Context(), s.URL("maps"), owner); !fault.IsInput(err) {
		t.Errorf("the earlier owner got %v", err)
	}
}
