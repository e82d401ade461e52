package budget

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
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

func TestTheLargestGridIsRefusedWithItsNeed(t *testing.T) {
	spec := v1alpha1.DustMapSpec{Grid: v1alpha1.Grid{Points: []int32{4096, 4096, 4096}}, Training: v1alpha1.Training{Solver: v1alpha1.SolverDirect}}
	if Available() == math.MaxInt64 {
		t.Skip("this system does not tell its memory")
	}
	if err := Check(Least(spec), "this grid", "shrink it"); !fault.IsInput(err) || !strings.Contains(err.Error(), "GiB of memory") {
		t.Errorf("got %v", err)
	}
}
