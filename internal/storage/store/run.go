package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// Run is one fit and its files. Those from [Location.Begin] can be written; all can be read.
type Run struct {
	location *Location
	name     string
	prefix   string
	started  time.Time // zero unless begun
	files    sync.Map  // the names of those put through this value
}

// A start places a run in the order of runs.
type start struct {
	Run     string    `json:"run"`
	Started time.Time `json:"started"`
}

// compare orders by time, then by name, the shorter first so that map-9 comes before map-10.
func (s start) compare(other start) int {
	return cmp.Or(s.Started.Compare(other.Started), cmp.Compare(len(s.Run), len(other.Run)), cmp.Compare(s.Run, other.Run))
}

// A manifest marks a run's folder as ours. It names each file before that is written, so that
// cleaning up can remove exactly what we wrote.
type manifest struct {
	start
	Files []string `json:"files,omitempty"`
	// Operator marks the operator's runs.
	Operator bool `json:"operator,omitempty"`
}

// Run returns the run of that name for reading, whether or not it exists.
func (l *Location) Run(name string) *Run {
	return &Run{location: l, name: name, prefix: runsDir + name + "/"}
}

// Begin starts a run, or takes up one that was started before.
//
// The time orders runs: one cannot publish over another that started later. So every pod and retry
// of a run must be given the same time, and not read the clock; a later time moves the run up.
func (l *Location) Begin(ctx context.Context, name string, started time.Time) (*Run, error) {
	if err := errors.Join(l.checkClaimed(), checkName("run", name)); err != nil {
		return nil, err
	}
	run := l.Run(name)
	run.started = started.UTC()
	if err := run.announce(ctx); err != nil {
		return nil, err
	}
	return run, nil
}

// Name is the run's name.
func (r *Run) Name() string { return r.name }

// URL is the run's path or URL, without credentials. [Open] accepts it.
func (r *Run) URL() string { return r.location.bucket.Address().Join(r.prefix).String() }

// Put stores a plain file for people and their tools, such as report.html. Like [Run.PutSealed], it
// fails with [ErrCommitted] once the run is finished.
func (r *Run) Put(ctx context.Context, name string, data []byte) error {
	if err := r.prepare(ctx, name); err != nil {
		return err
	}
	return r.location.bucket.WriteAll(ctx, r.prefix+name, data)
}

// Get reads a file stored by [Run.Put]. If there is none, the error is [ErrNotFound].
func (r *Run) Get(ctx context.Context, name string) ([]byte, error) {
	return r.location.bucket.ReadAll(ctx, r.prefix+name)
}

// PutSealed stores an object to be read back, with its format and checksums.
func (r *Run) PutSealed(ctx context.Context, name string, format Format, encode Encoder) error {
	if err := r.prepare(ctx, name); err != nil {
		return err
	}
	return r.location.writeSealed(ctx, r.prefix+name, header{Format: format}, encode)
}

// GetSealed reads an object stored by [Run.PutSealed]. Besides errors of storage and of the decoder,
// it fails with [ErrNotFound], [ErrDamaged] or [ErrNewerFormat].
func (r *Run) GetSealed(ctx context.Context, name string, format Format, decode Decoder) error {
	return r.location.readSealed(ctx, r.prefix+name, header{Format: format}, decode)
}

// prepare checks that a file may be written, and enters it in the manifest.
func (r *Run) prepare(ctx context.Context, name string) error {
	if err := checkName("file", name); err != nil {
		return err
	}
	if name == manifestKey || name == recordKey || name+"/" == checkpointsDir {
		return fmt.Errorf("the name %s is reserved", name)
	}
	if _, err := r.Record(ctx); err == nil {
		return r.location.about(r.prefix, ErrCommitted)
	} else if !Absent(err) {
		return err
	}
	r.files.Store(name, true)
	return r.announce(ctx)
}

func (r *Run) filesPut() (names []string) {
	for name := range r.files.Range {
		names = append(names, name.(string))
	}
	return names
}

// announce writes the run's manifest, with the files put so far.
func (r *Run) announce(ctx context.Context) error {
	if err := r.checkBegun(); err != nil {
		return err
	}
	return updateDocument(ctx, r.location, r.prefix+manifestKey, func(old *manifest) (manifest, error) {
		m := manifest{start: start{r.name, r.started}, Files: r.filesPut(), Operator: r.location.claimant.Operator}
		if old != nil {
			m.Files, m.Operator = append(m.Files, old.Files...), m.Operator || old.Operator
			if old.Started.After(m.Started) {
				m.Started = old.Started
			}
		}
		slices.Sort(m.Files)
		m.Files = slices.Compact(m.Files)
		return m, nil
	})
}

func (r *Run) checkBegun() error {
	if r.started.IsZero() {
		return fmt.Errorf("run %s was not begun with a start time", r.name)
	}
	return nil
}
