//go:build !linux

package lanes

// Make returns n lines of zeros.
func Make(n int) []Line { return make([]Line, n) }
