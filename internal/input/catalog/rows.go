package catalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Rows is a table that is read in order and whole, for adding columns to it. It needs only positions.
type Rows struct {
	files   files
	plan    *plan
	columns []string
}

// RowBatch is a run of rows. Its slices are parallel, and last until the visitor returns.
type RowBatch struct {
	// Cells has the text of each row, in the order of [Rows.Columns]. Cells of text formats are as
	// written, less quotes and padding; binary numbers have the fewest digits that keep their value.
	Cells [][][]byte
	// Positions are in pc, and zero where HasPosition is false.
	Positions   []star.Vec
	HasPosition []bool
	// DistanceErrors are in pc, and zero where they are unknown.
	DistanceErrors []float64

	cells [][]byte // behind Cells
}

// OpenRows finds the columns of a table's positions. It ignores the spec's cuts.
func OpenRows(ctx context.Context, spec v1alpha1.Catalog, dir string) (*Rows, error) {
	return newRows(open(ctx, spec, dir, forPositions))
}

// OpenSightLines is [OpenRows], except that the rows of a table without distances are [Distant].
func OpenSightLines(ctx context.Context, spec v1alpha1.Catalog, dir string) (*Rows, error) {
	return newRows(open(ctx, spec, dir, forSightLines))
}

// RowsOf is [OpenRows], or else [OpenSightLines], for a file at hand. It opens nothing else, whatever
// the spec's URL.
func RowsOf(ctx context.Context, file *source.File, spec v1alpha1.Catalog, sightLines bool) (*Rows, error) {
	need := forPositions
	if sightLines {
		need = forSightLines
	}
	return newRows(newFiles(spec, file).settle(ctx, spec, need))
}

func newRows(files files, plan *plan, err error) (*Rows, error) {
	if err != nil {
		return nil, err
	}
	return &Rows{files: files, plan: plan, columns: plan.header.Names()}, nil
}

// Columns names the columns of the first file. Later files must have them too, in any order.
func (r *Rows) Columns() []string { return r.columns }

// Describe says where the positions come from.
func (r *Rows) Describe() star.Description { return r.plan.describe() }

// Each hands all rows to visit, in order. It stops at the first error.
func (r *Rows) Each(ctx context.Context, visit func(*RowBatch) error) error {
	var batch RowBatch
	return r.files.each(ctx, func(file *source.File, h table.Header) (pass, error) {
		converter, err := r.plan.bindFile(ctx, r.files, file, h)
		if err != nil {
			return pass{}, err
		}
		order, err := indexColumns(h).order(r.columns)
		if err != nil {
			return pass{}, fault.Inputf("%s: %w", file.Name, err)
		}
		for i, column := range order {
			order[i] = converter.selection.Text(column)
		}
		return pass{converter.selection, func(block *table.Block) error {
			if err := converter.rows(block, order, &batch); err != nil {
				return err
			}
			return visit(&batch)
		}}, nil
	})
}

// order finds each of the named columns. Names may repeat if they are the table's own, in its order.
func (c columns) order(names []string) ([]int, error) {
	same := slices.Equal(c.Names(), names)
	order := make([]int, len(names))
	for i, name := range names {
		if order[i] = i; same {
			continue
		}
		found, err := c.find(name)
		if err != nil {
			return nil, fmt.Errorf("the columns differ from those of the first file: %w", err)
		}
		if order[i] = found.index; slices.Contains(order[:i], order[i]) {
			return nil, fmt.Errorf("the columns differ from those of the first file, which has %q twice", name)
		}
	}
	return order, nil
}

// rows fills a batch. order has the index of each of its columns among the texts of a row.
func (c *converter) rows(block *table.Block, order []int, batch *RowBatch) error {
	*batch = RowBatch{
		Cells: batch.Cells[:0], Positions: batch.Positions[:0], HasPosition: batch.HasPosition[:0], DistanceErrors: batch.DistanceErrors[:0],
		cells: slices.Grow(batch.cells[:0], block.Rows*len(order)),
	}
	if err := derive(c.steps, block); err != nil {
		return err
	}
	for row := range block.Rows {
		var s star.Star
		reason, err := c.place(&s, block.Numbers(row))
		if err != nil {
			return rowError{row, err}
		}
		if reason != kept {
			s.Position = star.Vec{}
		}
		texts := block.Texts(row)
		for _, text := range order {
			batch.cells = append(batch.cells, texts[text])
		}
		batch.Cells = append(batch.Cells, batch.cells[row*len(order):len(batch.cells):len(batch.cells)])
		batch.DistanceErrors = append(batch.DistanceErrors, s.DistanceError)
		batch.Positions = append(batch.Positions, s.Position)
		batch.HasPosition = append(batch.HasPosition, reason == kept)
	}
	return nil
}
