package server

import (
	"sync"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// echoMap predicts a position's x and the quantity, and counts its calls.
type echoMap struct {
	fit.Map
	calls int
}

func (m *echoMap) Predict(q star.Quantity, at []star.Vec) (estimates []fit.Estimate) {
	m.calls++
	for _, x := range at {
		estimates = append(estimates, fit.Estimate{Mean: x[0], Std: float64(q)})
	}
	return estimates
}

func TestPositionsThatWaitArePredictedTogether(t *testing.T) {
	const callers = 20
	echo := &echoMap{}
	m := &sharedMap{Map: echo}
	m.turn.Lock()
	var asking sync.WaitGroup
	for i := range callers {
		asking.Go(func() {
			q := star.Quantities[i%2]
			if got := m.Predict(q, []star.Vec{{float64(i)}}); len(got) != 1 || got[0] != (fit.Estimate{Mean: float64(i), Std: float64(q)}) {
				t.Errorf("caller %d got %v", i, got)
			}
		})
	}
	for m.waiting() < callers {
		time.Sleep(time.Millisecond)
	}
	m.turn.Unlock()
	if asking.Wait(); echo.calls != len(star.Quantities) {
		t.Errorf("the map was asked %d times", echo.calls)
	}
}

func (m *sharedMap) waiting() (positions int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, b := range m.filling {
		if b != nil {
			positions += len(b.at)
		}
	}
	return positions
}
