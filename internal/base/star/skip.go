package star

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// SkipReason is why a row is left out of a fit.
type SkipReason int

// The reasons to skip a row. Stored counts are in this order, so new reasons go last.
const (
	SkipCut SkipReason = iota
	SkipNoPosition
	SkipNoDistance
	SkipNoMeasurement
	SkipNoError
	SkipOutsideGrid
	skipReasons
)

var skipNames = [skipReasons]string{"cut", "noPosition", "noDistance", "noMeasurement", "noError", "outsideGrid"}

// String is the reason's name in results.
func (r SkipReason) String() string { return skipNames[r] }

// Skips counts rows by [SkipReason].
type Skips [skipReasons]int64

// Add adds the counts of other to s.
func (s *Skips) Add(other Skips) {
	for reason, n := range other {
		s[reason] += n
	}
}

// Total is the number of rows skipped.
func (s Skips) Total() int64 {
	var total int64
	for _, n := range s {
		total += n
	}
	return total
}

// ByName returns the counts that are not zero, or nil if there are none.
func (s Skips) ByName() map[string]int64 {
	if s.Total() == 0 {
		return nil
	}
	named := map[string]int64{}
	for reason, n := range s {
		if n > 0 {
			named[SkipReason(reason).String()] = n
		}
	}
	return named
}

// DescribeSkips lists the counts of [Skips.ByName] for people to read.
func DescribeSkips(named map[string]int64) string {
	var parts []string
	for _, reason := range slices.Sorted(maps.Keys(named)) {
		parts = append(parts, fmt.Sprintf("%s: %d", reason, named[reason]))
	}
	return strings.Join(parts, ", ")
}
