package store_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

var (
	owner  = store.Owner{Namespace: "astro", Name: "map"}
	format = store.Format{Kind: "text", Version: 1}
	result = v1alpha1.Result{
		Solver: "Direct",
		Stars:  v1alpha1.StarCounts{Read: 1000, Train: 900, Test: 100},
		ELBO:   -123.5,
		Test:   &v1alpha1.Scores{RMSE: 0.025, BaselineRMSE: 0.125, Chi2: 1.0625},
	}
)

func minute(n int) time.Time { return time.Date(2026, 1, 1, 0, n, 0, 0, time.UTC) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func wantList(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func text(s string) store.Encoder {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func into(s *string) store.Decoder {
	return func(r io.Reader, _ int) error {
		data, err := io.ReadAll(r)
		*s = string(data)
		return err
	}
}

// claim claims the location "maps" in a store.
func claim(t *testing.T, s *storetest.Store) *store.Location {
	t.Helper()
	loc, err := store.Claim(t.Context(), s.URL("maps"), owner)
	must(t, err)
	t.Cleanup(func() { must(t, loc.Close()) })
	return loc
}

func begin(t *testing.T, loc *store.Location, name string, started int) *store.Run {
	t.Helper()
	run, err := loc.Begin(t.Context(), name, minute(started))
	must(t, err)
	return run
}

// finish commits a run whose model is its name.
func finish(t *testing.T, run *store.Run, record store.Record) *store.Run {
	t.Helper()
	must(t, run.PutSealed(t.Context(), "model", format, text(run.Name())))
	must(t, run.Put(t.Context(), "report.html", []byte("<p>report</p>\n")))
	record.Result = result
	must(t, run.Commit(t.Context(), &record))
	return run
}

func publish(t *testing.T, loc *store.Location, name string, started int, summaries ...string) {
	t.Helper()
	must(t, finish(t, begin(t, loc, name, started), store.Record{Summaries: summaries}).Publish(t.Context()))
}

// readMap reads the model at a URL as a user's command would.
func readMap(ctx context.Context, url string) (model string, record *store.Record, err error) {
	loc, err := store.Open(ctx, url)
	if err != nil {
		return "", nil, err
	}
	run, record, err := loc.Map(ctx)
	if err == nil {
		err = run.GetSealed(ctx, "model", format, into(&model))
	}
	return model, record, errors.Join(err, loc.Close())
}

func wantMap(t *testing.T, url, want string) *store.Record {
	t.Helper()
	model, record, err := readMap(t.Context(), url)
	if err != nil || model != want {
		t.Fatalf("%s holds %q and gave %v, want %q", url, model, err, want)
	}
	return record
}

// damage flips a bit near the end of an object.
func damage(t *testing.T, s *storetest.Store, key string) {
	t.Helper()
	data := s.Get(t, key)
	data[len(data)-13] ^= 1
	s.Put(t, key, data)
}

func runNames(t *testing.T, loc *store.Location) (names []string) {
	t.Helper()
	entries, err := loc.Runs(t.Context())
	must(t, err)
	for _, e := range entries {
		names = append(names, e.Name)
	}
	return names
}

// allKeys lists the location "maps", without the lock that only a folder has.
func allKeys(t *testing.T, s *storetest.Store) []string {
	t.Helper()
	return slices.DeleteFunc(s.Keys(t, "maps/"), func(key string) bool { return strings.HasSuffix(key, "-lock") })
}
