// Package trainer runs a DustMap: it reads the catalog into a summary, solves, scores the map on
// held-out stars, and publishes it. The dustmap command and the operator's pods both call [Fit].
package trainer

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

var (
	// ErrRequirement reports a fit that missed test.require. It is stored, but not published.
	ErrRequirement = errors.New("the fit missed test.require")
	// ErrUnfinished reports that this call's part of a sharded run is done, and the run is not.
	ErrUnfinished = errors.New("the run needs another step")
)

// Options are the settings of a fit that are not in its DustMap. All may be left out.
type Options struct {
	// Run names the run. By default the name follows from the spec and the catalog, so that an
	// interrupted fit resumes when it is started again.
	Run string
	// Started orders runs: one never publishes over another that started later. It must be the same
	// for every call that works on a run. The default is now.
	Started time.Time
	// Dir is where relative paths start.
	Dir string
	// Memory, in bytes, bounds how far a grid that is left out is refined. The default is the memory
	// of the machine, or the limit of the container.
	Memory int64
	// ChooseModel has a spec without a model fitted with the best one for its catalog, unless the
	// location already holds a map of another. Otherwise such a spec is Gaussian.
	ChooseModel bool
	// Progress is called often, never concurrently, and must return quickly.
	Progress func(v1alpha1.Progress)
	// Log is told what was detected and decided.
	Log *slog.Logger

	// Operator marks a call for the operator, whose runs never overlap and which shows the result in
	// a DustMap's status. Other calls warn that they share its location, and leave its runs alone.
	Operator bool
	// Previous is the URL of the run that was last seen published. If the location has lost its map
	// since, the result says so.
	Previous string

	// Shard makes the call read only that share, of spec.shards, of the pass that the run needs next.
	// It then returns [ErrUnfinished].
	Shard *int
	// Sharded leaves reading to the shards: when the run needs a pass that they have not made, the
	// call returns [ErrUnfinished].
	Sharded bool
}

// Fit runs a DustMap, publishes its map at spec.storage.url, and returns the result.
//
// If a stored run is already of this spec and this catalog, or spec.pin names one, Fit publishes that
// and fits nothing. If ctx ends, Fit saves a checkpoint and returns the context's error; called again,
// it goes on from there.
func Fit(ctx context.Context, dm *v1alpha1.DustMap, opts Options) (_ *v1alpha1.Result, err error) {
	f := &fitter{name: cmp.Or(dm.Name, "dustmap"), spec: *dm.Spec.DeepCopy(), opts: opts}
	f.spec.Default()
	if err := f.checkSpec(); err != nil {
		return nil, err
	}
	f.log, f.progress.report = cmp.Or(opts.Log, slog.New(slog.DiscardHandler)), opts.Progress
	var catalogErr error
	if f.spec.Pin == "" {
		catalogErr = f.openCatalog(ctx)
	}
	// A bad catalog is refused before anything is stored, unless the run may have finished with it.
	if catalogErr != nil && opts.Run == "" {
		return nil, catalogErr
	}
	if f.location, err = f.claimant(dm.Namespace).Claim(ctx, resolve(f.spec.Storage.URL, opts.Dir)); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.location.Close()) }()
	if err := f.warnOfOperator(ctx); err != nil {
		return nil, err
	}

	record, err := f.finished(ctx)
	switch {
	case record != nil || err != nil:
	case catalogErr != nil:
		err = catalogErr
	case f.spec.Pin != "":
		record, err = f.pinned(ctx)
	default:
		record, err = f.complete(ctx)
	}
	if err == nil {
		err = f.conclude(ctx, record)
	}
	if err != nil {
		return nil, err
	}
	return &record.Result, nil
}

// fitter is one call of [Fit].
type fitter struct {
	name     string
	spec     v1alpha1.DustMapSpec
	opts     Options
	log      *slog.Logger
	progress progress

	location *store.Location
	run      *store.Run
	source   star.Source
	// inputs is a fingerprint of the settings and the catalog's files.
	inputs      string
	checkpoints *checkpoints
	reading     reading
}

func (f *fitter) checkSpec() error {
	if errs := f.spec.Validate(); len(errs) > 0 {
		return fault.Inputf("%w", errs.ToAggregate())
	}
	if err := store.CheckRunName(f.name[:min(len(f.name), 100)]); err != nil && f.opts.Run == "" {
		return fault.Inputf("metadata.name: %w", err)
	}
	if f.spec.Storage.URL == "" {
		return fault.Inputf("spec.storage.url is missing: give a folder or a bucket for the map")
	}
	if f.spec.Pin != "" {
		return nil
	}
	return budget.Check(f.spec)
}

// finished publishes a named run that an earlier attempt committed. Otherwise it returns nil.
func (f *fitter) finished(ctx context.Context) (*store.Record, error) {
	if f.opts.Run == "" {
		return nil, nil
	}
	record, err := f.location.Run(f.opts.Run).Record(ctx)
	if store.Absent(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return f.publish(ctx, record)
}

// complete brings the run to its end from wherever an earlier attempt left it.
func (f *fitter) complete(ctx context.Context) (*store.Record, error) {
	published, err := f.published(ctx)
	if err == nil {
		err = f.chooseModel(ctx, published)
	}
	if err != nil {
		return nil, err
	}
	if err := f.noteCatalog(ctx, published); err != nil {
		return nil, err
	}
	if record, err := f.recall(ctx, published); record != nil || err != nil {
		return record, err
	}
	if err := f.begin(ctx); err != nil {
		return nil, err
	}
	solved, err := f.solve(ctx, published)
	if err != nil {
		return nil, f.checkpoints.stop(ctx, err)
	}
	record, err := f.commit(ctx, solved, published)
	if err != nil {
		return nil, f.checkpoints.stop(ctx, err)
	}
	return f.publish(ctx, record)
}

// unfinishedIfShard ends a shard's call at a point beyond which it has no work.
func (f *fitter) unfinishedIfShard() error {
	if f.opts.Shard != nil {
		return ErrUnfinished
	}
	return nil
}
