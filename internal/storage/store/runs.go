package store

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// maxRequests is how many small requests are made side by side.
const maxRequests = 8

// Entry describes one run of a location.
type Entry struct {
	Name      string
	URL       string
	Started   time.Time
	Published bool
	// Record is nil if the run is unfinished, or its record cannot be read.
	Record *Record
	// Problem is why the record cannot be read: [ErrDamaged] or [ErrNewerFormat].
	Problem error

	// manifest is nil for a run that we did not put here, such as a copy under another name.
	manifest *manifest
}

func (e Entry) start() start { return start{e.Name, e.Started} }

// Runs lists the location's runs, finished or not, the latest first.
func (l *Location) Runs(ctx context.Context) ([]Entry, error) {
	runs, err := l.runFolders(ctx)
	if err != nil {
		return nil, err
	}
	latest, err := l.latest(ctx)
	if err != nil && !Absent(err) {
		return nil, err
	}
	entries := make([]Entry, len(runs))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxRequests)
	for i, run := range runs {
		group.Go(func() (err error) {
			entries[i], err = run.entry(ctx)
			entries[i].Published = run.name == latest.Run
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.Started.IsZero() && !e.Published })
	slices.SortFunc(entries, func(a, b Entry) int { return b.start().compare(a.start()) })
	return entries, nil
}

// runFolders returns whatever may be a run.
func (l *Location) runFolders(ctx context.Context) ([]*Run, error) {
	if l.named != nil && l.named.prefix == "" {
		return []*Run{l.named}, nil
	}
	objects, err := l.bucket.ListDir(ctx, runsDir)
	var runs []*Run
	for _, o := range objects {
		if o.IsDir() {
			runs = append(runs, l.Run(strings.TrimSuffix(strings.TrimPrefix(o.Key, runsDir), "/")))
		}
	}
	return runs, err
}

// entry describes the run. Its start time is zero if the folder shows no sign of being a run.
func (r *Run) entry(ctx context.Context) (Entry, error) {
	e := Entry{Name: r.name, URL: r.URL()}
	switch record, err := r.Record(ctx); {
	case err == nil:
		e.Record, e.Started = record, record.Started
	case errors.Is(err, ErrDamaged), errors.Is(err, ErrNewerFormat):
		e.Problem = err
	case !errors.Is(err, ErrNotFound):
		return e, err
	}
	var m manifest
	switch err := r.location.readDocument(ctx, r.prefix+manifestKey, &m); {
	case err == nil:
		e.Started = m.Started
		if m.Run == r.name {
			e.manifest = &m
		}
	case !unusable(err):
		return e, err
	}
	return e, nil
}

// remove deletes objects side by side.
func (l *Location) remove(ctx context.Context, keys ...string) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxRequests)
	for _, key := range keys {
		group.Go(func() error { return l.bucket.Delete(ctx, key) })
	}
	return group.Wait()
}
