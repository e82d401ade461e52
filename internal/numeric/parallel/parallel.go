// Package parallel spreads loops over the cores that the process may use.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is how many goroutines a loop uses. The Go runtime derives it from the container's CPU
// limit, and the GOMAXPROCS variable overrides it.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls body for each i in [0, n), in no particular order. Calls with the same worker, which
// is in [0, workers), never overlap.
func For(workers, n int, body func(worker, i int)) {
	var next atomic.Int64
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			body(worker, i)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Blocks is [For] over the ranges [from, to) of at most size that cover [0, n).
func Blocks(workers, n, size int, body func(worker, from, to int)) {
	For(workers, (n+size-1)/size, func(worker, i int) { body(worker, i*size, min((i+1)*size, n)) })
}
