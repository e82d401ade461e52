package catalog

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Inspection is what a table holds, be it of stars or not.
type Inspection struct {
	// Description has the roles that were found, even if some are lacking.
	star.Description
	// Problem says why the table cannot be fitted as it is, if so.
	Problem string
	Files   int
	Rows    int64
	// Stars and Skipped count the rows that a fit would use and leave out, unless there is a problem.
	Stars   int64
	Skipped star.Skips
	// Totals has the columns in their order. Repeated names are made distinct.
	Totals []ColumnTotal

	atRowLimit int64
}

// ColumnTotal counts and sums the numbers in a column, in its own unit.
type ColumnTotal struct {
	table.Column
	// Numbers counts the cells that hold a number, and Texts those that hold something else.
	Numbers, Texts int64
	Sum            float64
}

// Inspect reads a table through. Roles that cannot be settled are not an error.
func Inspect(ctx context.Context, spec v1alpha1.Catalog, dir string) (*Inspection, error) {
	files, plan, err := open(ctx, spec, dir, forStars)
	if plan == nil {
		return nil, err
	}
	found := &Inspection{Description: plan.describe(), Files: len(files.list)}
	if err != nil {
		found.Problem = err.Error()
	}
	if err := files.each(ctx, found.pass); err != nil {
		return nil, err
	}
	if found.Problem == "" {
		if err := found.countStars(ctx, &Catalog{files: files, plan: plan, segmentSize: segmentSize}); fault.IsInput(err) {
			found.Problem = err.Error()
		} else if err != nil {
			return nil, err
		}
	}
	if found.atRowLimit > 0 {
		found.Warnings = append(found.Warnings, star.RowLimitWarning(found.atRowLimit))
	}
	return found, nil
}

// countStars reads the catalog as a fit would, and so meets the same faults.
func (n *Inspection) countStars(ctx context.Context, c *Catalog) error {
	var mu sync.Mutex
	allAtTheSun := true
	err := c.Scan(ctx, c.Segments(), parallel.Workers(), func(_ int, batch *star.Batch) error {
		mu.Lock()
		defer mu.Unlock()
		n.Stars += int64(len(batch.Stars))
		n.Skipped.Add(batch.Skipped)
		allAtTheSun = allAtTheSun && !slices.ContainsFunc(batch.Stars, func(s star.Star) bool { return s.Position != star.Vec{} || s.Density.Present })
		return nil
	})
	switch {
	case err != nil:
		n.Stars, n.Skipped = 0, star.Skips{}
		return err
	case n.Rows == 0:
		return fault.Inputf("the table is empty: it has no rows of stars")
	case n.Stars == 0:
		return fault.Inputf("none of the %d rows is usable (%s): check catalog.columns and catalog.cuts", n.Rows, star.DescribeSkips(n.Skipped.ByName()))
	case allAtTheSun:
		return fault.Inputf("every star is at the Sun, so none is behind any dust: check catalog.columns")
	}
	return nil
}

// pass adds a file to the totals. A column that earlier files lack is missing in them.
func (n *Inspection) pass(_ *source.File, h table.Header) (pass, error) {
	selection, totals, seen := table.Select(h), make([]int, len(h.Columns)), map[string]int{}
	for i, column := range h.Columns {
		selection.Number(i, table.Lenient)
		selection.Text(i)
		if seen[column.Name]++; seen[column.Name] > 1 {
			column.Name = fmt.Sprintf("%s (%d)", column.Name, seen[column.Name])
		}
		if totals[i] = slices.IndexFunc(n.Totals, func(t ColumnTotal) bool { return t.Name == column.Name }); totals[i] < 0 {
			totals[i], n.Totals = len(n.Totals), append(n.Totals, ColumnTotal{Column: column})
		}
	}
	return pass{selection, func(block *table.Block) error {
		n.Rows += int64(block.Rows)
		if block.AtRowLimit {
			n.atRowLimit++
		}
		for row := range block.Rows {
			texts := block.Texts(row)
			for i, value := range block.Numbers(row) {
				n.Totals[totals[i]].add(value, texts[i])
			}
		}
		return nil
	}}, nil
}

func (t *ColumnTotal) add(value float64, text []byte) {
	switch {
	case math.IsNaN(value) && !table.IsMissing(text):
		t.Texts++
	case value > hugeValue*1.01 && !math.IsInf(t.Sum+value, 0), !isMissing(value, fourNines): // masses in kg are huge
		t.Numbers++
		t.Sum += value
	}
}
