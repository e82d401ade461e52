package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// Publish makes a committed run the location's map, by writing latest.json. It may be repeated. If a
// run that started later is published, even in a race with this call, it fails with [ErrSuperseded].
func (r *Run) Publish(ctx context.Context) error {
	if err := r.checkBegun(); err != nil {
		return err
	}
	own := start{r.name, r.started}
	return updateDocument(ctx, r.location, latestKey, func(old *start) (start, error) {
		if old != nil && old.compare(own) > 0 {
			if old.Run == r.name {
				return *old, nil
			}
			return own, r.supersededBy(*old)
		}
		record, err := r.Record(ctx)
		if err != nil {
			return own, r.explainLoss(ctx, fmt.Errorf("run %s cannot be published without its record: %w", r.name, err))
		}
		if record.Rejected {
			return own, fmt.Errorf("run %s was rejected, and cannot be published", r.name)
		}
		return own, nil
	})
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
