// Package catalog turns tables into stars. It finds which column fills each role, converts units
// and coordinates, and reads the files of a catalog in parallel.
package catalog

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// A large file is split into about splitInto segments, within these bounds on their size.
const (
	splitInto       = 8
	smallestSegment = 16 << 20
	largestSegment  = 64 << 20
)

// wholeFileExtensions mark files that can be read only from their start.
var wholeFileExtensions = []string{".gz", ".zst", ".zstd", ".vot", ".votable", ".xml"}

// Catalog is a table of stars, in one file or many. It implements [star.Source].
type Catalog struct {
	files files
	plan  *plan
	// segmentSize is the size of all but the last segment of a file.
	segmentSize func(*source.File) int64
}

// Open lists the files of a catalog, and settles the roles of its columns from the first rows.
// Relative paths start at dir.
func Open(ctx context.Context, spec v1alpha1.Catalog, dir string) (*Catalog, error) {
	files, plan, err := open(ctx, spec, dir, forStars)
	if err != nil {
		return nil, err
	}
	return &Catalog{files: files, plan: plan, segmentSize: segmentSize}, nil
}

// Describe implements [star.Source].
func (c *Catalog) Describe() star.Description { return c.plan.describe() }

// segmentSize depends on a file's name and size alone, so that listing segments reads nothing. Where
// the content then turns out not to allow a split, the first segment holds all the rows.
func segmentSize(file *source.File) int64 {
	if slices.Contains(wholeFileExtensions, strings.ToLower(path.Ext(file.Name))) {
		return max(file.Size(), 1)
	}
	return min(max((file.Size()+splitInto-1)/splitInto, smallestSegment), largestSegment)
}

func (c *Catalog) part(file *source.File, index int) table.Part {
	size := c.segmentSize(file)
	return table.Part{From: int64(index) * size, To: min(int64(index+1)*size, file.Size())}
}

// Segments implements [star.Source].
func (c *Catalog) Segments() []star.Segment {
	var segments []star.Segment
	for _, file := range c.files.list {
		for index := 0; index == 0 || c.part(file, index).From < file.Size(); index++ {
			part := c.part(file, index)
			segments = append(segments, star.Segment{File: file.Name, Version: file.Version, Index: index, Size: part.To - part.From})
		}
	}
	return segments
}

// locate finds the bytes that a segment stands for.
func (c *Catalog) locate(segment star.Segment) (*source.File, table.Part, error) {
	i, found := slices.BinarySearchFunc(c.files.list, segment.File, func(f *source.File, name string) int { return cmp.Compare(f.Name, name) })
	if !found || c.files.list[i].Version != segment.Version {
		return nil, table.Part{}, fmt.Errorf("%s changed or went away since the catalog was divided; run again", segment.File)
	}
	return c.files.list[i], c.part(c.files.list[i], segment.Index), nil
}
