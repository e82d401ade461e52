package bucket

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"time"
)

// Write stores what fill writes, replacing any object at key. If anything fails, readers go on
// seeing the old object or see the whole new one. Each retry calls fill again.
func (b *Bucket) Write(ctx context.Context, key string, fill func(io.Writer) error) error {
	return b.write(ctx, key, nil, fill)
}

// WriteAll is [Bucket.Write] for data in memory.
func (b *Bucket) WriteAll(ctx context.Context, key string, data []byte) error {
	return b.write(ctx, key, nil, fillWith(data))
}

// Update replaces a small object by what change makes of it, where nil stands for no object. If
// another writer gets in between, change is called again on what that one wrote. It may also be
// given its own result, when the answer to a write was lost. Returning old writes nothing.
func (b *Bucket) Update(ctx context.Context, key string, change func(old []byte) ([]byte, error)) error {
	contention := outage{bucket: b, verb: "update", key: key}
	for {
		old, version, err := b.readVersion(ctx, key)
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
		data, err := change(old)
		if err != nil || bytes.Equal(data, old) {
			return err
		}
		if err := b.write(ctx, key, &version, fillWith(data)); !errors.Is(err, ErrChanged) {
			return err
		}
		if err := contention.wait(ctx, errors.New("conditional writes keep failing")); err != nil {
			return err
		}
	}
}

func fillWith(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func (b *Bucket) write(ctx context.Context, key string, ifVersion *string, fill func(io.Writer) error) error {
	if !fs.ValidPath(key) {
		return b.describe("write", key, fs.ErrInvalid)
	}
	return b.retry(ctx, "write", key, func(a *attempt) error {
		return b.driver.write(a.ctx, key, ifVersion, func(w io.Writer) error {
			watched := &watchedWriter{w: w, attempt: a, timeout: b.limits.timeout}
			a.pause()
			err := fill(watched)
			a.allow(watched.allowance())
			if watched.err == nil && err != nil {
				return finalError{err}
			}
			return watched.err
		})
	})
}

// A watchedWriter runs the attempt's clock while the store has the turn, and tells the store's
// errors from those of the code that writes.
type watchedWriter struct {
	w       io.Writer
	attempt *attempt
	timeout time.Duration
	written int64
	err     error
}

// The cloud SDKs take in up to maxBuffered bytes, then show no progress until those are sent. They
// get one more time-out for each uploadStep.
const (
	uploadStep  = 4 << 20
	maxBuffered = 64 << 20
)

func (w *watchedWriter) allowance() time.Duration {
	return w.timeout * time.Duration(1+min(w.written, maxBuffered)/uploadStep)
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	defer w.attempt.pause()
	done := 0
	for done < len(p) && w.err == nil {
		w.attempt.allow(w.allowance())
		var n int
		n, w.err = w.w.Write(p[done:min(done+uploadStep, len(p))])
		done += n
		w.written += int64(n)
	}
	return done, w.err
}
