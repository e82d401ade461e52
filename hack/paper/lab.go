package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

// lab runs fits. After a failure it keeps the error and returns empty fits, so that an experiment
// reads as a plain account.
type lab struct {
	ctx context.Context
	dir string
	// small shrinks every experiment to a test of its code.
	small bool

	fits int
	err  error
	// missed lists the targets that a full run fell short of.
	missed []error
}

// fitted is a finished fit.
type fitted struct {
	v1alpha1.Result
	details history.Details
	model   fit.Map
}

// either returns full, or in a small run small.
func either[T any](l *lab, full, small T) T {
	if l.small {
		return small
	}
	return full
}

// fit runs the DustMap whose spec is the merger of the given lines of YAML.
func (l *lab) fit(lines ...string) fitted {
	f := fitted{Result: v1alpha1.Result{Test: &v1alpha1.Scores{}, Truth: &v1alpha1.Truth{Extinction: &v1alpha1.Scores{}, Density: &v1alpha1.Scores{}}}}
	if l.err == nil {
		l.err = l.tryFit(&f, lines)
	}
	return f
}

func (l *lab) tryFit(f *fitted, lines []string) error {
	l.fits++
	dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{Storage: v1alpha1.Storage{URL: filepath.Join(l.dir, fmt.Sprint(l.fits))}}}
	for _, line := range lines {
		if err := yaml.UnmarshalStrict([]byte(line), &dm.Spec); err != nil {
			return err
		}
	}
	result, err := trainer.Fit(l.ctx, dm, trainer.Options{})
	if err != nil {
		return fmt.Errorf("%v: %w", lines, err)
	}
	m, record, err := mapstore.Open(l.ctx, result.URL)
	if err != nil {
		return err
	}
	f.Result, f.model = *result, m
	return errors.Join(json.Unmarshal(record.Details, &f.details), os.RemoveAll(dm.Spec.Storage.URL))
}

// require notes a missed target, and returns a mark for its figure. The page is still written, and the
// run fails at its end.
func (l *lab) require(met bool, format string, args ...any) (mark string) {
	if met {
		return ""
	}
	if !l.small {
		l.missed = append(l.missed, fmt.Errorf(format, args...))
	}
	return " (**missed**)"
}

// fail keeps the first error.
func (l *lab) fail(err error) { l.err = cmp.Or(l.err, err) }

func simulated(field string, stars, seed int) string {
	return fmt.Sprintf("catalog: {simulated: {field: %s, stars: %d, seed: %d}}", field, stars, seed)
}

// publicCatalog is the path of a catalog in the folder of public test data.
func publicCatalog(name string) string { return publicData("catalogs", name) }

func publicData(folder, name string) string {
	return filepath.Join(cmp.Or(os.Getenv("DUSTMAP_SHARED"), filepath.Join("..", "shared")), "data", folder, name)
}

// logNormal is the model with no settings, or in a small run on its coarsest mesh.
func (l *lab) logNormal() string {
	return either(l, "model: LogNormal", "{model: LogNormal, grid: {resolution: 15}}")
}

// read returns the stars of a table.
func (l *lab) read(spec v1alpha1.Catalog) (stars []star.Star) {
	source, err := catalog.Open(l.ctx, spec, "")
	if err != nil {
		l.fail(fmt.Errorf("%w; set DUSTMAP_SHARED to the folder of public test data", err))
		return nil
	}
	l.fail(source.Scan(l.ctx, source.Segments(), 1, func(_ int, batch *star.Batch) error {
		stars = append(stars, batch.Stars...)
		return nil
	}))
	return stars
}

func table(path string) string { return fmt.Sprintf("catalog: {url: %q}", path) }

// squareGrid and boxGrid are the paper's grids in two and in three dimensions.
func (l *lab) squareGrid() string {
	return either(l, "grid: {points: [20, 20]}", "grid: {points: [6, 6]}")
}

func (l *lab) boxGrid() string {
	return "grid: {min: [-250, -250, -50], max: [250, 250, 50], points: " + either(l, "[16, 16, 4]}", "[5, 5, 2]}")
}

// testStars are held out of each catalog, on top of the stars that an experiment trains on.
const testStars = 2000
