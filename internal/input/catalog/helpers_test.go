package catalog

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
)

// write saves content in a new folder, and returns its path.
func write(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	writeAt(tb, path, content)
	return path
}

func writeAt(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
}

// reading is all that a catalog gave.
type reading struct {
	star.Description
	stars   []star.Star // by key
	skipped star.Skips
}

// tryRead scans a catalog in segments of the given size, or of the usual size if that is zero.
func tryRead(tb testing.TB, spec v1alpha1.Catalog, segmentSize int64) (reading, error) {
	tb.Helper()
	c, err := Open(tb.Context(), spec, "")
	if err != nil {
		return reading{}, err
	}
	if segmentSize > 0 {
		c.segmentSize = fixedSize(segmentSize)
	}
	got := reading{Description: c.Describe()}
	var mu sync.Mutex
	var unreported int64
	for _, segment := range c.Segments() {
		unreported += segment.Size
	}
	err = c.Scan(tb.Context(), c.Segments(), 3, func(_ int, batch *star.Batch) error {
		mu.Lock()
		defer mu.Unlock()
		got.stars = append(got.stars, batch.Stars...)
		got.skipped.Add(batch.Skipped)
		unreported -= batch.Size
		return nil
	})
	if err == nil && unreported != 0 {
		tb.Errorf("the sizes of the batches fall short of those of the segments by %d", unreported)
	}
	slices.SortFunc(got.stars, func(a, b star.Star) int { return cmp.Compare(a.Key, b.Key) })
	return got, err
}

func read(tb testing.TB, spec v1alpha1.Catalog) reading {
	tb.Helper()
	got, err := tryRead(tb, spec, 0)
	if err != nil {
		tb.Fatal(err)
	}
	return got
}

func wantStars(tb testing.TB, got, want []star.Star, options ...gocmp.Option) {
	tb.Helper()
	if slices.Equal(got, want) {
		return
	}
	if len(got) != len(want) {
		tb.Fatalf("got %d stars, want %d", len(got), len(want))
	}
	for i := range want {
		if diff := gocmp.Diff(want[i], got[i], options...); diff != "" {
			tb.Fatalf("star %d (-want +got):\n%s", i, diff)
		}
	}
}

var toRounding = []gocmp.Option{cmpopts.EquateApprox(1e-12, 1e-12), cmpopts.IgnoreFields(star.Star{}, "Key")}

func wantBadInput(tb testing.TB, err error, phrases ...string) {
	tb.Helper()
	if !fault.IsInput(err) {
		tb.Fatalf("got %v, want bad input with %q", err, phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			tb.Errorf("%q is not in: %v", phrase, err)
		}
	}
}

func fixedSize(size int64) func(*source.File) int64 {
	return func(*source.File) int64 { return size }
}
