package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestASmallRunWritesEverySectionAndPlot(t *testing.T) {
	t.Setenv("DUSTMAP_SHARED", testenv.Shared(t))
	docs := t.TempDir()
	read := func(names ...string) string {
		if err := run(t.Context(), docs, true, names); err != nil {
			t.Fatal(err)
		}
		page, err := os.ReadFile(filepath.Join(docs, "validation.md"))
		if err != nil {
			t.Fatal(err)
		}
		return string(page)
	}
	page := read()
	if got := strings.Count(page, "\n## "); got != len(experiments) || regexp.MustCompile(`NaN|Inf|%!`).MatchString(page) {
		t.Errorf("%d sections for %d experiments, or a figure that is not a number:\n%s", got, len(experiments), page)
	}
	for _, link := range regexp.MustCompile(`\]\((images/.*)\)`).FindAllStringSubmatch(page, -1) {
		if _, err := os.Stat(filepath.Join(docs, link[1])); err != nil {
			t.Error(err)
		}
	}
	if again := read("kernels"); again != page {
		t.Errorf("rerunning one experiment changed the page to:\n%s", again)
	}
}

func TestAnankeIsRecovered(t *testing.T) {
	t.Setenv("DUSTMAP_SHARED", testenv.Shared(t))
	l := &lab{ctx: t.Context(), dir: t.TempDir()}
	stars := l.loadAnanke()
	f := l.fit(stars.lines...)
	if l.err != nil {
		t.Fatal(l.err)
	}
	rmse, correlation := f.Truth.Extinction.RMSE, stars.correlation(f)
	if f.Stars.Train != 4000 || !(rmse <= 0.0007 && correlation >= 0.93) {
		t.Errorf("%+v: RMSE %g, want 0.0007 at most; correlation %g, want 0.93 at least", f.Stars, rmse, correlation)
	}
}
