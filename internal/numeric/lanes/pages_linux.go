package lanes

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for them, since a sweep along a grid's first axis touches a new small page with
// every row, and is much slower on those.
func adviseHugePages(lines []Line) {
	const hugePage = 2 << 20
	if size := len(lines) * lineBytes; size >= hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&lines[0])), size)
		toPage := -uintptr(unsafe.Pointer(&lines[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // only advice
	}
}
