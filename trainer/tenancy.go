package trainer

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// claimant is who the call is to the storage location.
func (f *fitter) claimant(namespace string) store.Claimant {
	owner := store.Owner{Namespace: cmp.Or(namespace, "default"), Name: f.name}
	claimant := store.Claimant{Owner: owner, Operator: f.opts.Operator}
	if namespace, name, qualified := strings.Cut(f.spec.Storage.TakeOverFrom, "/"); qualified {
		claimant.Predecessor = store.Owner{Namespace: namespace, Name: name}
	} else if name := f.spec.Storage.TakeOverFrom; name != "" {
		claimant.Predecessor = store.Owner{Namespace: owner.Namespace, Name: name}
	}
	return claimant
}

// succeedAbandoned takes up the work of the operator's last run, if that failed, and clears it away.
func (f *fitter) succeedAbandoned(ctx context.Context, saved *store.Checkpoints) error {
	switch shard := f.opts.Shard; {
	case !f.opts.Operator, shard != nil && *shard > 0:
		return nil
	case shard != nil: // checkpoints must not appear under other shards' feet, so they are left to the solver
		return f.location.DiscardAbandoned(ctx, f.opts.Started, 1)
	}
	if err := saved.Inherit(ctx); err != nil {
		return err
	}
	return f.location.DiscardAbandoned(ctx, f.opts.Started, 0)
}

// warnOfOperator tells any other fit that it shares the operator's location.
func (f *fitter) warnOfOperator(ctx context.Context) error {
	if f.opts.Operator {
		return nil
	}
	runs, err := f.location.OperatorsRuns(ctx)
	if len(runs) > 0 {
		f.log.Warn("the operator keeps its maps in this location too. Its runs stay, but a map that this fit publishes replaces its map "+
			"until its next run, and the DustMap's status will not say so; give --out to fit elsewhere", "location", f.location.URL())
	}
	return err
}

// noteCatalog lets the operator tell when the catalog last changed.
func (f *fitter) noteCatalog(ctx context.Context, published *store.Record) error {
	if !f.opts.Operator || f.opts.Shard != nil {
		return nil
	}
	seen := cmp.Or(f.opts.Started, time.Now())
	if published != nil && published.Inputs == f.inputs {
		seen = published.Started
	}
	return f.location.NoteCatalog(ctx, fingerprint(f.source.Segments()), seen)
}

// emptiedWarning is for a fit that found no published map.
func (f *fitter) emptiedWarning() string {
	if f.opts.Previous == "" || !f.location.Holds(f.opts.Previous) {
		return ""
	}
	return fmt.Sprintf("the storage location was emptied: the map at %s is gone, and this one was judged against none; "+
		"look for a lifecycle rule, or a volume that was made anew", f.opts.Previous)
}
