package trainer

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

const (
	// sideBySide small files are read at once, which hides the latency of storage.
	sideBySide = 4
	// finishTime is how long a unit may go on after a signal, to be stored as a checkpoint.
	finishTime = 3 * time.Second
)

// pass is one reading of the catalog.
type pass struct {
	*fitter
	*fit.Pass

	units  []unit
	cached map[string]bool
	usable atomic.Int64
}

func (f *fitter) newPass(ctx context.Context, wanted *fit.Pass) (*pass, error) {
	cached, err := f.location.Summaries().Keys(ctx)
	units := divide(f.source.Segments(), max(unitSize, wanted.LeastUnit), int(*f.spec.Shards))
	return &pass{fitter: f, Pass: wanted, units: units, cached: cached}, err
}

// key stands for everything that a unit's tally depends on.
func (p *pass) key(u unit) string {
	reading, description, scope := settings(p.spec).Catalog, p.source.Describe(), ""
	reading.Band = ""
	if p.Guide != "" {
		scope = p.inputs + p.Guide
	}
	if !versioned(u) {
		scope += p.run.Name()
	}
	return fingerprint(withCorrections(description, p.Identity, scope, reading, description.Columns, description.DistanceUnit, description.Offsets, u)...)
}

func (p *pass) keys() []string {
	keys := make([]string, len(p.units))
	for i, u := range p.units {
		keys[i] = p.key(u)
	}
	return keys
}

func (p *pass) missing(units []unit) []unit {
	return slices.DeleteFunc(slices.Clone(units), func(u unit) bool { return p.cached[p.key(u)] })
}

// readShare stores the tallies of this shard's units.
func (p *pass) readShare(ctx context.Context) error {
	own := p.missing(share(p.units, *p.opts.Shard, int(*p.spec.Shards)))
	if err := p.each(ctx, own, func(*tally.Tally) error { return nil }); err != nil {
		return err
	}
	return ErrUnfinished
}

// total returns the tally of the whole catalog. In a sharded run it needs the shards' tallies.
func (p *pass) total(ctx context.Context) (*tally.Tally, error) {
	missing := len(p.missing(p.units))
	switch {
	case missing > 0 && p.opts.Shard != nil:
		return nil, p.readShare(ctx)
	case missing > 0 && p.opts.Sharded:
		return nil, ErrUnfinished
	case missing < len(p.units):
		p.log.Info("using stored summaries", "stored", len(p.units)-missing, "toRead", missing)
	}
	var mu sync.Mutex
	total := tally.New(p.Plan)
	err := p.each(ctx, p.units, func(t *tally.Tally) error {
		mu.Lock()
		defer mu.Unlock()
		return total.Merge(t)
	})
	return total, err
}

// each hands over the tally of every unit. A unit that can keep all cores busy is read alone, and so
// is one whose tally is large.
func (p *pass) each(ctx context.Context, units []unit, use func(*tally.Tally) error) error {
	p.progress.startPass(slices.Concat(units...).size())
	group, ctx := errgroup.WithContext(ctx)
	room := semaphore.NewWeighted(sideBySide)
	for _, u := range units {
		weight := int64(sideBySide)
		if len(u) == 1 && p.LeastUnit <= unitSize {
			weight = 1
		}
		if err := room.Acquire(ctx, weight); err != nil {
			return cmp.Or(group.Wait(), err)
		}
		group.Go(func() error {
			defer room.Release(weight)
			t, err := p.tallyOf(ctx, u)
			if err != nil {
				return err
			}
			return use(t)
		})
	}
	return group.Wait()
}

// tallyOf takes a unit's tally from the cache, or else reads the unit and stores it there.
func (p *pass) tallyOf(ctx context.Context, u unit) (t *tally.Tally, err error) {
	key := p.key(u)
	if p.cached[key] {
		if t, err = p.storedTally(ctx, key, p.Plan); err != nil {
			return nil, err
		}
	}
	if t != nil {
		p.progress.read(t.Counts().Usable+t.Counts().Skipped.Total(), u.size())
		return t, p.checkSoFar(t.Counts().Usable)
	}
	ctx, cancel := withGrace(ctx, finishTime)
	defer cancel()
	t = tally.New(p.Plan)
	err = p.source.Scan(ctx, u, parallel.Workers(), func(_ int, batch *star.Batch) error {
		p.progress.read(int64(len(batch.Stars))+batch.Skipped.Total(), batch.Size)
		return p.checkSoFar(t.Add(batch))
	})
	if err != nil {
		return nil, err
	}
	return t, p.location.Summaries().Put(ctx, key, tallyFormat, t.Encode)
}

// storedTally is nil if the cache has none that is whole.
func (f *fitter) storedTally(ctx context.Context, key string, plan tally.Plan) (t *tally.Tally, _ error) {
	found, err := f.location.Summaries().Get(ctx, key, tallyFormat, func(r io.Reader, _ int) (err error) {
		t, err = tally.Decode(r, plan)
		return err
	})
	if !found {
		return nil, err
	}
	return t, err
}

// checkSoFar stops a pass as soon as it has seen more usable stars than the model could take.
func (p *pass) checkSoFar(usable int64) error {
	const checkEvery = 1 << 13
	total := p.usable.Add(usable)
	if p.Limit == nil || total/checkEvery == (total-usable)/checkEvery {
		return nil
	}
	return p.Limit(total)
}

// withGrace returns a context that ends some time after its parent does.
func withGrace(parent context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { time.AfterFunc(grace, cancel) })
	return ctx, func() { stop(); cancel() }
}
