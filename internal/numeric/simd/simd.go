// Package simd says which vector instructions the numerical packages may use.
//
// GODEBUG=cpu.avx512f=off or cpu.avx2=off lowers the choice at run time, and the noasm build tag
// leaves only plain Go.
package simd

// Level is a set of instructions. A CPU that has one level has those below it.
type Level int

// The levels, from slowest to fastest.
const (
	Plain  Level = iota // Go, on any CPU
	AVX2                // with FMA
	AVX512              // F and DQ
)

func (l Level) String() string { return [...]string{"Go", "AVX2", "AVX-512"}[l] }

// Available lists the levels that this process can run, from [Plain] to [Best].
func Available() []Level { return []Level{Plain, AVX2, AVX512}[:Best()+1] }
