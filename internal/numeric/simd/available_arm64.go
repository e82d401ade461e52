//go:build !noasm

package simd

// Available lists the levels that this process can run, from [Plain] to [Best].
func Available() []Level { return []Level{Plain, NEON} }
