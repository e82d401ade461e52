package server

import (
	"runtime"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// sharedMap is a map as many small requests need it. Its answers are those of the map within.
type sharedMap struct {
	fit.Map

	// turn is held while a batch is predicted, and so lets the next ones fill.
	turn sync.Mutex
	mu   sync.Mutex
	// filling has the batch of each quantity that may still be joined, if any.
	filling [len(star.Quantities)]*batch
}

type batch struct {
	at        []star.Vec
	estimates func() []fit.Estimate
}

// Predict puts single positions together with those of other requests. A Gaussian map reads a large
// matrix at each call, which takes about as long for a dozen positions as for one.
func (m *sharedMap) Predict(q star.Quantity, at []star.Vec) []fit.Estimate {
	if len(at) != 1 {
		return m.Map.Predict(q, at)
	}
	m.mu.Lock()
	if m.filling[q] == nil {
		m.filling[q] = m.newBatch(q)
	}
	b, i := m.filling[q], len(m.filling[q].at)
	b.at = append(b.at, at[0])
	m.mu.Unlock()
	return []fit.Estimate{b.estimates()[i]}
}

func (m *sharedMap) newBatch(q star.Quantity) *batch {
	b := new(batch)
	b.estimates = sync.OnceValue(func() []fit.Estimate {
		m.turn.Lock()
		defer m.turn.Unlock()
		runtime.Gosched() // requests that have arrived may still join
		m.mu.Lock()
		m.filling[q] = nil
		m.mu.Unlock()
		return m.Map.Predict(q, b.at)
	})
	return b
}

// Sampler returns one that keeps little, since each request has its own.
func (m *sharedMap) Sampler(count int, seed uint64) (fit.Sampler, error) {
	sampler, err := m.Map.Sampler(count, seed)
	if caching, ok := sampler.(fit.Caching); ok {
		caching.LimitCache(drawCacheBytes)
	}
	return sampler, err
}
