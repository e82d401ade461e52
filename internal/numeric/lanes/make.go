package lanes

import (
	"runtime"
	"unsafe"
)

const lineBytes = int(unsafe.Sizeof(Line{}))

// Make returns n lines of zeros.
func Make(n int) []Line {
	// A large block mostly replaces another, whose memory it can take once that is collected. Blocks hold no
	// pointers, so collecting costs far less than to touch new pages.
	const large = 64 << 20
	if n*lineBytes >= large {
		runtime.GC()
	}
	lines := make([]Line, n)
	adviseHugePages(lines)
	return lines
}
