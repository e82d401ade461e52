package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// A publication is latest.json. Its start is that of the run, or the time at which that was restored.
type publication struct {
	start
	Published time.Time `json:"published,omitzero"`
}

// Publish makes a committed run the location's map, by writing latest.json. It may be repeated. If a
// run that started later is published, even in a race with this call, it fails with [ErrSuperseded].
func (r *Run) Publish(ctx context.Context) error {
	if err := r.checkBegun(); err != nil {
		return err
	}
	return r.publish(ctx, func(record *Record) error {
		if record.Rejected {
			return fmt.Errorf("run %s was rejected, and cannot be published", r.name)
		}
		return nil
	})
}

func (r *Run) publish(ctx context.Context, check func(*Record) error) error {
	own := publication{start{r.name, r.started}, time.Now().UTC()}
	return updateDocument(ctx, r.location, latestKey, func(old *publication) (publication, error) {
		switch {
		case old != nil && old.Run == r.name && old.compare(own.start) >= 0:
			return *old, nil
		case old != nil && old.compare(own.start) > 0:
			return own, r.supersededBy(old.start)
		}
		record, err := r.Record(ctx)
		if err != nil {
			return own, r.explainLoss(ctx, fmt.Errorf("run %s cannot be published without its record: %w", r.name, err))
		}
		return own, check(record)
	})
}

// Restore publishes a finished run, even a rejected one, as if it had started at a time. The zero
// time stands for now, or for just after the published run if that is later. It needs no claim.
func (l *Location) Restore(ctx context.Context, name string, at time.Time) error {
	latest, err := l.latest(ctx)
	if err != nil && !Absent(err) || latest.Run == name {
		return err
	}
	run := l.Run(name)
	if run.started = at.UTC(); at.IsZero() {
		run.started = slices.MaxFunc([]time.Time{time.Now().UTC(), latest.Started.Add(time.Millisecond)}, time.Time.Compare)
	}
	// Moving the run up comes first, to keep it from any cleaning meanwhile. A copy is never cleaned.
	e, err := run.entry(ctx)
	if err == nil && e.manifest != nil && e.Started.Before(run.started) {
		e.manifest.Started = run.started
		err = updateDocument(ctx, l, run.prefix+manifestKey, func(*manifest) (manifest, error) { return *e.manifest, nil })
	}
	if err != nil {
		return err
	}
	return run.publish(ctx, func(*Record) error { return nil })
}

func (r *Run) supersededBy(later start) error {
	return fault.Inputf("run %s is not published: %w (%s, started %s); if that is not expected, check the clocks",
		r.name, ErrSuperseded, later.Run, later.Started.Format(time.RFC3339))
}

// explainLoss returns err, unless that is about a file which a later run may have pruned.
func (r *Run) explainLoss(ctx context.Context, err error) error {
	if errors.Is(err, ErrNotFound) {
		latest, err := r.location.latest(ctx)
		if err == nil && latest.Run != r.name && latest.compare(start{r.name, r.started}) > 0 {
			return r.supersededBy(latest)
		}
	}
	return err
}

// Published returns the published run. The error is [Absent] if there is none, or it is damaged.
func (l *Location) Published(ctx context.Context) (*Run, *Record, error) {
	latest, err := l.latest(ctx)
	for err == nil {
		run := l.Run(latest.Run)
		record, recordErr := run.Record(ctx)
		if recordErr == nil {
			return run, record, nil
		}
		// The run may have been replaced and pruned in the meantime.
		if latest, err = l.latest(ctx); err == nil && latest.Run == run.name {
			err = recordErr
		}
	}
	return nil, nil, err
}

func (l *Location) latest(ctx context.Context) (start, error) {
	var latest start
	if err := l.readDocument(ctx, latestKey, &latest); err != nil {
		return start{}, err
	}
	if !validName.MatchString(latest.Run) {
		return start{}, l.about(latestKey, fmt.Errorf("%w: it names no run", ErrDamaged))
	}
	return latest, nil
}
