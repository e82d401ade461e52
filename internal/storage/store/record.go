package store

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// Record is a finished run's result.json.
type Record struct {
	v1alpha1.Result

	// Started is the time given to [Location.Begin].
	Started time.Time `json:"started"`
	// Finished is when the fit ended.
	Finished time.Time `json:"finished"`
	// Inputs is the caller's fingerprint of the spec and the catalog.
	Inputs string `json:"inputs"`
	// Rejected says that the map missed test.require. No fit publishes such a run.
	Rejected bool `json:"rejected"`
	// Missed says how, and Against names the run that was published when this one was judged.
	Missed  []string `json:"missed,omitempty"`
	Against string   `json:"against,omitempty"`
	// Memory is how many bytes the fit had, if that limited the map.
	Memory int64 `json:"memory,omitempty"`
	// Summaries are the keys in [Location.Summaries] to keep for as long as this run is kept.
	Summaries []string `json:"summaries,omitempty"`
	// Details is any other JSON that the caller wants to keep.
	Details json.RawMessage `json:"details,omitempty"`
}

// Commit finishes the run by storing its record, then removes its checkpoints. Store its files
// first. It fills in the record's Run, URL and Started. If the run already has another record, that
// one stays and the error is [ErrCommitted]. If a later run has pruned its files, it is [ErrSuperseded].
func (r *Run) Commit(ctx context.Context, record *Record) error {
	if err := r.announce(ctx); err != nil {
		return err
	}
	for _, name := range r.filesPut() {
		if _, err := r.location.bucket.Stat(ctx, r.prefix+name); err != nil {
			return r.explainLoss(ctx, fmt.Errorf("run %s cannot be committed without all its files: %w", r.name, err))
		}
	}
	record.Run, record.URL, record.Started = r.name, r.URL(), r.started
	data, err := encodeDocument(record)
	if err != nil {
		return r.location.about(r.prefix+recordKey, err)
	}
	err = r.location.bucket.Update(ctx, r.prefix+recordKey, func(old []byte) ([]byte, error) {
		if bytes.Equal(old, data) || Absent(decodeDocument(old, new(Record))) {
			return data, nil
		}
		return nil, r.location.about(r.prefix, ErrCommitted)
	})
	if err != nil {
		return err
	}
	return r.removeCheckpoints(ctx)
}

// Record returns the record of a finished run, with Run and URL saying where that is now. The error
// is [Absent] if the run has yet to be finished.
func (r *Run) Record(ctx context.Context) (*Record, error) {
	record := new(Record)
	if err := r.location.readDocument(ctx, r.prefix+recordKey, record); err != nil {
		return nil, err
	}
	record.Run, record.URL = r.name, r.URL()
	return record, nil
}
