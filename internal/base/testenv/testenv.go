// Package testenv finds what some tests need from outside the checkout. A test that lacks it is
// skipped with the reason, except under CI=true, where it fails.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Missing ends a test that lacks something.
func Missing(tb testing.TB, format string, args ...any) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf(format, args...)
	}
	tb.Skipf(format, args...)
}

// Root is the folder of the checkout.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "PROJECT")); err == nil {
			return dir
		}
	}
	tb.Fatal("the working directory is not inside the checkout")
	return ""
}

// Shared is the path of a file among the public catalogs and reference programs, which are kept
// outside the checkout: in $DUSTMAP_SHARED, else in a folder named shared beside it.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir := cmp.Or(os.Getenv("DUSTMAP_SHARED"), filepath.Join(Root(tb), "..", "shared"))
	path := filepath.Join(dir, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "needs public test data; set DUSTMAP_SHARED to its folder: %v", err)
	}
	return path
}

// Command is the path of an installed program.
func Command(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, "needs %s: %v", name, err)
	}
	return path
}

// Python is the path of an interpreter that has the given modules: $DUSTMAP_PYTHON, else the system's.
func Python(tb testing.TB, modules ...string) string {
	tb.Helper()
	return pythonAt(tb, "DUSTMAP_PYTHON", modules)
}

// PythonWithDustmaps is [Python] for dustmaps and healpy. Debian lacks the first, so they may have an
// interpreter of their own: $DUSTMAP_DUSTMAPS_PYTHON.
func PythonWithDustmaps(tb testing.TB) string {
	tb.Helper()
	return pythonAt(tb, "DUSTMAP_DUSTMAPS_PYTHON", []string{"dustmaps", "healpy"})
}

func pythonAt(tb testing.TB, variable string, modules []string) string {
	tb.Helper()
	python := Command(tb, cmp.Or(os.Getenv(variable), os.Getenv("DUSTMAP_PYTHON"), "/usr/bin/python3"))
	imports := "import " + strings.Join(append([]string{"sys"}, modules...), ", ")
	if out, err := exec.CommandContext(tb.Context(), python, "-c", imports).CombinedOutput(); err != nil {
		Missing(tb, "needs Python with %v; install them or set %s: %s", modules, variable, out)
	}
	return python
}

// Slow marks a test that -short leaves out.
func Slow(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("slow; runs without -short")
	}
}
