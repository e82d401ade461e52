package bucket_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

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

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func wantKeys(t *testing.T, objects []bucket.Object, want ...string) {
	t.Helper()
	var got []string
	for _, o := range objects {
		got = append(got, o.Key)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got keys %q, want %q", got, want)
	}
}

func TestListingsStayUnderTheURLsPath(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		for _, key := range []string{"in/a/b", "in/a.txt", "in/a b+é", "in/z/y/x", "inside/no", "no"} {
			s.Put(t, key, []byte(key))
		}
		b := s.Open(t, "in")
		for prefix, want := range map[string][]string{"": {"a b+é", "a.txt", "a/b", "z/y/x"}, "a/": {"a/b"}, "none/": nil} {
			objects, err := b.List(t.Context(), prefix)
			must(t, err)
			wantKeys(t, objects, want...)
		}
		for prefix, want := range map[string][]string{"a": {"a b+é", "a.txt", "a/"}, "z/": {"z/y/"}} {
			objects, err := b.ListDir(t.Context(), prefix)
			must(t, err)
			wantKeys(t, objects, want...)
		}
	})
}

func TestMissingObjects(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		s.Put(t, "dir/file", nil)
		b := s.Open(t, "")
		for _, key := range []string{"none", "dir", "dir/fil", "dir/file/below"} {
			_, err := b.Stat(t.Context(), key)
			wantError(t, err, bucket.ErrNotFound)
			_, err = b.ReadAll(t.Context(), key)
			wantError(t, err, bucket.ErrNotFound)
		}
		must(t, b.Delete(t.Context(), "dir/file"))
		must(t, b.Delete(t.Context(), "dir/file"))
		objects, err := b.ListDir(t.Context(), "")
		must(t, err)
		wantKeys(t, objects)
	})
}

func TestRangesComeFromTheListedVersion(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		data := noise(1000)
		s.Put(t, "stars", data)
		b := s.Open(t, "")
		listed, err := b.List(t.Context(), "")
		must(t, err)
		o, err := b.Stat(t.Context(), "stars")
		must(t, err)
		if o.Version == "" || o.Version != listed[0].Version || o.Size != 1000 {
			t.Fatalf("listed as %+v, described as %+v", listed[0], o)
		}
		for _, c := range []struct{ offset, length, end int64 }{
			{0, -1, 1000}, {10, 20, 30}, {990, 50, 1000}, {999, -1, 1000}, {1000, -1, 1000}, {5, 0, 5},
		} {
			r, err := b.NewReader(t.Context(), o, c.offset, c.length)
			must(t, err)
			must(t, iotest.TestReader(r, data[c.offset:c.end]))
			must(t, r.Close())
		}
		tail := make([]byte, 8)
		if n, err := b.ReaderAt(t.Context(), o).ReadAt(tail, 995); err != io.EOF || !bytes.Equal(tail[:n], data[995:]) {
			t.Errorf("ReadAt over the end gave %d bytes and %v", n, err)
		}

		s.Put(t, "stars", noise(1001))
		_, err = b.NewReader(t.Context(), o, 0, -1)
		wantError(t, err, bucket.ErrChanged)
	})
}

func TestObjectsOfEverySizeComeBack(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		s.SetLimits(t, "30s", "30s")
		// The last is uploaded in parts.
		for _, size := range []int{0, 1, 17 << 20} {
			data := noise(size)
			s.Put(t, "object", data)
			if !bytes.Equal(s.Get(t, "object"), data) {
				t.Errorf("%d bytes came back changed", size)
			}
		}
	})
}

func TestAFailedWriteLeavesTheOldObject(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		s.Put(t, "model", []byte("old"))
		failure, calls := errors.New("cannot encode"), 0
		err := s.Open(t, "").Write(t.Context(), "model", func(w io.Writer) error {
			calls++
			_, err := w.Write(noise(5000))
			return errors.Join(err, failure)
		})
		wantError(t, err, failure)
		if got, keys := s.Get(t, "model"), s.Keys(t, ""); string(got) != "old" || len(keys) != 1 || calls != 1 {
			t.Errorf("after %d calls the store has %q, and %d bytes in the object", calls, keys, len(got))
		}
	})
}

func TestKeysCannotLeaveTheBucket(t *testing.T) {
	s := storetest.Folder(t)
	s.Put(t, "outside", []byte("kept"))
	b := s.Open(t, "in")
	if b.WriteAll(t.Context(), "../outside", nil) == nil || b.Delete(t.Context(), "../outside") == nil {
		t.Error("a key with .. was accepted")
	}
}

func TestAnUpdateSeesAWriterThatGotInBetween(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		b := s.Open(t, "")
		// First the object is created behind our back, then it is replaced.
		for _, other := range []string{"first", "second"} {
			interrupt := sync.OnceFunc(func() { s.Put(t, "pointer", []byte(other)) })
			must(t, b.Update(t.Context(), "pointer", func(old []byte) ([]byte, error) {
				interrupt()
				return []byte(string(old) + "+ours"), nil
			}))
			if got := string(s.Get(t, "pointer")); got != other+"+ours" {
				t.Errorf("got %q after %q", got, other)
			}
		}
	})
}

func TestRacingUpdatesAreAllKept(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		const writers = 8
		var group sync.WaitGroup
		for i := range writers {
			b, mark := s.Open(t, ""), strconv.Itoa(i)
			group.Go(func() {
				err := b.Update(t.Context(), "marks", func(old []byte) ([]byte, error) {
					return []byte(strings.ReplaceAll(string(old), mark, "") + mark), nil
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
		group.Wait()
		if got := s.Get(t, "marks"); len(got) != writers {
			t.Errorf("of %d marks, %q are left", writers, got)
		}
	})
}
