package lanes

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Make returns n lines of zeros, on huge pages where the system gives them on request. A sweep along
// a grid's first axis touches a new small page with every row, and is much slower on those.
func Make(n int) []Line {
	const hugePage = 2 << 20
	lines := make([]Line, n)
	if size := n * int(unsafe.Sizeof(Line{})); size >= hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&lines[0])), size)
		toPage := -uintptr(unsafe.Pointer(&lines[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // only advice
	}
	return lines
}
