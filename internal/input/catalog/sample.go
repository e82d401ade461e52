package catalog

import (
	"context"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// sampler reads a few rows of a catalog at a time. It keeps its first error.
type sampler struct {
	ctx   context.Context
	files files
	err   error
}

// A sample ends at whichever of these it reaches first.
const (
	sampleRows      = 1000
	sampleRowsTried = 200_000
	sampleFiles     = 16
)

// fewRows are enough for a check, and so not worth fetching another file for: a refit should fetch
// only the first file and those that changed.
const fewRows = 20

// each goes through the leading files until a pass has had enough, or a file has no use for one.
// It fetches no further file once isContent says so.
func (s *sampler) each(isContent func() bool, prepare func(table.Header) (p pass, ok bool)) {
	done := false
	for _, file := range s.files.leading(sampleFiles).list {
		if s.err != nil || done || !file.Local && isContent() {
			return
		}
		s.err = s.files.only(file).each(s.ctx, func(_ *source.File, h table.Header) (pass, error) {
			p, ok := prepare(h)
			if done = !ok; done {
				return pass{}, errEnough
			}
			return pass{p.selection, func(block *table.Block) error {
				err := p.use(block)
				done = err != nil
				return err
			}}, nil
		})
	}
}

// rows returns the first rows that have a number in each of the fields that bind selects.
// It fetches no further file once it has enough.
func (s *sampler) rows(p *plan, enough int, bind func(*binder) []field) (rows [][]float64) {
	tried := 0
	s.each(func() bool { return len(rows) >= enough }, func(h table.Header) (pass, bool) {
		b := p.binder(h)
		b.lenient = true
		fields := bind(b)
		return pass{b.selection, func(block *table.Block) error {
			if err := derive(b.steps, block); err != nil {
				return err
			}
			for row := 0; row < block.Rows && len(rows) < sampleRows; row++ {
				if values := valuesIn(block.Numbers(row), fields); values != nil {
					rows = append(rows, values)
				}
			}
			if tried += block.Rows; len(rows) == sampleRows || tried >= sampleRowsTried {
				return errEnough
			}
			return nil
		}}, b.err == nil
	})
	return rows
}

// valuesIn is nil if the row lacks one of them.
func valuesIn(row []float64, fields []field) []float64 {
	values := make([]float64, len(fields))
	for i := range fields {
		if values[i] = fields[i].in(row); math.IsNaN(values[i]) {
			return nil
		}
	}
	return values
}

// cell is a cell as text, and as a number or NaN.
type cell struct {
	text   string
	number float64
}

// cells returns the first cells of whole columns, by their names.
func (s *sampler) cells(names []string) map[string][]cell {
	cells, rows := map[string][]cell{}, 0
	s.each(func() bool { return rows >= fewRows }, func(h table.Header) (pass, bool) {
		selection, index, slots := table.Select(h), indexColumns(h), map[string]table.Slot{}
		for _, name := range names {
			c, ok := index.first(name)
			if !ok {
				return pass{}, false
			}
			slots[name] = table.Slot{Number: selection.Number(c.index, table.Lenient), Text: selection.Text(c.index)}
		}
		return pass{selection, func(block *table.Block) error {
			for row := 0; row < block.Rows; row, rows = row+1, rows+1 {
				if rows == sampleRows {
					return errEnough
				}
				for name, slot := range slots {
					cells[name] = append(cells[name], cell{string(block.Texts(row)[slot.Text]), block.Numbers(row)[slot.Number]})
				}
			}
			return nil
		}}, true
	})
	return cells
}

// bare selects a column's numbers as they stand.
func (b *binder) bare(names ...string) []field {
	fields := make([]field, len(names))
	for i, name := range names {
		if c, ok := b.find("a sample", name); ok {
			fields[i] = newField(name, c.selectNumber(b.selection, table.Lenient), distances)
		}
	}
	return fields
}

// quantile is the value of f below which the given share of the rows lie, or NaN without rows.
func quantile[Row any](rows []Row, share float64, f func(Row) float64) float64 {
	var values []float64
	for _, row := range rows {
		if v := f(row); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[min(int(share*float64(len(values))), len(values)-1)]
}

func median[Row any](rows []Row, f func(Row) float64) float64 { return quantile(rows, 0.5, f) }

// shareOf is the share of the rows that meet a condition, or NaN without rows.
func shareOf[Row any](rows []Row, meets func(Row) bool) float64 {
	count := 0.0
	for _, row := range rows {
		if meets(row) {
			count++
		}
	}
	return count / float64(len(rows))
}

func itself(value float64) float64 { return value }
