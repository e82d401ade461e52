// Package storetest gives tests an empty store of each kind: a folder, and S3, GCS and Azure servers
// on loopback that log requests and fail them on demand.
//
// Starting a store sets environment variables, so its test cannot be parallel. Child processes
// inherit them; [Store.Env] lists them for pods. They keep the cloud SDKs off the network and away
// from the user's credentials. Under the build tag lite, tests that need a server are skipped.
package storetest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Store is an empty folder or bucket, which ends with its test.
type Store struct {
	// Env holds the variables that a process needs to reach the store.
	Env map[string]string
	// Faults is in front of the store's server. It is nil for a folder.
	*Faults

	root bucket.Address
}

// Each runs a subtest on a folder and on each server.
func Each(t *testing.T, test func(*testing.T, *Store)) {
	t.Helper()
	t.Run("folder", func(t *testing.T) { test(t, Folder(t)) })
	EachServer(t, test)
}

// EachServer runs a subtest on S3 and GCS, and on Azure if [AzuriteVariable] is set.
func EachServer(t *testing.T, test func(*testing.T, *Store)) {
	t.Helper()
	t.Run("s3", func(t *testing.T) { test(t, S3(t)) })
	t.Run("gcs", func(t *testing.T) { test(t, GCS(t)) })
	if os.Getenv(AzuriteVariable) != "" {
		t.Run("azure", func(t *testing.T) { test(t, Azure(t)) })
	}
}

// AzuriteVariable holds the loopback port of the Azurite that 'make test-azure' starts.
const AzuriteVariable = "DUSTMAP_AZURITE_PORT"

// Folder returns an empty folder.
func Folder(tb testing.TB) *Store {
	tb.Helper()
	dir := filepath.Join(tb.TempDir(), "store")
	must(tb, os.Mkdir(dir, 0o777))
	return newStore(tb, dir, nil, map[string]string{})
}

func newStore(tb testing.TB, url string, faults *Faults, env map[string]string) *Store {
	tb.Helper()
	root, err := bucket.Parse(url)
	must(tb, err)
	s := &Store{Env: env, Faults: faults, root: root}
	for name, value := range env {
		tb.Setenv(name, value)
	}
	s.SetLimits(tb, "1s", "30s")
	return s
}

// SetLimits sets the time-out and the patience of whatever opens the store from now on.
func (s *Store) SetLimits(tb testing.TB, timeout, patience string) {
	tb.Helper()
	for name, value := range map[string]string{bucket.TimeoutVariable: timeout, bucket.PatienceVariable: patience} {
		s.Env[name] = value
		tb.Setenv(name, value)
	}
}

// URL returns the path or URL of a key or prefix. An asterisk in it is kept as it is.
func (s *Store) URL(key string) string {
	a := s.root.Join(key)
	if a.IsLocal() {
		return a.String()
	}
	url := a.Scheme + "://" + a.Host + a.Path
	if a.Query != "" {
		url += "?" + a.Query
	}
	return url
}

// Open opens a prefix in the store, until the test ends.
func (s *Store) Open(tb testing.TB, prefix string) *bucket.Bucket {
	tb.Helper()
	b, err := bucket.Create(tb.Context(), s.root.Join(prefix))
	must(tb, err)
	tb.Cleanup(func() { must(tb, b.Close()) })
	return b
}

// Put stores an object.
func (s *Store) Put(tb testing.TB, key string, data []byte) {
	tb.Helper()
	must(tb, s.Open(tb, "").WriteAll(tb.Context(), key, data))
}

// Get returns an object's content.
func (s *Store) Get(tb testing.TB, key string) []byte {
	tb.Helper()
	data, err := s.Open(tb, "").ReadAll(tb.Context(), key)
	must(tb, err)
	return data
}

// Delete removes an object.
func (s *Store) Delete(tb testing.TB, key string) {
	tb.Helper()
	must(tb, s.Open(tb, "").Delete(tb.Context(), key))
}

// Keys lists the keys that start with prefix, without it.
func (s *Store) Keys(tb testing.TB, prefix string) []string {
	tb.Helper()
	objects, err := s.Open(tb, "").List(tb.Context(), prefix)
	must(tb, err)
	var keys []string
	for _, o := range objects {
		keys = append(keys, o.Key[len(prefix):])
	}
	return keys
}

// Away takes the store away until back is called: a server is unavailable, a folder is gone.
func (s *Store) Away(tb testing.TB) (back func()) {
	tb.Helper()
	if s.Faults != nil {
		s.Inject(Always(Unavailable))
		return func() { s.Inject(nil) }
	}
	must(tb, os.Rename(s.root.Path, s.root.Path+"-away"))
	return func() {
		if err := os.Rename(s.root.Path+"-away", s.root.Path); err != nil {
			tb.Error(err)
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
