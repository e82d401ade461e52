package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Checkpoints is the saved work of one run on one set of inputs. It is kept in slots, such as
// "read-3" or "search". Each slot has one writer at a time; different slots may be written at once,
// from different processes. [Run.Commit] removes them all.
type Checkpoints struct {
	run         *Run
	fingerprint string
	// sound holds, by slot, the key of the save that was last written or loaded.
	sound sync.Map
}

// checkpointName matches slot.fingerprint.sequence.checkpoint.
var checkpointName = regexp.MustCompile(`^(` + namePattern + `)\.([0-9a-f]{16})\.([0-9]{10})\.checkpoint$`)

// Checkpoints returns the run's checkpoints for the inputs that have this fingerprint. Those saved
// under another are never loaded, and go when their slot is next saved.
func (r *Run) Checkpoints(fingerprint string) *Checkpoints {
	return &Checkpoints{run: r, fingerprint: fingerprint}
}

// Save stores a slot's state under a new key. It keeps the save before, and removes the older ones.
func (c *Checkpoints) Save(ctx context.Context, slot string, format Format, encode Encoder) error {
	if err := c.run.checkBegun(); err != nil {
		return err
	}
	saves, err := c.saves(ctx, slot)
	if err != nil {
		return err
	}
	sequence := int64(1)
	for _, s := range saves {
		sequence = max(sequence, s.sequence+1)
	}
	key := fmt.Sprintf("%s%s%s.%s.%010d.checkpoint", c.run.prefix, checkpointsDir, slot, c.digest(), sequence)
	if err := c.run.location.writeSealed(ctx, key, header{format, c.fingerprint}, encode); err != nil {
		return err
	}
	sound, _ := c.sound.Swap(slot, key)
	before := slices.IndexFunc(saves, func(s save) bool { return s.key == sound })
	if before < 0 {
		before = slices.IndexFunc(saves, func(s save) bool { return s.matches })
	}
	var stale []string
	for i, s := range saves {
		if i != before {
			stale = append(stale, s.key)
		}
	}
	return c.run.location.remove(ctx, stale...)
}

// Load decodes a slot's latest save, or the one before if that is damaged, and reports whether it
// found one. Storage that fails is an error, never a missing checkpoint.
func (c *Checkpoints) Load(ctx context.Context, slot string, format Format, decode Decoder) (bool, error) {
	saves, err := c.saves(ctx, slot)
	if err != nil {
		return false, err
	}
	for _, s := range saves {
		if !s.matches {
			continue
		}
		err := c.run.location.readSealed(ctx, s.key, header{format, c.fingerprint}, decode)
		if err == nil {
			c.sound.Store(slot, s.key)
			return true, nil
		}
		if !unusable(err) {
			return false, err
		}
		if !errors.Is(err, ErrNotFound) {
			slog.WarnContext(ctx, "skipping a checkpoint", "error", err.Error())
		}
	}
	return false, nil
}

type save struct {
	key      string
	sequence int64
	matches  bool // whether it has our fingerprint
}

// saves lists a slot's saves; for each fingerprint, the latest first.
func (c *Checkpoints) saves(ctx context.Context, slot string) ([]save, error) {
	if err := checkName("checkpoint", slot); err != nil {
		return nil, err
	}
	dir := c.run.prefix + checkpointsDir
	objects, err := c.run.location.bucket.List(ctx, dir+slot+".")
	if err != nil {
		return nil, err
	}
	var saves []save
	for _, o := range slices.Backward(objects) {
		if parts := checkpointName.FindStringSubmatch(o.Key[len(dir):]); parts != nil && parts[1] == slot {
			sequence, _ := strconv.ParseInt(parts[3], 10, 64) // ten digits always parse
			saves = append(saves, save{o.Key, sequence, parts[2] == c.digest()})
		}
	}
	return saves, nil
}

func (c *Checkpoints) digest() string {
	sum := sha256.Sum256([]byte(c.fingerprint))
	return fmt.Sprintf("%x", sum[:8])
}

// removeCheckpoints also removes the run's unfinished writes. One that is still under way starts again.
func (r *Run) removeCheckpoints(ctx context.Context) error {
	objects, err := r.location.bucket.List(ctx, r.prefix)
	if err != nil {
		return err
	}
	var keys []string
	for _, o := range objects {
		name, inDir := strings.CutPrefix(o.Key, r.prefix+checkpointsDir)
		if inDir && checkpointName.MatchString(name) || bucket.IsTemporary(o.Key) {
			keys = append(keys, o.Key)
		}
	}
	return r.location.remove(ctx, keys...)
}
