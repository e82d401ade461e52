// Package watchdog ends work that has stopped making progress, as on a hung mount.
package watchdog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// TimeoutVariable holds how long work may stand still, as a duration such as 2h.
const TimeoutVariable = "DUSTMAP_STALL_TIMEOUT"

// ErrStalled reports work that was given up.
var ErrStalled = errors.New("no progress")

const (
	// One step of a solver can take hours, so using the processor counts as progress too. A process
	// that only answers probes uses less than a part in idleShare of one.
	idleShare = 500
	// looks is how often in a timeout the work is looked at.
	looks = 4
	// windDown is how long stalled work gets to save what it has. It may never return.
	windDown = 10 * time.Second
)

// Dog watches the work of one process.
type Dog struct {
	timeout time.Duration
	cpuTime func() time.Duration
	fed     atomic.Bool
}

// FromEnv returns a dog whose timeout is that of [TimeoutVariable], or else half an hour.
func FromEnv() (*Dog, error) {
	text := cmp.Or(os.Getenv(TimeoutVariable), "30m")
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout < time.Second {
		return nil, fault.Inputf("%s is %q; give a duration of a second or more, such as 2h", TimeoutVariable, text)
	}
	return &Dog{timeout: timeout, cpuTime: cpuTime}, nil
}

// Feed tells of progress. It may be called from any goroutine.
func (d *Dog) Feed() { d.fed.Store(true) }

// Guard returns what work does, or [ErrStalled] if that neither feeds the dog nor computes for its timeout.
func Guard[T any](ctx context.Context, d *Dog, work func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var result, none T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work(ctx)
	}()

	for used, still := d.cpuTime(), 0; still < looks; {
		select {
		case <-done:
			return result, err
		case <-time.After(d.timeout / looks):
		}
		if now := d.cpuTime(); d.fed.Swap(false) || now-used > d.timeout/idleShare {
			used, still = now, 0
		} else {
			still++
		}
	}
	cancel()
	select {
	case <-done:
	case <-time.After(windDown):
	}
	return none, fmt.Errorf("%w for %v, and no computing either; look for a hung mount or server, or raise %s", ErrStalled, d.timeout, TimeoutVariable)
}
