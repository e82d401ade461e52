// Package simd says which vector instructions the numerical packages may use.
//
// On amd64, GODEBUG=cpu.avx512f=off or cpu.avx2=off lowers the choice at run time. The noasm build tag
// leaves only plain Go.
package simd

// Level is a set of instructions.
type Level int

// The levels. Those of one architecture go from slowest to fastest.
const (
	Plain  Level = iota // Go, on any CPU
	AVX2                // with FMA
	AVX512              // F and DQ
	NEON                // on every arm64
)

func (l Level) String() string { return [...]string{"Go", "AVX2", "AVX-512", "NEON"}[l] }

// Best is the fastest level that this process can run.
func Best() Level {
	levels := Available()
	return levels[len(levels)-1]
}
