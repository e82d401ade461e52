//go:build !noasm

package lanes

import (
	"unsafe"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

func kernelsOf(level simd.Level) kernels {
	if level == simd.Plain {
		return plain
	}
	return kernels{
		multiplyPanelNEON, multiplySparseNEON, scaleNEON, mixNEON, gramNEON,
		combineNEON, dotNEON, sumOutwardsNEON, sumInwardsNEON,
	}
}

// gather calls its kernel by name, so that the caller's line and row can stay on the stack.
func gather(sum *Line, src []Line, row *[8]Entry) {
	multiplySparseNEON(unsafe.Slice(sum, 1), src, []uint32{uint32(len(row))}, row[:])
}

//go:noescape
func multiplyPanelNEON(p *product)

//go:noescape
func multiplySparseNEON(dst, src []Line, lengths []uint32, entries []Entry)

//go:noescape
func scaleNEON(dst, base, src []Line, factors []float32)

//go:noescape
func mixNEON(dst, base, src []Line, by *Square)

//go:noescape
func gramNEON(dst *Square, a, b []Line)

//go:noescape
func combineNEON(dst, base, src []Line, by *Line)

//go:noescape
func dotNEON(dst *Line, a, b []Line)

//go:noescape
func sumOutwardsNEON(values []Line, weights []float32, lengths []uint32)

//go:noescape
func sumInwardsNEON(values []Line, weights []float32, lengths []uint32)
