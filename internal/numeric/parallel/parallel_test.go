package parallel_test

import (
	"testing"

	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

func TestBlocksVisitEachIndexOnce(t *testing.T) {
	for _, n := range []int{0, 1, 7, 8, 1000} {
		for _, workers := range []int{1, 3, 16} {
			visits, perWorker := make([]int, n), make([]int, workers)
			parallel.Blocks(workers, n, 7, func(worker, from, to int) {
				perWorker[worker]++ // the race detector objects if a worker's calls overlap
				for i := from; i < to; i++ {
					visits[i]++
				}
			})
			for i, count := range visits {
				if count != 1 {
					t.Fatalf("n=%d, workers=%d: index %d visited %d times", n, workers, i, count)
				}
			}
		}
	}
}
