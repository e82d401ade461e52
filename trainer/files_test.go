package trainer_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/trainer"
)

// BenchmarkReportAndCube gives the time that publishing adds to the million-star fit, as a share of
// the rest. That bounds the cost of the report and the cube, since it also stores the model.
func BenchmarkReportAndCube(b *testing.B) {
	catalog, err := os.Create(filepath.Join(b.TempDir(), "clouds.csv"))
	if err != nil {
		b.Fatal(err)
	}
	stars := simulate.Catalog{Field: simulate.Clouds, Stars: 1_000_000, Noise: simulate.Clouds.Noise, Seed: 1}
	if err := errors.Join(stars.WriteCSV(b.Context(), catalog), catalog.Sync(), catalog.Close()); err != nil {
		b.Fatal(err)
	}
	box := simulate.Clouds.Box
	var fitting, publishing time.Duration
	for b.Loop() {
		dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{
			Catalog: v1alpha1.Catalog{URL: catalog.Name()}, Storage: v1alpha1.Storage{URL: b.TempDir()},
			Grid: v1alpha1.Grid{Min: box.Min[:], Max: box.Max[:], Points: []int32{16, 16, 4}},
		}}
		start, fitted := time.Now(), time.Time{}
		_, err := trainer.Fit(b.Context(), dm, trainer.Options{Progress: func(p v1alpha1.Progress) {
			if p.Stage == v1alpha1.StagePublishing && fitted.IsZero() {
				fitted = time.Now()
			}
		}})
		if err != nil {
			b.Fatal(err)
		}
		fitting, publishing = fitting+fitted.Sub(start), publishing+time.Since(fitted)
	}
	b.ReportMetric(publishing.Seconds()/fitting.Seconds(), "added/fit")
}
