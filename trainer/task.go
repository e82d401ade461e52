package trainer

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// task is what the model is told of the run.
func (f *fitter) task(ctx context.Context, published *store.Record) *fit.Task {
	task := &fit.Task{
		Spec: f.spec, Catalog: f.source.Describe(), Memory: f.memory(),
		Log: f.log, Monitor: &monitor{f, ctx},
	}
	if simulated, ok := f.source.(simulate.Catalog); ok {
		task.KnownBox = &simulated.Field.Box
	}
	if f.sameSettings(published) {
		task.Earlier = f.earlier(ctx, published)
	}
	return task
}

func (f *fitter) memory() int64 { return cmp.Or(f.opts.Memory, memory.Available()) }

func (f *fitter) sameSettings(record *store.Record) bool {
	var details history.Details
	return record != nil && json.Unmarshal(record.Details, &details) == nil &&
		fingerprint(settings(details.Spec)) == fingerprint(settings(f.spec))
}

// monitor connects a model to the run's progress and checkpoints.
type monitor struct {
	f   *fitter
	ctx context.Context
}

func (m *monitor) Solving() { m.f.progress.stage(v1alpha1.StageSolving) }

func (m *monitor) Progress(done, elbo float64) { m.f.progress.solved(done, elbo) }

func (m *monitor) Outlook(o fit.Outlook) { m.f.progress.foresee(o, time.Now()) }

func (m *monitor) Keep(slot fit.Slot, tag string, state any) { m.f.keep(m.ctx, slot, tag, state) }

func (m *monitor) Resume(slot fit.Slot, tag string, state any) (bool, error) {
	return m.f.checkpoints.resume(m.ctx, slot, tag, state)
}

// keep offers a state as a checkpoint. Shards only follow the checkpoints.
func (f *fitter) keep(ctx context.Context, slot fit.Slot, tag string, state any) {
	if f.opts.Shard == nil {
		f.checkpoints.keep(ctx, slot, tag, state)
	}
}
