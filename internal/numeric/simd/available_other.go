//go:build !(amd64 || arm64) || noasm

package simd

// Available lists the levels that this process can run, from [Plain] to [Best].
func Available() []Level { return []Level{Plain} }
