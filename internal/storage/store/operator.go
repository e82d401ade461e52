package store

import (
	"cmp"
	"context"
	"errors"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// An operatorNote is what the operator's runs tell each other, and anyone else who fits here.
type operatorNote struct {
	// Run is the one that the DustMap's status points to.
	Run string `json:"run"`
	// Catalog is a fingerprint of the files that a run last saw, and CatalogChanged when one first did.
	Catalog        string    `json:"catalog,omitempty"`
	CatalogChanged time.Time `json:"catalogChanged,omitzero"`
}

// note is the zero value in a location that the operator has not used.
func (l *Location) note(ctx context.Context) (operatorNote, error) {
	var note operatorNote
	if err := l.readDocument(ctx, operatorKey, &note); !Absent(err) {
		return note, err
	}
	return operatorNote{}, nil
}

func (l *Location) updateNote(ctx context.Context, change func(*operatorNote)) error {
	return updateDocument(ctx, l, operatorKey, func(old *operatorNote) (operatorNote, error) {
		note := cmp.Or(old, new(operatorNote))
		change(note)
		return *note, nil
	})
}

// Hold keeps a run from all cleaning, until another is held.
func (l *Location) Hold(ctx context.Context, run string) error {
	return l.updateNote(ctx, func(note *operatorNote) { note.Run = run })
}

// Held names the run that is held, if one is.
func (l *Location) Held(ctx context.Context) (string, error) {
	note, err := l.note(ctx)
	return note.Run, err
}

// NoteCatalog records that the catalog has changed at a time, unless its fingerprint is the last one noted.
func (l *Location) NoteCatalog(ctx context.Context, fingerprint string, at time.Time) error {
	return l.updateNote(ctx, func(note *operatorNote) {
		if note.Catalog != fingerprint {
			note.Catalog, note.CatalogChanged = fingerprint, at.UTC()
		}
	})
}

// Overview gives the location's state as a trainer reports it.
func (l *Location) Overview(ctx context.Context) (*protocol.Location, error) {
	note, err := l.note(ctx)
	if err != nil {
		return nil, err
	}
	overview := &protocol.Location{CatalogChanged: note.CatalogChanged}
	_, record, err := l.Published(ctx)
	if Absent(err) {
		return overview, nil
	} else if err != nil {
		return nil, err
	}
	var latest publication
	err = l.readDocument(ctx, latestKey, &latest)
	overview.Published = cmp.Or(latest.Published, record.Finished)
	return overview, err
}

// OperatorsRuns names the runs that the operator made or points to.
func (l *Location) OperatorsRuns(ctx context.Context) (map[string]bool, error) {
	entries, err := l.Runs(ctx)
	if err != nil {
		return nil, err
	}
	return l.operatorsAmong(ctx, entries)
}

// spared names the runs that are not for this claimant to clean.
func (l *Location) spared(ctx context.Context, entries []Entry) (map[string]bool, error) {
	if !l.claimant.Operator {
		return l.operatorsAmong(ctx, entries)
	}
	note, err := l.note(ctx)
	held := slices.ContainsFunc(entries, func(e Entry) bool { return e.Name == note.Run && !e.Published })
	return map[string]bool{note.Run: held}, err
}

// The first release did not mark the operator's runs. It named them NAME-GENERATION-HASH, and others NAME-HASH.
var operatorsName = regexp.MustCompile(`^(.*-\d+)-[0-9a-f]{8}$`)

func (l *Location) operatorsAmong(ctx context.Context, entries []Entry) (map[string]bool, error) {
	if err := l.checkClaimed(); err != nil {
		return nil, err
	}
	note, err := l.note(ctx)
	names := map[string]bool{}
	for _, e := range entries {
		parts := operatorsName.FindStringSubmatch(e.Name)
		if e.Name == note.Run || e.manifest != nil && e.manifest.Operator || parts != nil && parts[1] != l.claimant.Name {
			names[e.Name] = true
		}
	}
	return names, err
}

// abandoned lists the operator's unfinished runs that started before a time, the latest first. Its
// runs never overlap, so those have failed or were cancelled.
func (l *Location) abandoned(ctx context.Context, before time.Time) ([]Entry, error) {
	entries, err := l.Runs(ctx)
	if err != nil {
		return nil, err
	}
	operators, err := l.operatorsAmong(ctx, entries)
	return slices.DeleteFunc(entries, func(e Entry) bool {
		return !operators[e.Name] || e.manifest == nil || e.Record != nil || e.Problem != nil || e.Published || !e.Started.Before(before)
	}), err
}

// DiscardAbandoned removes the operator's unfinished runs that started before a time, but for the
// latest keep. While runs keep failing, nothing else cleans up.
func (l *Location) DiscardAbandoned(ctx context.Context, before time.Time, keep int) error {
	entries, err := l.abandoned(ctx, before)
	for _, e := range entries[min(keep, len(entries)):] {
		if err == nil {
			err = l.Run(e.Name).meet(ctx, removed, e.manifest)
		}
	}
	return err
}

// Inherit copies the checkpoints that the operator's last abandoned run saved for the same inputs,
// so that a retry goes on where that stopped.
func (c *Checkpoints) Inherit(ctx context.Context) error {
	l := c.run.location
	entries, err := l.abandoned(ctx, c.run.started)
	if err != nil || len(entries) == 0 {
		return err
	}
	from := l.Run(entries[0].Name).prefix + checkpointsDir
	objects, err := l.bucket.List(ctx, from)
	for _, o := range objects {
		name := o.Key[len(from):]
		if parts := checkpointName.FindStringSubmatch(name); err == nil && parts != nil && parts[2] == c.digest() {
			err = l.copyObject(ctx, o, c.run.prefix+checkpointsDir+name)
		}
	}
	if errors.Is(err, ErrNotFound) { // another attempt at this run has been through them
		return nil
	}
	return err
}

func (l *Location) copyObject(ctx context.Context, from bucket.Object, key string) error {
	return l.bucket.Write(ctx, key, func(w io.Writer) error {
		r, err := l.bucket.NewReader(ctx, from, 0, -1)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, r)
		return errors.Join(err, r.Close())
	})
}
