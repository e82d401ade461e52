package catalog

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// step fills a spare number of a row from its other cells. Steps serve the rare tables that need
// more than a factor, and cost the others nothing.
type step func(numbers []float64, texts [][]byte) error

func derive(steps []step, block *table.Block) error {
	for row := 0; len(steps) > 0 && row < block.Rows; row++ {
		for _, step := range steps {
			if err := step(block.Numbers(row), block.Texts(row)); err != nil {
				return rowError{row, err}
			}
		}
	}
	return nil
}

// derived returns a field like f that holds what compute makes of f's value.
func (b *binder) derived(f field, compute func(value float64, numbers []float64, texts [][]byte) (float64, error)) field {
	result := f
	result.slot, result.scale, result.nines, result.magnitude = b.selection.Spare(), 1, math.Inf(-1), false
	b.steps = append(b.steps, func(numbers []float64, texts [][]byte) (err error) {
		if numbers[result.slot] = f.in(numbers); !math.IsNaN(numbers[result.slot]) {
			numbers[result.slot], err = compute(numbers[result.slot], numbers, texts)
		}
		return err
	})
	return result
}

// unless has a field missing in the rows that meet a condition.
func (b *binder) unless(f field, missing func(value float64, texts [][]byte) bool) field {
	return b.derived(f, func(value float64, _ []float64, texts [][]byte) (float64, error) {
		if missing(value, texts) {
			return math.NaN(), nil
		}
		return value, nil
	})
}

func (b *binder) without(f field, placeholder float64) field {
	return b.unless(f, func(value float64, _ [][]byte) bool { return float32(value) == float32(placeholder) })
}

const limitSigns = "<>≤≥"

// withoutLimits drops the values that a column marks as upper or lower limits: by a sign, or else
// by true if marking limits is all that the column does.
func (b *binder) withoutLimits(f field, flags column) field {
	flag, truths := b.selection.Text(flags.index), []string{"1", "T", "true", "True"}
	if flags.Name == b.limitFlag {
		truths = nil
	}
	return b.unless(f, func(_ float64, texts [][]byte) bool {
		return bytes.ContainsAny(texts[flag], limitSigns) || slices.Contains(truths, string(texts[flag]))
	})
}

// shareOf makes an absolute error from one that is relative to a value.
func (b *binder) shareOf(value, share field, factor float64) field {
	return b.derived(share, func(share float64, numbers []float64, _ [][]byte) (float64, error) {
		return factor * share * value.in(numbers), nil
	})
}

// scaled takes a field from its column's unit to the one that stars use.
func (b *binder) scaled(of role, f field) field {
	switch s := f.declared; {
	case f.units != nil:
		return b.scaledByRow(of, f)
	case s.logBase != 0:
		return b.derived(f, func(value float64, _ []float64, _ [][]byte) (float64, error) { return s.apply(value), nil })
	}
	f.scale = f.declared.factor
	return f
}

func (b *binder) scaledByRow(of role, f field) field {
	text, lenient := b.selection.Text(f.units.index), b.lenient
	var known sync.Map // of scales, by unit
	return b.derived(f, func(value float64, _ []float64, texts [][]byte) (float64, error) {
		cell := string(texts[text])
		if s, ok := known.Load(cell); ok {
			return s.(scale).apply(value), nil
		}
		s, err := parseScale(of.quantity(), cell)
		switch {
		case err == nil:
			known.Store(cell, s)
			return s.apply(value), nil
		case lenient:
			return math.NaN(), nil
		}
		return 0, fmt.Errorf("column %q gives the unit of %q as %.40q, %w; correct it", f.units.Name, f.name, cell, err)
	})
}
