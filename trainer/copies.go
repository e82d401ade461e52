package trainer

import (
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// copiesWarning looks for rows that come twice. A row and its copy have one key, so the sample of the
// lowest keys holds both or neither, side by side. Unlike a count of ids, this needs no id column.
func copiesWarning(split *tally.Split, segments []star.Segment) string {
	sample := slices.Concat(split.Test, split.Sample)
	sampled := int64(len(sample))
	copies := sampled - int64(len(slices.Compact(sample)))
	if copies == 0 {
		return ""
	}
	count := fmt.Sprint(copies)
	if sampled < split.Usable {
		count = fmt.Sprintf("about %.0f", float64(copies)*float64(split.Usable)/float64(sampled))
	}
	remedy := "remove the duplicates"
	if first, second, found := twinFiles(segments); found {
		remedy = fmt.Sprintf("see whether %s is a copy of %s, whose size it has", second, first)
	}
	return fmt.Sprintf("%s of %d stars repeat another row exactly, so they count twice and the error bars are too small: %s",
		count, split.Usable, remedy)
}

// twinFiles finds the two files that are most likely copies: the only two of a size, or two of one version.
func twinFiles(segments []star.Segment) (first, second string, found bool) {
	type file struct {
		name, version string
		size          int64
	}
	var files []file
	for _, s := range segments {
		if len(files) == 0 || files[len(files)-1].name != s.File {
			files = append(files, file{name: s.File, version: s.Version})
		}
		files[len(files)-1].size += s.Size
	}
	for _, trait := range []func(file) file{
		func(f file) file { return file{version: f.version, size: f.size} },
		func(f file) file { return file{size: f.size} },
	} {
		alike := map[file][]string{}
		for _, f := range files {
			alike[trait(f)] = append(alike[trait(f)], f.name)
		}
		for _, f := range files {
			if names := alike[trait(f)]; len(names) == 2 {
				return names[0], names[1], true
			}
		}
	}
	return "", "", false
}
