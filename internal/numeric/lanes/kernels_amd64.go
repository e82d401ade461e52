//go:build !noasm

package lanes

import (
	"unsafe"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

func kernelsOf(level simd.Level) kernels {
	return [...]kernels{
		simd.Plain: plain,
		simd.AVX2: {
			multiplyPanelAVX2, multiplySparseAVX2, scaleAVX2, mixAVX2, gramAVX2,
			combineAVX2, dotAVX2, sumOutwardsAVX2, sumInwardsAVX2,
		},
		simd.AVX512: {
			multiplyPanelAVX512, multiplySparseAVX512, scaleAVX512, mixAVX512, gramAVX512,
			combineAVX512, dotAVX512, sumOutwardsAVX512, sumInwardsAVX512,
		},
	}[level]
}

var hasAVX2 = simd.Best() >= simd.AVX2

// gather calls its kernel by name, so that the caller's line and row can stay on the stack.
func gather(sum *Line, src []Line, row *[8]Entry) {
	if !hasAVX2 {
		gatherPlain(sum, src, row)
		return
	}
	multiplySparseAVX2(unsafe.Slice(sum, 1), src, []uint32{uint32(len(row))}, row[:])
}

//go:noescape
func multiplyPanelAVX2(p *product)

//go:noescape
func multiplySparseAVX2(dst, src []Line, lengths []uint32, entries []Entry)

//go:noescape
func scaleAVX2(dst, base, src []Line, factors []float32)

//go:noescape
func mixAVX2(dst, base, src []Line, by *Square)

//go:noescape
func gramAVX2(dst *Square, a, b []Line)

//go:noescape
func multiplyPanelAVX512(p *product)

//go:noescape
func multiplySparseAVX512(dst, src []Line, lengths []uint32, entries []Entry)

//go:noescape
func scaleAVX512(dst, base, src []Line, factors []float32)

//go:noescape
func mixAVX512(dst, base, src []Line, by *Square)

//go:noescape
func gramAVX512(dst *Square, a, b []Line)

//go:noescape
func combineAVX2(dst, base, src []Line, by *Line)

//go:noescape
func dotAVX2(dst *Line, a, b []Line)

//go:noescape
func sumOutwardsAVX2(values []Line, weights []float32, lengths []uint32)

//go:noescape
func sumInwardsAVX2(values []Line, weights []float32, lengths []uint32)

//go:noescape
func combineAVX512(dst, base, src []Line, by *Line)

//go:noescape
func dotAVX512(dst *Line, a, b []Line)

//go:noescape
func sumOutwardsAVX512(values []Line, weights []float32, lengths []uint32)

//go:noescape
func sumInwardsAVX512(values []Line, weights []float32, lengths []uint32)
