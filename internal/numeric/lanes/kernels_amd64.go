//go:build !noasm

package lanes

import "github.com/dustmap-operator/dustmap/internal/numeric/simd"

func kernelsOf(level simd.Level) kernels {
	return [...]kernels{
		simd.Plain:  plain,
		simd.AVX2:   {multiplyPanelAVX2, multiplySparseAVX2, scaleAVX2, mixAVX2, gramAVX2},
		simd.AVX512: {multiplyPanelAVX512, multiplySparseAVX512, scaleAVX512, mixAVX512, gramAVX512},
	}[level]
}

//go:noescape
func multiplyPanelAVX2(p *product)

//go:noescape
func multiplySparseAVX2(dst, src []Line, lengths []uint8, entries []Entry)

//go:noescape
func scaleAVX2(dst, base, src []Line, factors []float32)

//go:noescape
func mixAVX2(dst, base, src []Line, by *Square)

//go:noescape
func gramAVX2(dst *Square, a, b []Line)

//go:noescape
func multiplyPanelAVX512(p *product)

//go:noescape
func multiplySparseAVX512(dst, src []Line, lengths []uint8, entries []Entry)

//go:noescape
func scaleAVX512(dst, base, src []Line, factors []float32)

//go:noescape
func mixAVX512(dst, base, src []Line, by *Square)

//go:noescape
func gramAVX512(dst *Square, a, b []Line)
