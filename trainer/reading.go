package trainer

import (
	"context"
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/models"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// solve makes the passes that the model asks for, until it has a map.
func (f *fitter) solve(ctx context.Context, published *store.Record) (*fit.Fitted, error) {
	if err := f.resumeReading(ctx); err != nil {
		return nil, err
	}
	model := models.New(f.task(ctx, published))
	var read *tally.Tally
	for {
		answer, err := model.Next(ctx, read)
		if err != nil || answer.Fitted != nil {
			return answer.Fitted, err
		}
		if read, err = f.read(ctx, answer.Pass); err != nil {
			return nil, err
		}
		if err := f.checkUsable(read.Counts(), answer.Pass.Box); err != nil {
			return nil, err
		}
	}
}

// reading is what the passes of a run have come to.
type reading struct {
	// passes has a fingerprint of each. A pass that is repeated after a stop counts once.
	passes []string
	// stages has the keys of the tallies of each stage's last pass.
	stages map[string][]string
	// wholeKeys are those of the pass that found the catalog small, and whole is its tally.
	wholeKeys []string
	whole     *tally.Tally
}

// summaries lists the keys of the tallies that a refit can use.
func (r *reading) summaries() (keys []string) {
	for _, stage := range slices.Sorted(maps.Keys(r.stages)) {
		keys = append(keys, r.stages[stage]...)
	}
	return keys
}

// read makes a pass. Once it holds the whole of a small catalog, it reads no more.
func (f *fitter) read(ctx context.Context, wanted *fit.Pass) (*tally.Tally, error) {
	if err := f.recallWhole(ctx, wanted.Plan); err != nil {
		return nil, err
	}
	// A shard may go on from a finished survey to its share of the first real pass, but never solves.
	onlyShare := f.opts.Shard != nil && wanted.Plan.Summarizer != nil
	if whole := f.reading.whole; whole != nil {
		if onlyShare {
			return nil, ErrUnfinished
		}
		return whole.Again(wanted.Plan), nil
	}
	p, err := f.newPass(ctx, wanted)
	if err != nil {
		return nil, err
	}
	if onlyShare {
		return nil, p.readShare(ctx)
	}
	total, err := p.total(ctx)
	if err != nil {
		return nil, err
	}
	f.reading.note(wanted.Stage, p.keys(), total)
	f.keep(ctx, slotReading, "", f.reading.stored())
	return total, nil
}

func (r *reading) note(stage string, keys []string, total *tally.Tally) {
	if pass := fingerprint(keys); !slices.Contains(r.passes, pass) {
		r.passes = append(r.passes, pass)
	}
	if stage != "" {
		r.stages[stage] = keys
	}
	if total.Complete() {
		r.wholeKeys, r.whole = keys, total
	}
}

// recallWhole loads the small catalog that an earlier attempt held, if all of it is still stored.
func (f *fitter) recallWhole(ctx context.Context, plan tally.Plan) error {
	r := &f.reading
	if r.whole != nil || r.wholeKeys == nil {
		return nil
	}
	plan.Summarizer = nil
	whole := tally.New(plan)
	for _, key := range r.wholeKeys {
		part, err := f.storedTally(ctx, key, plan)
		if part == nil || err != nil {
			r.wholeKeys = nil
			return err
		}
		if err := whole.Merge(part); err != nil {
			return err
		}
	}
	f.log.Info("using stored summaries", "stored", len(r.wholeKeys), "toRead", 0)
	r.whole = whole
	return nil
}

// checkUsable explains a catalog that leaves no star to fit.
func (f *fitter) checkUsable(counts tally.Counts, box lattice.Box) error {
	name, rows := redact.URL(f.spec.Catalog.URL), counts.Skipped.Total()
	switch outside := counts.Skipped[star.SkipOutsideGrid]; {
	case counts.Usable > 0:
		return nil
	case rows == 0:
		return fault.Inputf("%s is empty: it has no rows of stars", name)
	case outside > 0:
		return fit.NoStarInside(box, outside)
	default:
		return fault.Inputf("none of the %d rows of %s is usable (%s): check catalog.columns and catalog.cuts, "+
			"and leave noise.scatter out if the errors are zero", rows, name, star.DescribeSkips(counts.Skipped.ByName()))
	}
}
