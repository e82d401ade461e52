//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// Best is the fastest level that this process can run.
func Best() Level {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return Plain
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasBMI2:
		return AVX2
	default:
		return AVX512
	}
}
