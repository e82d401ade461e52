package trainer

import (
	"context"
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

var (
	// A checkpoint is a tag, then a state, both in gob.
	checkpointFormat = store.Format{Kind: "checkpoint", Version: 1}
	tallyFormat      = store.Format{Kind: "summary", Version: tally.FormatVersion}
	startFormat      = store.Format{Kind: "start", Version: 1}
)

// slotReading is the pipeline's own slot.
const slotReading fit.Slot = "reading"

// slots are saved in this order, so that none is older than one that builds on it.
var slots = [...]fit.Slot{slotReading, fit.SlotRounds, fit.SlotSolver}

// storedReading is the checkpoint of a [reading]. Add fields, and never rename one.
type storedReading struct {
	Passes    []string
	Stages    map[string][]string
	WholeKeys []string
}

func (r *reading) stored() storedReading {
	return storedReading{slices.Clone(r.passes), maps.Clone(r.stages), r.wholeKeys}
}

// resumeReading takes up the checkpoint of the passes, if there is one.
func (f *fitter) resumeReading(ctx context.Context) error {
	s := storedReading{Stages: map[string][]string{}}
	found, err := f.checkpoints.resume(ctx, slotReading, "", &s)
	if err == nil && !found {
		var old firstReading
		if found, err = f.checkpoints.load(ctx, fit.SlotRounds, "", &old); found {
			s = old.migrate()
		}
	}
	f.reading = reading{passes: s.Passes, stages: s.Stages, wholeKeys: s.WholeKeys}
	return err
}

// firstReading is how the first release kept the passes: inside the model's checkpoint.
type firstReading struct {
	Passes            int
	Whole             *struct{ Keep int }
	Survey, Summaries []string
	Refinement        struct{ Summaries []string }
}

func (old firstReading) migrate() storedReading {
	s := storedReading{
		Passes: make([]string, old.Passes),
		Stages: map[string][]string{"resumed": slices.Concat(old.Survey, old.Refinement.Summaries, old.Summaries)},
	}
	last := old.Summaries
	if last == nil {
		last = old.Survey
	}
	if old.Passes > 0 {
		s.Passes[old.Passes-1] = fingerprint(last)
	}
	if old.Whole != nil {
		s.WholeKeys = last
	}
	return s
}
