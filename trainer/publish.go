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
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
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

// unchanged reports whether the published map is whole, and is what this run would make.
func (f *fitter) unchanged(ctx context.Context, published *store.Record) (bool, error) {
	if published == nil || published.Inputs != f.inputs || !versioned(f.source.Segments()) {
		return false, nil
	}
	if _, err := mapstore.Load(ctx, f.location.Run(published.Run)); store.Absent(err) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	f.log.Info("the settings and the catalog are unchanged, so the published map stays", "run", published.Run)
	return true, nil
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
	f.checkpoints, err = newCheckpoints(f.run.Checkpoints(f.inputs), f.log)
	return err
}

// defaultRunName is the first name for these inputs that no finished run has.
func (f *fitter) defaultRunName(ctx context.Context) (string, error) {
	base := f.name[:min(len(f.name), 100)] + "-" + f.inputs[:8]
	for n, name := 2, base; ; n, name = n+1, fmt.Sprintf("%s-%d", base, n) {
		if _, err := f.location.Run(name).Record(ctx); errors.Is(err, store.ErrNotFound) {
			return name, nil
		} else if err != nil && !store.Absent(err) {
			return "", err
		}
	}
}

// commit scores the map, and stores the run's files with its record last.
func (f *fitter) commit(ctx context.Context, fitted *fit.Fitted) (*store.Record, error) {
	f.progress.stage(v1alpha1.StageScoring)
	o := f.assess(fitted)
	details, err := json.Marshal(o.Details)
	if err == nil {
		_, err = json.Marshal(o.Result)
	}
	if err != nil {
		return nil, fault.Inputf("the fit has no finite result (%w): look for absurd values or errors in the catalog", err)
	}
	f.progress.stage(v1alpha1.StagePublishing)
	if err := f.storeFiles(ctx, o); err != nil {
		return nil, err
	}
	record := &store.Record{
		Result: o.Result, Finished: time.Now(), Inputs: f.inputs, Summaries: f.reading.summaries(), Details: details,
		Rejected: len(o.Missed) > 0,
	}
	if err := f.run.Commit(ctx, record); errors.Is(err, store.ErrCommitted) {
		return f.run.Record(ctx) // another attempt at this run was faster
	} else if err != nil {
		return nil, err
	}
	return record, nil
}

// conclude publishes a committed run unless it was rejected, and tidies the location.
func (f *fitter) conclude(ctx context.Context, record *store.Record) (*store.Record, error) {
	if err := f.unfinishedIfShard(); err != nil {
		return nil, err
	}
	if !record.Rejected {
		run, err := f.location.Begin(ctx, record.Run, record.Started)
		if err != nil {
			return nil, err
		}
		if err := run.Publish(ctx); err != nil {
			return nil, err
		}
	}
	if err := f.location.Prune(ctx, int(*cmp.Or(f.spec.Storage.Keep, new(int32(defaultKeep))))); err != nil {
		f.log.Warn("old runs stay until the next fit", "error", err)
	}
	if record.Rejected {
		return nil, fault.Inputf("%w: %s. It was not published; look at the catalog and at the run in %s",
			ErrRequirement, strings.Join(missedRequirements(f.spec.Test.Require, record.Test), ", and "), record.URL)
	}
	return record, nil
}

func missedRequirements(require *v1alpha1.Requirements, test *v1alpha1.Scores) (missed []string) {
	if require == nil {
		return nil
	}
	if test == nil {
		return []string{"the catalog has too few stars to test on"}
	}
	if limit := require.MaxRMSE; limit != nil && test.RMSE > *limit {
		missed = append(missed, fmt.Sprintf("its RMSE of %.4g is above maxRMSE %g", test.RMSE, *limit))
	}
	if limit := require.MaxChi2; limit != nil && test.Chi2 > *limit {
		missed = append(missed, fmt.Sprintf("its chi2 of %.4g is above maxChi2 %g", test.Chi2, *limit))
	}
	return missed
}
