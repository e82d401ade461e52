package watchdog

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyWorkThatNeitherAdvancesNorComputesIsGivenUp(t *testing.T) {
	for name, c := range map[string]struct {
		feeds        bool
		cpuPerMinute time.Duration
		want         error
	}{
		"advancing":         {true, 0, nil},
		"in one long step":  {false, time.Second, nil},
		"answering a probe": {false, 10 * time.Millisecond, ErrStalled},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var used atomic.Int64
				dog := &Dog{timeout: 30 * time.Minute, cpuTime: func() time.Duration { return time.Duration(used.Load()) }}
				_, err := Guard(t.Context(), dog, func(ctx context.Context) (int, error) {
					for minute := 0; minute < 600 && ctx.Err() == nil; minute++ {
						time.Sleep(time.Minute)
						if used.Add(int64(c.cpuPerMinute)); c.feeds && minute%25 == 0 {
							dog.Feed()
						}
					}
					return 0, ctx.Err()
				})
				if !errors.Is(err, c.want) {
					t.Errorf("got %v, want %v", err, c.want)
				}
				time.Sleep(time.Minute) // for work that was given up to end
			})
		})
	}
}
