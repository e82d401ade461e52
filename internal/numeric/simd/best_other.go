//go:build !amd64 || noasm

package simd

// Best is the fastest level that this process can run.
func Best() Level { return Plain }
