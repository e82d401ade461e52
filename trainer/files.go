package trainer

import (
	"bytes"
	"cmp"
	"context"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/output/report"
)

// storeFiles stores all of a run's files but its record.
func (f *fitter) storeFiles(ctx context.Context, o *report.Run, fitted *fit.Fitted) error {
	if err := mapstore.Save(ctx, f.run, o.Map); err != nil {
		return err
	}
	if err := cmp.Or(testStarsOf(fitted).save(ctx, f.run), f.storeStart(ctx, fitted)); err != nil {
		return err
	}
	return f.storeViews(ctx, o)
}

// storeViews stores the files that are for people and their tools: the cube and the report.
func (f *fitter) storeViews(ctx context.Context, o *report.Run) error {
	density, err := cube.Sample(ctx, o.Map, star.Point, cube.Default(o.Map.Grid()), func(float64) {})
	if err != nil {
		return err
	}
	now := time.Now()
	var fits, page bytes.Buffer
	if err := cube.WriteFITS(&fits, cube.Provenance{Result: o.Result, Catalog: o.Details.CatalogName(), Written: now}, density); err != nil {
		return err
	}
	if err := report.Write(ctx, &page, o, density, now); err != nil {
		return err
	}
	if err := f.run.Put(ctx, "map.fits", fits.Bytes()); err != nil {
		return err
	}
	return f.run.Put(ctx, "report.html", page.Bytes())
}
