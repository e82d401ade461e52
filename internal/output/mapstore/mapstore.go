// Package mapstore stores fitted maps in runs, and reads them back.
package mapstore

import (
	"context"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/models"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

const objectName = "model"

var format = store.Format{Kind: "model", Version: models.FormatVersion}

// Save stores a run's map.
func Save(ctx context.Context, run *store.Run, m fit.Map) error {
	return run.PutSealed(ctx, objectName, format, m.Encode)
}

// Load reads a run's map.
func Load(ctx context.Context, run *store.Run) (m fit.Map, err error) {
	err = run.GetSealed(ctx, objectName, format, func(r io.Reader, _ int) (err error) {
		m, err = models.Decode(r)
		return err
	})
	return m, err
}

// Open reads the map at a URL or path: that of one run, or a location's published one.
func Open(ctx context.Context, url string) (_ fit.Map, _ *store.Record, err error) {
	location, err := store.Open(ctx, url)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, location.Close()) }()
	run, record, err := location.Map(ctx)
	if err != nil {
		return nil, nil, err
	}
	m, err := Load(ctx, run)
	if store.Absent(err) {
		err = fault.Inputf("%w; fit the map again, or name an earlier run", err)
	}
	return m, record, err
}
