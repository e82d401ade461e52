package trainer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

const defaultKeep = 5

// published is the record of the location's map, or nil if it has none that can be read.
func (f *fitter) published(ctx context.Context) (*store.Record, error) {
	_, record, err := f.location.Published(ctx)
	if store.Absent(err) {
		return nil, nil
	}
	return record, err
}

// begin starts the run, or takes it up again.
func (f *fitter) begin(ctx context.Context) (err error) {
	name := f.opts.Run
	if name == "" {
		if name, err = f.defaultRunName(ctx); err != nil {
			return err
		}
	}
	if f.run, err = f.location.Begin(ctx, name, cmp.Or(f.opts.Started, time.Now())); err != nil {
		return err
	}
	saved := f.run.Checkpoints(f.inputs)
	if err := f.succeedAbandoned(ctx, saved); err != nil {
		return err
	}
	f.checkpoints, err = newCheckpoints(saved, f.log)
	return err
}

func (f *fitter) baseRunName() string { return f.name[:min(len(f.name), 100)] + "-" + f.inputs[:8] }

// defaultRunName is the first name for these inputs that no finished run has.
func (f *fitter) defaultRunName(ctx context.Context) (string, error) {
	base := f.baseRunName()
	for n, name := 2, base; ; n, name = n+1, fmt.Sprintf("%s-%d", base, n) {
		if _, err := f.location.Run(name).Record(ctx); errors.Is(err, store.ErrNotFound) {
			return name, nil
		} else if err != nil && !store.Absent(err) {
			return "", err
		}
	}
}

// commit scores and judges the map, and stores the run's files with its record last.
func (f *fitter) commit(ctx context.Context, fitted *fit.Fitted, published *store.Record) (*store.Record, error) {
	f.progress.stage(v1alpha1.StageScoring)
	o := f.assess(fitted)
	before, err := f.baselineOf(ctx, published)
	if err != nil {
		return nil, err
	}
	f.judge(o, before)
	details, err := json.Marshal(o.Details)
	if err == nil {
		_, err = json.Marshal(o.Result)
	}
	if err != nil {
		return nil, fault.Inputf("the fit has no finite result (%w): look for absurd values or errors in the catalog", err)
	}
	f.progress.stage(v1alpha1.StagePublishing)
	if err := f.storeFiles(ctx, o, fitted); err != nil {
		return nil, err
	}
	record := &store.Record{
		Result: o.Result, Finished: time.Now(), Inputs: f.inputs, Summaries: f.reading.summaries(), Details: details,
		Rejected: len(o.Missed) > 0, Missed: o.Missed, Against: nameOf(published),
	}
	if record.MemoryLimited {
		record.Memory = f.memory()
	}
	if err := f.run.Commit(ctx, record); errors.Is(err, store.ErrCommitted) {
		return f.run.Record(ctx) // another attempt at this run was faster
	} else if err != nil {
		return nil, err
	}
	return record, nil
}

// publish publishes a run that this call or an earlier attempt committed, unless it was rejected.
func (f *fitter) publish(ctx context.Context, record *store.Record) (*store.Record, error) {
	if err := f.unfinishedIfShard(); err != nil {
		return nil, err
	}
	if record.Rejected {
		return nil, f.reject(ctx, record, f.missedBy(record))
	}
	run, err := f.location.Begin(ctx, record.Run, record.Started)
	if err != nil {
		return nil, err
	}
	return record, run.Publish(ctx)
}

// reject ends a call whose map missed its gates.
func (f *fitter) reject(ctx context.Context, record *store.Record, missed []string) error {
	f.tidy(ctx)
	return fault.Inputf("%w: %s. It was not published; look at the catalog and at the run in %s",
		ErrRequirement, strings.Join(missed, ", and "), record.URL)
}

// conclude ends a call whose map is the published one.
func (f *fitter) conclude(ctx context.Context, record *store.Record) error {
	if f.opts.Operator {
		if err := f.location.Hold(ctx, record.Run); err != nil {
			return err
		}
	}
	record.MemoryLimited = memoryThatLimited(record) > 0
	f.tidy(ctx)
	return nil
}

func (f *fitter) tidy(ctx context.Context) {
	var err error
	if f.opts.Operator {
		err = f.location.DiscardAbandoned(ctx, f.opts.Started, 0)
	}
	if err = errors.Join(err, f.location.Prune(ctx, int(*cmp.Or(f.spec.Storage.Keep, new(int32(defaultKeep)))))); err != nil {
		f.log.Warn("old runs stay until the next fit", "error", err)
	}
}

// nameOf is empty for no run.
func nameOf(record *store.Record) string {
	if record == nil {
		return ""
	}
	return record.Run
}
