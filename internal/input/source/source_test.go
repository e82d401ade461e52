package source

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// folder holds files whose content is their name.
func folder(t *testing.T, names ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "odd [name]")
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(name), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func readRange(t *testing.T, file *File, from, to int64) (string, error) {
	t.Helper()
	body, err := file.Range(t.Context(), from, to)
	if err != nil {
		return "", err
	}
	content, err := io.ReadAll(body)
	return string(content), errors.Join(err, body.Close())
}

func contents(t *testing.T, files []*File) []string {
	t.Helper()
	var all []string
	for _, file := range files {
		content, err := readRange(t, file, 0, file.Size())
		if err != nil || file.Version == "" {
			t.Fatalf("%s, version %q: %v", file.Name, file.Version, err)
		}
		all = append(all, content)
	}
	return all
}

var (
	tree     = []string{"a1.csv", "a2.csv", "b.csv", ".a.csv", "_SUCCESS", "d1/a.csv", "d2/a.csv", "d2/e/a.csv", ".copies/a.csv", "_temporary/a.csv", "lost+found/a.csv"}
	patterns = map[string][]string{
		"b.csv": {"b.csv"}, "a*.csv": {"a1.csv", "a2.csv"}, "a[2-9].cs?": {"a2.csv"}, "*": {"a1.csv", "a2.csv", "b.csv"},
		"d*/a.csv": {"d1/a.csv", "d2/a.csv"}, "d2/*": {"d2/a.csv"}, "absent.csv": nil, "z*": nil, "a[": nil,
		"*/a.csv": {"d1/a.csv", "d2/a.csv"}, "_*/*": {"_temporary/a.csv"},
	}
)

func checkPatterns(t *testing.T, list func(pattern string) ([]*File, error)) {
	t.Helper()
	for pattern, want := range patterns {
		files, err := list(pattern)
		switch {
		case want == nil && !fault.IsInput(err), want != nil && err != nil:
			t.Errorf("%s: %v", pattern, err)
		case want != nil && !slices.Equal(contents(t, files), want):
			t.Errorf("%s gave %q, want %q", pattern, contents(t, files), want)
		}
	}
}

func TestPatternsInAFolder(t *testing.T) {
	dir := folder(t, tree...)
	checkPatterns(t, func(pattern string) ([]*File, error) { return List(t.Context(), pattern, dir) })
}

func TestAFolderThatCannotBeOpenedIsAnError(t *testing.T) {
	dir := folder(t, tree...)
	if err := os.Symlink("unmounted", filepath.Join(dir, "d3")); err != nil {
		t.Fatal(err)
	}
	for _, pattern := range []string{"d*/a.csv", "*/*/*.csv"} {
		if _, err := List(t.Context(), pattern, dir); !fault.IsInput(err) || !strings.Contains(err.Error(), "d3") {
			t.Errorf("%s: got %v", pattern, err)
		}
	}
}

func TestPatternsInABucket(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "bucket")
	if err := os.Rename(folder(t, tree...), dir); err != nil {
		t.Fatal(err)
	}
	checkPatterns(t, func(pattern string) ([]*File, error) {
		return listBucket(t.Context(), bucket.Address{Scheme: "file", Path: dir + "/" + pattern})
	})
}

func TestPathsAndFileURLs(t *testing.T) {
	dir := folder(t, "a.csv")
	escaped := strings.ReplaceAll(dir, " ", "%20")
	for _, location := range []string{dir + "/a.csv", "file://" + escaped + "/a.csv", "file://localhost" + dir + "/a.csv", "file:a.csv", "file://./a.csv"} {
		files, err := List(t.Context(), location, dir)
		if err != nil || !slices.Equal(contents(t, files), []string{"a.csv"}) {
			t.Errorf("%s: %v", location, err)
		}
	}
	for location, want := range map[string]string{dir: "is a folder", "ftp://user:secret@host/a.csv": "ftp URL"} {
		if _, err := List(t.Context(), location, ""); !fault.IsInput(err) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, want %q", location, err, want)
		}
	}
}
