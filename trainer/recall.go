package trainer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// pinned publishes the run that the spec names.
func (f *fitter) pinned(ctx context.Context) (*store.Record, error) {
	if err := f.unfinishedIfShard(); err != nil {
		return nil, err
	}
	record, err := mapstore.Restore(ctx, f.location, f.spec.Pin, f.opts.Started, false)
	if err != nil {
		return nil, fmt.Errorf("spec.pin: %w", err)
	}
	f.log.Info("spec.pin keeps this run published, so nothing is fitted", "run", record.Run)
	return record, nil
}

// recall answers the call with a stored run that is what it would make. It returns nil if there is none.
func (f *fitter) recall(ctx context.Context, published *store.Record) (*store.Record, error) {
	record, m, err := f.storedAnswer(ctx, published)
	if record == nil || err != nil {
		return nil, err
	}
	if err := f.unfinishedIfShard(); err != nil {
		return nil, err
	}
	switch {
	case record.Run == nameOf(published):
		f.log.Info("the settings and the catalog are unchanged, so the published map stays", "run", record.Run)
		return record, nil
	case record.Rejected:
		f.log.Info("the settings and the catalog are those of a rejected run, so nothing is fitted", "run", record.Run)
		return nil, f.reject(ctx, record, f.missedBy(record))
	case f.sameSpec(published):
		// It is the catalog that went back, as when its newer files go missing. That is a refit like any other.
		before, err := f.baselineOf(ctx, published)
		if err != nil {
			return nil, err
		}
		v := verdictOn(candidate{Map: m, Result: &record.Result}, before, f.spec.Test.Require)
		if len(v.missed) > 0 {
			return nil, f.reject(ctx, record, v.missed)
		}
		v.raiseAlarm(&record.Result)
	}
	f.log.Info("a stored run is of these settings and this catalog, so it is published again", "run", record.Run)
	return record, f.location.Restore(ctx, record.Run, f.opts.Started)
}

// storedAnswer finds a run that answers the call and whose map opens: the published one, or else the latest.
func (f *fitter) storedAnswer(ctx context.Context, published *store.Record) (*store.Record, fit.Map, error) {
	if !versioned(f.source.Segments()) {
		return nil, nil, nil
	}
	entries, err := f.location.Runs(ctx)
	if err != nil {
		return nil, nil, err
	}
	records := []*store.Record{published}
	for _, e := range entries {
		if !e.Published {
			records = append(records, e.Record)
		}
	}
	for _, record := range records {
		if record == nil || !f.answeredBy(record, published) {
			continue
		}
		if m, err := mapstore.Load(ctx, f.location.Run(record.Run)); !store.Absent(err) {
			return record, m, err
		}
	}
	return nil, nil, nil
}

// answeredBy reports whether a fit would only repeat a run, verdict and all.
func (f *fitter) answeredBy(record, published *store.Record) bool {
	switch {
	case record.Inputs != f.inputs, f.hasMemoryThatLacked(record):
		return false
	case !record.Rejected, record == published:
		return true
	default:
		return record.Against == nameOf(published) || len(f.missedAlone(record)) > 0
	}
}

// hasMemoryThatLacked reports whether a run's map was cut for lack of memory, and there is more now.
func (f *fitter) hasMemoryThatLacked(record *store.Record) bool {
	const jitter = 100 // machines of one size report amounts that differ by less than a part in this
	had := memoryThatLimited(record)
	return had > 0 && f.memory() > had+had/jitter
}

// memoryThatLimited is how many bytes were too few for a finer map, or 0.
func memoryThatLimited(record *store.Record) int64 {
	return cmp.Or(record.Memory, protocol.MemoryThatLimited(record.Warnings))
}

// sameSpec reports whether a run had these settings, and the same URL for its catalog.
func (f *fitter) sameSpec(record *store.Record) bool {
	var details history.Details
	return f.sameSettings(record) && json.Unmarshal(record.Details, &details) == nil &&
		details.Spec.Catalog.URL == redact.URL(f.spec.Catalog.URL)
}

// missedBy says why a run was rejected. The first release did not record that.
func (f *fitter) missedBy(record *store.Record) []string {
	if len(record.Missed) > 0 {
		return record.Missed
	}
	return f.missedAlone(record)
}

// missedAlone lists the gates that a run misses whatever is published.
func (f *fitter) missedAlone(record *store.Record) []string {
	return verdictOn(candidate{Result: &record.Result}, nil, f.spec.Test.Require).missed
}
