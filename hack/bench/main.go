// Command bench times dustmap beside the programs that its speed is judged against, and prints the
// ratios. `make bench` runs all but the long comparisons, and `make bench ONLY=blas` those named.
//
// A comparison is a file that registers a function in [comparisons].
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// comparison measures, and reports each result as soon as it has it.
type comparison func(ctx context.Context, report func(result)) error

var (
	comparisons = map[string]comparison{}
	// long marks the comparisons that run only when they are named.
	long = map[string]bool{}
)

// result is one line of the table.
type result struct {
	work         string
	ours, theirs string  // each with its unit
	ratio        float64 // above 1 where ours is better
	target       float64 // the least ratio that will do
}

func main() {
	log.SetFlags(0)
	all := slices.Sorted(maps.Keys(comparisons))
	names := os.Args[1:]
	if len(names) == 0 {
		names = slices.DeleteFunc(slices.Clone(all), func(name string) bool { return long[name] })
	}
	for _, name := range names {
		if comparisons[name] == nil {
			log.Fatalf("no comparison is named %q; choose among %v", name, all)
		}
	}
	fmt.Printf("%s, %d threads, %v\n\n", cpuName(), parallel.Workers(), simd.Best())
	fmt.Printf(layout, "Work", "Ours", "Theirs", "Ratio", "Target")
	for _, name := range names {
		if err := comparisons[name](context.Background(), printResult); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
}

const layout = "%-44s %14s %14s %7s  %s\n"

func printResult(r result) {
	verdict := "MISSED"
	if r.ratio >= r.target {
		verdict = "met"
	}
	fmt.Printf(layout, r.work, r.ours, r.theirs, fmt.Sprintf("%.2f", r.ratio), fmt.Sprintf("%g %s", r.target, verdict))
}

// cpuName includes the family and model, since virtual machines give vague names.
func cpuName() string {
	info, err := os.ReadFile("/proc/cpuinfo")
	match := regexp.MustCompile(`cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)`).FindSubmatch(info)
	if err != nil || match == nil {
		return runtime.GOARCH
	}
	return fmt.Sprintf("%s (family %s, model %s)", match[3], match[1], match[2])
}
