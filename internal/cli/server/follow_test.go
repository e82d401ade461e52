package server_test

import (
	"io/fs"
	"net/http"
	"os"
	"path"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/cli/server"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

const position = "/v1/extinction?l=30&b=5&distance=90"

// putBothRuns makes a location whose published run is the Gaussian one.
func putBothRuns(t *testing.T, s *storetest.Store) (url string) {
	t.Helper()
	for _, source := range []string{logNormalMap, gaussianMap} {
		must(t, fs.WalkDir(os.DirFS(source), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasPrefix(name, ".") {
				return err
			}
			content, err := os.ReadFile(path.Join(source, name))
			s.Put(t, "map/"+name, content)
			return err
		}))
	}
	return s.URL("map")
}

func publish(t *testing.T, url, run string) {
	t.Helper()
	location, err := store.Open(t.Context(), url)
	must(t, err)
	must(t, location.Restore(t.Context(), run, time.Time{}))
	must(t, location.Close())
}

func TestRunsChangeOverWithNoFailedRequest(t *testing.T) {
	want := map[string]string{
		gaussianRun:  string(start(t, gaussianMap, server.DefaultLimits).get(position).body),
		logNormalRun: string(start(t, logNormalMap, server.DefaultLimits).get(position).body),
	}
	url := putBothRuns(t, storetest.Folder(t))
	s := start(t, url, server.DefaultLimits)
	var background sync.WaitGroup
	t.Cleanup(background.Wait)
	background.Go(func() { s.Follow(t.Context(), time.Millisecond) })

	var callers sync.WaitGroup
	var enough atomic.Bool
	defer callers.Wait()
	defer enough.Store(true)
	ask := func() (run string) {
		a := s.get(position)
		if string(a.body) != want[a.run()] {
			t.Errorf("got %d and %s from the run %q", a.status, a.body, a.run())
		}
		return a.run()
	}
	for range 3 {
		callers.Go(func() {
			for !enough.Load() && !t.Failed() {
				ask()
			}
		})
	}
	for _, run := range []string{logNormalRun, gaussianRun, logNormalRun, gaussianRun} {
		publish(t, url, run)
		for deadline := time.Now().Add(time.Minute); ask() != run && !t.Failed(); {
			if time.Now().After(deadline) {
				t.Fatalf("run %s is never served", run)
			}
		}
	}
}

func TestTheMapOutlastsItsStorage(t *testing.T) {
	storetest.Each(t, func(t *testing.T, storage *storetest.Store) {
		url := putBothRuns(t, storage)
		storage.Put(t, "map/runs/"+gaussianRun+"/report.html", []byte("the report"))
		s := start(t, url, server.DefaultLimits)
		wantServed := func(when, run string) {
			t.Helper()
			for _, path := range []string{position, "/readyz"} {
				if a := s.get(path); a.status != http.StatusOK || a.run() != run {
					t.Errorf("%s, %s gave %s", when, path, a.body)
				}
			}
		}
		publish(t, url, logNormalRun)

		storage.SetLimits(t, "1s", "10ms")
		back := storage.Away(t)
		if s.Refresh(t.Context()) == nil || string(s.get("/report.html").body) != "the report" {
			t.Error("without storage, a refresh worked or the report did not")
		}
		wantServed("without storage", gaussianRun)
		back()
		storage.SetLimits(t, "10s", "30s")

		key := "map/runs/" + logNormalRun + "/model"
		model := storage.Get(t, key)
		storage.Put(t, key, model[:len(model)/2])
		if err := s.Refresh(t.Context()); !store.Absent(err) {
			t.Errorf("a damaged map gave %v", err)
		}
		wantServed("with a damaged map", gaussianRun)

		storage.Put(t, key, model)
		must(t, s.Refresh(t.Context()))
		wantServed("in the end", logNormalRun)
		if metrics := string(s.get("/metrics").body); !strings.Contains(metrics, "dustmap_server_refresh_failures_total 2\n") {
			t.Errorf("the failures were not counted:\n%s", metrics)
		}
	})
}

func TestStorageIsOnlyReadAndTheMapOnlyOnce(t *testing.T) {
	storage := storetest.S3(t)
	url := putBothRuns(t, storage)
	storage.TakeRequests()
	s := start(t, url, server.DefaultLimits)
	must(t, s.Refresh(t.Context()))
	s.get(position)
	loads := 0
	for _, r := range storage.TakeRequests() {
		if r.Op == storetest.Write || r.Op == storetest.Delete {
			t.Errorf("the server asked for %+v", r)
		} else if r.Op == storetest.Read && path.Base(r.Key) == "model" {
			loads++
		}
	}
	if loads != 1 {
		t.Errorf("the map was read %d times", loads)
	}
}

func TestANamedRunStays(t *testing.T) {
	url := putBothRuns(t, storetest.Folder(t))
	s := start(t, url+"/runs/"+gaussianRun, server.DefaultLimits)
	publish(t, url, logNormalRun)
	must(t, s.Refresh(t.Context()))
	if run := s.get(position).run(); run != gaussianRun {
		t.Errorf("got the run %q", run)
	}
}
