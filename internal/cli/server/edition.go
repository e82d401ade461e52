package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/output/picture"
	"github.com/dustmap-operator/dustmap/internal/output/report"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// edition is all that is served of one run. It is in memory, so that no request waits for storage, and
// it never changes.
type edition struct {
	m        fit.Map
	record   *store.Record
	details  history.Details
	verdict  verdict
	overview picture.Overview
	// forMany is the map for pictures and shells. It may take long to make, and so waits until it is needed.
	forMany func() fit.Map
	// files has those of reportFile and cubeFile that the run has.
	files map[string][]byte
}

func loadEdition(ctx context.Context, run *store.Run, record *store.Record) (*edition, error) {
	m, err := mapstore.Load(ctx, run)
	if err != nil {
		return nil, err
	}
	e := &edition{m: &sharedMap{Map: m}, record: record, files: map[string][]byte{}}
	if err := json.Unmarshal(record.Details, &e.details); err != nil {
		return nil, fmt.Errorf("the details of run %s: %w", record.Run, err)
	}
	e.verdict = newVerdict(report.Judge(record.Result, e.details, record.Missed))
	for _, name := range []string{reportFile, cubeFile} {
		if content, err := run.Get(ctx, name); err == nil {
			e.files[name] = content
		} else if !errors.Is(err, store.ErrNotFound) {
			return nil, err
		}
	}
	e.overview = picture.Survey(m) // this is also the map's first use, for which it may prepare at length
	e.forMany = sync.OnceValue(func() fit.Map { return m.ForMany(nil) })
	return e, nil
}

// name is that of the run, or empty for no edition.
func (e *edition) name() string {
	if e == nil {
		return ""
	}
	return e.record.Run
}

// holds tells whether this is the record's run. A location that was emptied may use a name again.
func (e *edition) holds(record *store.Record) bool {
	return e.name() == record.Run && e.record.Finished.Equal(record.Finished)
}
