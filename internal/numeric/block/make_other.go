//go:build !linux

package block

// Make returns n lines of zeros.
func Make(n int) []Line { return make([]Line, n) }
