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
	files files
	err   error
}

// The sample ends at whichever of these it reaches first.
const (
	sampleRows      = 1000
	sampleRowsTried = 200_000
	sampleFiles     = 16
)

// rows returns the first rows that have a number in each of the named columns.
func (s *sampler) rows(ctx context.Context, names []string) [][]float64 {
	var rows [][]float64
	tried := 0
	first := files{list: s.files.list[:min(len(s.files.list), sampleFiles)], format: s.files.format}
	err := first.each(ctx, func(_ *source.File, h table.Header) (pass, error) {
		selection, index, slots := table.Select(h), indexColumns(h), make([]int, len(names))
		for i, name := range names {
			found := index.matches(name)
			if len(found) == 0 {
				return pass{selection, func(*table.Block) error { return errEnough }}, nil
			}
			slots[i] = selection.Number(found[0], table.Lenient)
		}
		return pass{selection, func(b *table.Block) error {
			for row := 0; row < b.Rows && len(rows) < sampleRows; row++ {
				if values := pick(b.Numbers(row), slots); !slices.ContainsFunc(values, isMissingMeasure) {
					rows = append(rows, values)
				}
			}
			if tried += b.Rows; len(rows) == sampleRows || tried >= sampleRowsTried {
				return errEnough
			}
			return nil
		}}, nil
	})
	if s.err == nil {
		s.err = err
	}
	return rows
}

func pick(numbers []float64, slots []int) []float64 {
	values := make([]float64, len(slots))
	for i, slot := range slots {
		values[i] = numbers[slot]
	}
	return values
}

// quantile is the value of f below which the given share of the rows lie, or NaN without rows.
func quantile(rows [][]float64, share float64, f func(row []float64) float64) float64 {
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
	return values[int(share*float64(len(values)))]
}
