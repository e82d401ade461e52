package trainer

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// revision enters every fingerprint. Raise it when the same inputs should give another result, so
// that stored summaries and maps are not taken for current.
const revision = 1

func (f *fitter) openCatalog(ctx context.Context) error {
	if sim := f.spec.Catalog.Simulated; sim != nil {
		field := simulate.Named(string(sim.Field), uint64(sim.FieldSeed))
		f.source = simulate.Catalog{Field: field, Stars: sim.Stars, Noise: *cmp.Or(sim.Noise, &field.Noise), Seed: uint64(sim.Seed)}
	} else {
		source, err := catalog.Open(ctx, f.spec.Catalog, f.opts.Dir)
		if err != nil {
			return err
		}
		f.source = source
	}
	description := f.source.Describe()
	f.logDescription(description)
	f.identifyInputs()
	return f.checkAxes(description.Dims)
}

func (f *fitter) identifyInputs() {
	f.inputs = fingerprint(withCorrections(f.source.Describe(), settings(f.spec), f.source.Segments())...)
}

func (f *fitter) logDescription(d star.Description) {
	if len(d.Columns) == 0 {
		return
	}
	attributes := []any{"format", d.Format}
	for _, role := range slices.Sorted(maps.Keys(d.Columns)) {
		attributes = append(attributes, role, d.Columns[role])
	}
	f.log.Info("using columns", attributes...)
	for _, note := range d.Notes {
		f.log.Info(note)
	}
}

func (f *fitter) checkAxes(dims int) error {
	g := f.spec.Grid
	names := []string{"grid.min", "grid.max", "grid.points", "kernel.stretch"}
	for i, n := range []int{len(g.Min), len(g.Max), len(g.Points), len(f.spec.Kernel.Stretch)} {
		if n != 0 && n != dims {
			return fault.Inputf("spec.%s has %d values, but the stars have %d coordinates: give it %d", names[i], n, dims, dims)
		}
	}
	return nil
}

// settings is the part of a spec that decides the map, given the catalog's content.
func settings(spec v1alpha1.DustMapSpec) v1alpha1.DustMapSpec {
	spec.Catalog.URL = "" // it may hold credentials that change; segments name the files
	if spec.Model == v1alpha1.ModelGaussian {
		spec.Model = "" // naming it changes nothing
	}
	return v1alpha1.DustMapSpec{
		Model: spec.Model, Catalog: spec.Catalog, Kernel: spec.Kernel, Grid: spec.Grid, Noise: spec.Noise, Training: spec.Training, Test: spec.Test,
	}
}

// withCorrections adds to the values of a fingerprint only if the catalog has corrections, so that
// what the first release stored stays current for the catalogs that it read rightly.
func withCorrections(d star.Description, values ...any) []any {
	if len(d.Corrections) > 0 {
		return append(values, d.Corrections)
	}
	return values
}

// versioned reports whether a change in any of the segments would show.
func versioned(segments []star.Segment) bool {
	return !slices.ContainsFunc(segments, func(s star.Segment) bool { return s.Version == "" })
}

func fingerprint(values ...any) string {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(append(values, revision)); err != nil {
		panic(err) // only validated specs and finite numbers come here
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// resolve makes a relative path start at dir, and leaves a URL alone.
func resolve(location, dir string) string {
	if bucket.IsURL(location) || filepath.IsAbs(location) {
		return location
	}
	return filepath.Join(dir, location)
}
