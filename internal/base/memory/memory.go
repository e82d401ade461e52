// Package memory tells how much memory a process may use, and refuses work that needs more.
package memory

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// Available is the most memory, in bytes, that this process could have: the machine's, or less under
// a container's limit. Where that cannot be told, it is the largest int64.
func Available() int64 { return available(os.DirFS("/")) }

func available(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return string(text)
	}
	limit := int64(math.MaxInt64)
	var kibibytes int64
	if _, err := fmt.Sscanf(read("proc/meminfo"), "MemTotal: %d kB", &kibibytes); err == nil {
		limit = kibibytes << 10
	}
	files := []string{"sys/fs/cgroup/memory.max", "sys/fs/cgroup/memory/memory.limit_in_bytes"}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		if group, ok := strings.CutPrefix(strings.TrimSpace(line), "0::"); ok {
			for group = path.Join("/", group); group != "/"; group = path.Dir(group) {
				files = append(files, path.Join("sys/fs/cgroup", group, "memory.max"))
			}
		}
	}
	for _, file := range files {
		if bytes, err := strconv.ParseInt(strings.TrimSpace(read(file)), 10, 64); err == nil {
			limit = min(limit, bytes)
		}
	}
	return limit
}

// Check refuses a need, in bytes, that is more than is available. What names the cause of the need,
// and remedy says how to lower it.
func Check(need int64, what, remedy string) error {
	return CheckWithin(Available(), need, what, remedy)
}

// CheckWithin is [Check] against a given amount.
func CheckWithin(have, need int64, what, remedy string) error {
	if need > have {
		return fault.Inputf("%s needs about %s of memory, and there is %s: %s, or give the fit more memory",
			what, size(need), size(have), remedy)
	}
	return nil
}

func size(bytes int64) string {
	if bytes < 10_000*Mebibyte {
		return fmt.Sprintf("%d MiB", bytes/Mebibyte)
	}
	return fmt.Sprintf("%d GiB", bytes/Mebibyte>>10)
}

// Mebibyte is 2²⁰ bytes.
const Mebibyte = 1 << 20

// StarBytes is the memory that a star takes while it is held, with its copies.
const StarBytes = 600

// Base is what a fit of any model needs: the program, the readers' buffers, a small sample of the
// stars, and those that it holds out.
func Base(testStars *int32) float64 {
	return 256*Mebibyte + StarBytes*float64(*cmp.Or(testStars, new(int32)))
}
