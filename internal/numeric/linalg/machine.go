package linalg

import (
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// machine is the share of the CPU that an operation may use.
type machine struct {
	level   simd.Level
	workers int
	share   float64 // the fewest multiply-adds that are given a thread
}

// allWorkers stands for [parallel.Workers], which can change while the process runs.
const allWorkers = 0

// leastShare is the fewest multiply-adds that repay waking a thread.
const leastShare = 1 << 22

// threads is how many goroutines should share so many multiply-adds.
func (m machine) threads(work float64) int {
	if m.workers == 1 || work < 2*m.share {
		return 1
	}
	workers := m.workers
	if workers == allWorkers {
		workers = parallel.Workers()
	}
	return min(workers, int(work/m.share))
}

// fork runs two tasks side by side, the first on threads/2 threads and the second on the rest.
func (m machine) fork(threads int, task func(m machine, half int)) {
	parallel.For(2, 2, func(_, half int) { task(machine{m.level, (threads + half) / 2, m.share}, half) })
}

// tiling is how a level's kernel wants a product cut up.
type tiling struct {
	// A tile of C is summed in registers. The generator of the assembly has the same sizes.
	tileRows, tileCols int
	// A block of B, depth × blockCols, stays in the level-2 cache while strips of A pass it.
	depth, blockCols int
	// A block of A, blockRows × depth, is packed once for all blocks of B.
	blockRows int
}

// maxTileRows is the largest tileRows.
const maxTileRows = 8

var plainTiling = tiling{tileRows: 4, tileCols: 4, depth: 256, blockCols: 96, blockRows: 1024}

var tilings = [...]tiling{
	simd.Plain:  plainTiling,
	simd.NEON:   plainTiling,
	simd.AVX2:   {tileRows: 4, tileCols: 12, depth: 256, blockCols: 120, blockRows: 2048},
	simd.AVX512: {tileRows: 8, tileCols: 24, depth: 256, blockCols: 240, blockRows: 2048},
}

func (m machine) tiling() *tiling { return &tilings[m.level] }

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// evenly is the size, a multiple of unit, that cuts n > 0 into the fewest near-equal pieces of at most limit.
func evenly(n, limit, unit int) int {
	pieces := (n + limit - 1) / limit
	return roundUp((n+pieces-1)/pieces, unit)
}
