package sightline

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Data is a summary as independent measurements of unit noise: for extinctions E at the nodes, the
// stars' misfit Σ w (y − φᵀE)² is |Values − Reads·E|² + Leftover.
type Data struct {
	Reads  *lanes.Rows
	Values []float32
	// Keys tell the rows apart, and do not depend on the order of the stars.
	Keys     []uint64
	Leftover float64
	// LogNoise is Σ log(2π/w).
	LogNoise float64
}

// Data returns the summary's rows: a loose star's own, and those of a crowded cell's Cholesky factor.
func (s *Summary) Data() *Data {
	s.fold()
	most := len(s.loose) + nodes*len(s.crowded)
	b := dataBuilder{
		Data: Data{Values: make([]float32, 0, most), Keys: make([]uint64, 0, most), LogNoise: s.logNoise}, mesh: s.mesh,
		lengths: make([]uint32, 0, most), entries: make([]lanes.Entry, 0, nodes*len(s.loose)+nodes*(nodes+1)/2*len(s.crowded)),
	}
	loose := s.loose
	for _, cell := range append(slices.Sorted(maps.Keys(s.crowded)), math.MaxUint64) {
		for ; len(loose) > 0 && loose[0].cell < cell; loose = loose[1:] {
			row := loose[0].row()
			b.add(loose[0].cell, row[:])
		}
		if sum := s.crowded[cell]; sum != nil {
			b.Leftover += sum.factorise(func(row []float64) { b.add(cell, row) })
		}
	}
	data := b.Data
	data.Reads = lanes.NewRows(s.mesh.Len(), b.lengths, b.entries)
	return &data
}

type dataBuilder struct {
	Data

	mesh    *Mesh
	lengths []uint32
	entries []lanes.Entry
	// inCell counts the rows of the cell so far.
	cell, inCell uint64
}

// add appends a row that is given by its end: the weights of the cell's last nodes, and the value.
func (b *dataBuilder) add(cell uint64, row []float64) {
	if b.inCell++; cell != b.cell {
		b.cell, b.inCell = cell, 1
	}
	shell, before := int(cell&(1<<shellBits-1)), len(b.entries)
	stencil, first := b.mesh.between(Beam{corner: int(cell >> shellBits)}, shell-1, 0), nodes+1-len(row)
	for k := first; k < nodes; k++ {
		if atSun := shell == 0 && k%2 == 0; !atSun {
			b.entries = append(b.entries, lanes.Entry{Col: stencil[k].Col, Value: float32(row[k-first])})
		}
	}
	b.lengths = append(b.lengths, uint32(len(b.entries)-before))
	b.Values, b.Keys = append(b.Values, float32(row[len(row)-1])), append(b.Keys, star.Mix(cell)+b.inCell)
}

// factorise yields the rows of the upper Cholesky factor from their diagonal on, but for the last, whose
// square it returns. Stars on one line leave fewer than eight.
func (p products) factorise(yield func(row []float64)) (leftover float64) {
	const negligible = 1e-10
	var trace float64
	for size, rest := nodes+1, p[:]; size > 1; size, rest = size-1, rest[size:] {
		trace += rest[0]
	}
	for size, rest := nodes+1, p[:]; size > 1; size, rest = size-1, rest[size:] {
		row, below := rest[:size], rest[size:]
		if row[0] <= negligible*trace {
			continue
		}
		floats.Scale(1/math.Sqrt(row[0]), row)
		for i := 1; i < size; i++ {
			floats.AddScaled(below[:size-i], -row[i], row[i:])
			below = below[size-i:]
		}
		yield(row)
	}
	return max(p[len(p)-1], 0)
}
