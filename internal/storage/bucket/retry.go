package bucket

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// Environment variables that set the time limits, as durations such as 90s.
const (
	// TimeoutVariable is how long a request may make no progress before it is made again.
	TimeoutVariable = "DUSTMAP_STORAGE_TIMEOUT"
	// PatienceVariable is for how long after its first failure an operation is tried again.
	PatienceVariable = "DUSTMAP_STORAGE_PATIENCE"
)

type limits struct{ timeout, patience time.Duration }

func limitsFromEnv() (limits, error) {
	l := limits{timeout: 30 * time.Second, patience: 2 * time.Minute}
	for name, limit := range map[string]*time.Duration{TimeoutVariable: &l.timeout, PatienceVariable: &l.patience} {
		value := os.Getenv(name)
		if value == "" {
			continue
		}
		d, err := time.ParseDuration(value)
		if err != nil || d <= 0 {
			return l, fault.Inputf("%s is %q; give a positive duration such as 90s", name, value)
		}
		*limit = d
	}
	return l, nil
}

// An attempt is one try of a request. Its context ends when it stops making progress.
type attempt struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
}

func (b *Bucket) newAttempt(ctx context.Context) *attempt {
	ctx, cancel := context.WithCancelCause(ctx)
	return &attempt{ctx, cancel, time.AfterFunc(b.limits.timeout, func() { cancel(os.ErrDeadlineExceeded) })}
}

// allow gives the store d from now to make progress.
func (a *attempt) allow(d time.Duration) { a.timer.Reset(d) }

// pause stops the clock, while the store is waiting for our caller.
func (a *attempt) pause() { a.timer.Stop() }

// end releases the attempt and returns its error. After a time-out that error is kept as text only,
// lest it be taken for a cancellation by the caller.
func (a *attempt) end(err error) error {
	if err != nil && !isFinal(err) && a.ctx.Err() != nil {
		err = fmt.Errorf("%w (%s)", context.Cause(a.ctx), err.Error())
	}
	a.pause()
	a.cancel(nil)
	return err
}

// retry calls try until it succeeds, fails for good, or has failed for longer than our patience.
func (b *Bucket) retry(ctx context.Context, verb, key string, try func(*attempt) error) error {
	outage := outage{bucket: b, verb: verb, key: key}
	for {
		a := b.newAttempt(ctx)
		err := a.end(try(a))
		if err == nil {
			return nil
		}
		if err := outage.wait(ctx, err); err != nil {
			return err
		}
	}
}

// An outage is a series of failures of one operation.
type outage struct {
	bucket    *Bucket
	verb, key string
	since     time.Time
	delay     time.Duration
	warned    bool
}

// wait backs off after a failure, or returns the error with which to give up.
func (o *outage) wait(ctx context.Context, cause error) error {
	describe := func(err error) error { return o.bucket.describe(o.verb, o.key, err) }
	limits := o.bucket.limits
	if o.since.IsZero() {
		o.since, o.delay = time.Now(), limits.timeout/300
	}
	switch elapsed := time.Since(o.since); {
	case ctx.Err() != nil:
		return describe(ctx.Err())
	case isFinal(cause):
		return describe(cause)
	case elapsed > limits.patience:
		return describe(fmt.Errorf("%w after %v of retries: %w; check the address, the network and the store",
			ErrUnavailable, limits.patience, cause))
	case elapsed > time.Second && !o.warned:
		o.warned = true
		slog.WarnContext(ctx, "storage is failing; retrying", "for", limits.patience, "error", describe(cause).Error())
	}
	// Jitter keeps shards from coming back all at once.
	pause := o.delay/2 + rand.N(o.delay/2+1)
	o.delay = min(2*o.delay, limits.timeout/3)
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return describe(ctx.Err())
	}
}
