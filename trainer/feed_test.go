package trainer_test

import (
	"errors"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

// feed is a catalog of files in a folder, and a DustMap of it.
type feed struct {
	*testing.T
	dir string
	dm  *v1alpha1.DustMap
	// csv writes the stars of a file.
	csv func([]star.Star) []byte
	// solved says whether the last fit solved anything, and log holds what it logged.
	solved bool
	log    strings.Builder
}

// newFeed starts with two files, of 5,000 stars in all.
func newFeed(t *testing.T, lines ...string) *feed {
	t.Helper()
	f := &feed{T: t, dir: t.TempDir(), csv: csvOf}
	f.dm = dustMap(t, append([]string{table(filepath.Join(f.dir, "*.csv")), inParsecs, "grid: {min: [-2, -2], max: [2, 2], points: [8, 8]}"}, lines...)...)
	f.add("a.csv", sharpStars(2500, 1))
	f.add("b.csv", sharpStars(2500, 2))
	return f
}

// newGalaxyFeed is for the model LogNormal, and starts with one file of 2,500 stars.
func newGalaxyFeed(t *testing.T, lines ...string) *feed {
	t.Helper()
	f := &feed{T: t, dir: t.TempDir(), csv: skyCSV}
	f.dm = dustMap(t, append([]string{logNormal, table(filepath.Join(f.dir, "*.csv")), inParsecs}, lines...)...)
	f.add("a.csv", galaxyStars(2500, 1))
	return f
}

// sharpStars have so little noise that a worse map shows.
func sharpStars(count int64, seed uint64) []star.Star {
	return simulate.Catalog{Field: simulate.Paper2D, Stars: count, Noise: 0.3, Seed: seed}.All()
}

// pureNoise has the errors of good stars, and values that have nothing to do with the dust.
func pureNoise(count int64) []star.Star {
	stars, random := sharpStars(count, 99), rand.New(rand.NewPCG(1, 2))
	for i := range stars {
		stars[i].Extinction.Value = 6 + 10*random.NormFloat64()
	}
	return stars
}

func (f *feed) add(name string, stars []star.Star) { write(f.T, f.dir, name, f.csv(stars)) }

func (f *feed) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *feed) remove(name string) { f.must(os.Remove(filepath.Join(f.dir, name))) }

func (f *feed) try(opts trainer.Options) (*v1alpha1.Result, error) {
	f.solved = false
	f.log.Reset()
	opts.Log = slog.New(slog.NewTextHandler(&f.log, nil))
	opts.Progress = func(p v1alpha1.Progress) { f.solved = f.solved || p.Stage == v1alpha1.StageSolving }
	return trainer.Fit(f.Context(), f.dm, opts)
}

func (f *feed) fit() *v1alpha1.Result {
	f.Helper()
	result, err := f.try(trainer.Options{})
	f.must(err)
	return result
}

func (f *feed) published() string {
	f.Helper()
	_, record, err := mapstore.Open(f.Context(), f.dm.Spec.Storage.URL)
	f.must(err)
	return record.Run
}

func (f *feed) runs() int {
	folders, err := filepath.Glob(filepath.Join(f.dm.Spec.Storage.URL, "runs", "*", "run.json"))
	f.must(err)
	return len(folders)
}

// wantRejected fits, and expects that the map misses a gate and leaves the published one.
func (f *feed) wantRejected(text string) {
	f.Helper()
	before := f.published()
	if _, err := f.try(trainer.Options{}); !errors.Is(err, trainer.ErrRequirement) || !strings.Contains(err.Error(), text) || f.published() != before {
		f.Fatalf("got %v, want a rejection with %q; %s is published after %s", err, text, f.published(), before)
	}
}
