package protocol

import (
	"regexp"
	"strconv"
)

var shortOfMemory = regexp.MustCompile(`^the map might be sharper .* and there is (\d+) ([MG])iB`)

// MemoryThatLimited is for results from before the field memoryLimited, which say so only in a
// warning. It gives the bytes that were too few, rounded up, or 0 if the map was not cut.
func MemoryThatLimited(warnings []string) int64 {
	for _, warning := range warnings {
		if found := shortOfMemory.FindStringSubmatch(warning); found != nil {
			amount, _ := strconv.ParseInt(found[1], 10, 32) // too many digits give the largest
			return (amount + 1) << map[string]int{"M": 20, "G": 30}[found[2]]
		}
	}
	return 0
}
