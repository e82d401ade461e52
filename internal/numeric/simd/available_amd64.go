//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// Available lists the levels that this process can run, from [Plain] to [Best].
func Available() []Level {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return []Level{Plain}
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasBMI2:
		return []Level{Plain, AVX2}
	default:
		return []Level{Plain, AVX2, AVX512}
	}
}
