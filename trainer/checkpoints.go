package trainer

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

const (
	// intervalVariable sets the time between checkpoints, as a duration such as 30s.
	intervalVariable = "DUSTMAP_CHECKPOINT_INTERVAL"
	// lastSaveTime is for saving after a signal. A preempted node may have only 30 seconds left.
	lastSaveTime = 20 * time.Second
)

// checkpoints saves the latest state of each slot now and then, and when the run stops. Within a pass
// the state is the cache of summaries.
type checkpoints struct {
	store    *store.Checkpoints
	log      *slog.Logger
	interval time.Duration
	saved    time.Time
	unsaved  map[fit.Slot]taggedState
}

type taggedState struct {
	// tag says which part of the run the state belongs to.
	tag   string
	state any
}

func newCheckpoints(stored *store.Checkpoints, log *slog.Logger) (*checkpoints, error) {
	interval, err := time.ParseDuration(cmp.Or(os.Getenv(intervalVariable), "1m"))
	if err != nil {
		return nil, fault.Inputf("%s: %w; give a duration such as 30s", intervalVariable, err)
	}
	return &checkpoints{store: stored, log: log, interval: interval, saved: time.Now(), unsaved: map[fit.Slot]taggedState{}}, nil
}

// keep takes a state that will not change. Storage that fails here costs a checkpoint, not the run.
func (c *checkpoints) keep(ctx context.Context, slot fit.Slot, tag string, state any) {
	c.unsaved[slot] = taggedState{tag, state}
	if time.Since(c.saved) < c.interval {
		return
	}
	if err := c.save(ctx); err != nil && ctx.Err() == nil {
		c.log.Warn("a checkpoint was not saved", "error", err)
	}
}

func (c *checkpoints) save(ctx context.Context) error {
	defer func() { c.saved = time.Now() }()
	for _, slot := range slots {
		unsaved, ok := c.unsaved[slot]
		if !ok {
			continue
		}
		err := c.store.Save(ctx, string(slot), checkpointFormat, func(w io.Writer) error {
			encoder := gob.NewEncoder(w)
			if stream, ok := unsaved.state.(fit.Stream); ok {
				return errors.Join(encoder.Encode(unsaved.tag), stream.EncodeTo(encoder))
			}
			return errors.Join(encoder.Encode(unsaved.tag), encoder.Encode(unsaved.state))
		})
		if err != nil {
			return err
		}
		delete(c.unsaved, slot)
	}
	return nil
}

// resume decodes into state the slot's checkpoint, if it has one with that tag.
func (c *checkpoints) resume(ctx context.Context, slot fit.Slot, tag string, state any) (bool, error) {
	found, err := c.load(ctx, slot, tag, state)
	if found {
		c.log.Info("resuming from a checkpoint", "of", slot)
	}
	return found, err
}

func (c *checkpoints) load(ctx context.Context, slot fit.Slot, tag string, state any) (bool, error) {
	// Damage shows only as an object is read, so read one whole before any of it reaches state.
	var data []byte
	found, err := c.store.Load(ctx, string(slot), checkpointFormat, func(r io.Reader, _ int) (err error) {
		data, err = io.ReadAll(r)
		return err
	})
	if !found || err != nil {
		return false, err
	}
	var storedTag string
	decoder := gob.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&storedTag); err != nil || storedTag != tag {
		return false, err
	}
	if stream, ok := state.(fit.Stream); ok {
		return true, stream.DecodeFrom(decoder)
	}
	return true, decoder.Decode(state)
}

// stop saves what a later attempt could use, and returns why the run stops.
func (c *checkpoints) stop(ctx context.Context, why error) error {
	if fault.IsInput(why) {
		return why
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastSaveTime)
	defer cancel()
	err := c.save(ctx)
	if err != nil && errors.Is(why, ErrUnfinished) {
		return err // the shards would have nothing to go on
	}
	if err != nil {
		c.log.Warn("the last checkpoint was not saved", "error", err)
	}
	return why
}
