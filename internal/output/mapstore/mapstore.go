// Package mapstore stores fitted maps in runs, and reads them back.
package mapstore

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/models"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

const objectName = "model"

var format = store.Format{Kind: "model", Version: models.FormatVersion}

// Save stores a run's map.
func Save(ctx context.Context, run *store.Run, m fit.Map) error {
	version, encode := models.Encoder(m)
	return run.PutSealed(ctx, objectName, store.Format{Kind: format.Kind, Version: version}, encode)
}

// Load reads a run's map.
func Load(ctx context.Context, run *store.Run) (m fit.Map, err error) {
	err = run.GetSealed(ctx, objectName, format, func(r io.Reader, version int) (err error) {
		m, err = models.Decode(r, version)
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

// Restore publishes a stored run, as [store.Location.Restore] does, once it has seen that its map
// opens. It refuses a rejected run unless that is published already, or force is set.
func Restore(ctx context.Context, location *store.Location, name string, at time.Time, force bool) (*store.Record, error) {
	entries, err := location.Runs(ctx)
	if err != nil {
		return nil, err
	}
	finished := slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Record == nil })
	i := slices.IndexFunc(finished, func(e store.Entry) bool { return e.Name == name })
	if i < 0 {
		var names []string
		for _, e := range finished[:min(len(finished), 10)] {
			names = append(names, e.Name)
		}
		return nil, fault.Inputf("%s has no finished run %q; the latest that it has are %q", location.URL(), name, names)
	}
	if e := finished[i]; e.Record.Rejected && !e.Published && !force {
		return nil, fault.Inputf("run %s missed test.require; choose another, or accept it with 'dustmap publish --force'", name)
	}
	if _, err := Load(ctx, location.Run(name)); store.Absent(err) {
		return nil, fault.Inputf("%w; choose another run", err)
	} else if err != nil {
		return nil, err
	}
	return finished[i].Record, location.Restore(ctx, name, at)
}
