package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/trainer"
)

func init() { comparisons["shards"], long["shards"] = withWorkshop(compareShards), true }

// compareShards reads 10⁸ rows, as ten names for one file, with and without shards. The shards run
// one after another, so their times add up to the work that pods would share.
func compareShards(ctx context.Context, w *workshop, report func(result)) error {
	const copies, shards = 10, 10
	catalog, err := w.catalog(ctx, 10*million)
	for i := range copies {
		err = errors.Join(err, os.Symlink(catalog, filepath.Join(w.dir, fmt.Sprintf("part-%d.csv", i))))
	}
	started := time.Now()
	fit := func(out string, opts trainer.Options) (c cost) {
		dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{
			Catalog: v1alpha1.Catalog{URL: filepath.Join(w.dir, "part-*.csv")},
			Grid:    v1alpha1.Grid{Min: []float64{-250, -250, -50}, Max: []float64{250, 250, 50}, Points: []int32{16, 16, 4}},
			Noise:   v1alpha1.Noise{Scatter: new(0.0)},
			Storage: v1alpha1.Storage{URL: filepath.Join(w.dir, out)},
			Shards:  new(int32(shards)),
		}}
		opts.Run, opts.Started = out, started
		began := time.Now()
		if _, fitErr := trainer.Fit(ctx, dm, opts); opts.Shard == nil || !errors.Is(fitErr, trainer.ErrUnfinished) {
			err = errors.Join(err, fitErr)
		}
		return cost{seconds: time.Since(began).Seconds()}
	}
	whole := fit("whole", trainer.Options{})
	var reading cost
	for shard := range shards {
		reading.seconds += fit("sharded", trainer.Options{Shard: &shard}).seconds
	}
	idle := fit("sharded", trainer.Options{Shard: new(0)})
	solving := fit("sharded", trainer.Options{Sharded: true})
	if err != nil {
		return err
	}
	report(faster("10^8 stars in 10 shards, against one pod", cost{seconds: reading.seconds + solving.seconds}, whole, 0.8))
	fmt.Printf("  reading takes %.0f ns a star; a shard with nothing to read %.2f s; merging and solving %.1f s\n",
		reading.seconds*1e9/(copies*10*million), idle.seconds, solving.seconds)
	return nil
}
