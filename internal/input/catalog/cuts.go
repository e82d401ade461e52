package catalog

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// cut keeps the rows in which a field is within bounds, which are inclusive.
type cut struct {
	field
	min, max float64
}

// anyNumbers are those of a column of which nothing is known.
var anyNumbers = &kind{nines: threeNines}

func (b *binder) bindCuts() (cuts []cut) {
	for _, spec := range b.spec.Cuts {
		c, ok := b.find("a cut", string(spec.Column))
		if ok && spec.HasBounds() {
			cuts = append(cuts, boundsOn(newField(c.Name, c.selectNumber(b.selection, table.Plain), anyNumbers), spec))
		}
		if ok && (spec.Equals != nil || spec.NotEquals != nil) {
			cuts = append(cuts, b.textCut(spec))
		}
	}
	return cuts
}

func boundsOn(f field, spec v1alpha1.Cut) cut {
	c := cut{f, math.Inf(-1), math.Inf(1)}
	if spec.Min != nil {
		c.min = *spec.Min
	}
	if spec.Max != nil {
		c.max = *spec.Max
	}
	if spec.Above != nil {
		c.min = max(c.min, math.Nextafter(*spec.Above, math.Inf(1)))
	}
	if spec.Below != nil {
		c.max = min(c.max, math.Nextafter(*spec.Below, math.Inf(-1)))
	}
	return c
}

// textCut cuts on a spare number, which is 1 in the rows whose text passes.
func (b *binder) textCut(spec v1alpha1.Cut) cut {
	text, passes := b.text("a cut", string(spec.Column)), b.selection.Spare()
	wanted, unwanted := newTextSet(spec.Equals), newTextSet(spec.NotEquals)
	b.steps = append(b.steps, func(numbers []float64, texts [][]byte) error {
		numbers[passes] = 0
		if (spec.Equals == nil || wanted.has(texts[text])) && !unwanted.has(texts[text]) {
			numbers[passes] = 1
		}
		return nil
	})
	return cut{newField("", passes, anyNumbers), 1, 1}
}

// textSet holds texts, and the numbers that some of them are, so that 1 is also 1.0.
type textSet struct {
	texts   map[string]bool
	numbers []float64
}

// largestExact is where a float64 stops telling whole numbers, such as ids, apart.
const largestExact = 1 << 53

func newTextSet(texts *v1alpha1.Texts) textSet {
	s := textSet{texts: map[string]bool{}}
	if texts == nil {
		return s
	}
	for _, text := range *texts {
		s.texts[strings.TrimSpace(text)] = true
		if value, ok := table.ParseNumber([]byte(text), false); ok && math.Abs(value) < largestExact {
			s.numbers = append(s.numbers, value)
		}
	}
	return s
}

func (s textSet) has(cell []byte) bool {
	if cell = bytes.TrimSpace(cell); s.texts[string(cell)] {
		return true
	}
	if len(s.numbers) == 0 {
		return false
	}
	value, ok := table.ParseNumber(cell, false)
	return ok && slices.Contains(s.numbers, value)
}
