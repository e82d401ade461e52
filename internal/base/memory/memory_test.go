package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestAvailableIsTheTightestLimit(t *testing.T) {
	const machine = "MemTotal:       4000 kB\nMemFree: 1 kB\n"
	for want, files := range map[int64]map[string]string{
		math.MaxInt64: {},
		4_096_000:     {"proc/meminfo": machine, "sys/fs/cgroup/memory.max": "max\n"},
		1000:          {"proc/meminfo": machine, "sys/fs/cgroup/memory.max": "1000\n"},
		2000:          {"proc/meminfo": machine, "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n"},
		3000: {
			"proc/meminfo": machine, "proc/self/cgroup": "0::/jobs/one\n",
			"sys/fs/cgroup/jobs/memory.max": "3000\n", "sys/fs/cgroup/jobs/one/memory.max": "max\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := available(root); got != want {
			t.Errorf("with %v: got %d, want %d", files, got, want)
		}
	}
}
