package lanes

import (
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Entry is an element of a row of a [Sparse] matrix.
type Entry struct {
	Col   uint32
	Value float32
}

// Sparse is a matrix with few entries in each row. The zero value has no rows.
type Sparse struct {
	cols    int
	lengths []uint32
	// strips has the entries of each stripRows rows.
	strips [][]Entry
}

const stripRows = 1024

// AddRow appends a row.
func (s *Sparse) AddRow(entries []Entry) {
	if len(s.lengths)%stripRows == 0 {
		s.strips = append(s.strips, nil)
	}
	for _, entry := range entries {
		s.cols = max(s.cols, int(entry.Col)+1)
	}
	strip := &s.strips[len(s.strips)-1]
	s.lengths, *strip = append(s.lengths, uint32(len(entries))), append(*strip, entries...)
}

// Multiply sets dst to s·src, on all cores.
func (s *Sparse) Multiply(dst, src []Line) {
	require(len(dst) == len(s.lengths) && len(src) >= s.cols)
	parallel.Blocks(parallel.Workers(), len(dst), stripRows, func(_, from, to int) {
		best.multiplySparse(dst[from:to], src, s.lengths[from:to], slices.Clip(s.strips[from/stripRows]))
	})
}

func multiplySparsePlain(dst, src []Line, lengths []uint32, entries []Entry) {
	for i, length := range lengths {
		dst[i] = Line{}
		for _, entry := range entries[:length] {
			addScaled(&dst[i], entry.Value, &src[entry.Col])
		}
		entries = entries[length:]
	}
}
