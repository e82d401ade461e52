package sightline

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Observation is an extinction, and the inverse of its noise variance.
type Observation struct {
	Beam
	Distance, Value, Weight float64
}

// Summary is all that a fit needs of any number of observations. Summaries add up, in any order.
//
// A cell is the space between four rays in one shell. With φ the weights of a star's eight nodes and
// y its value, the stars of a cell enter only through Σ w (φ, y)(φ, y)ᵀ. A cell of few stars keeps
// the stars, which take less room.
type Summary struct {
	mesh *Mesh

	mu       sync.Mutex
	count    int64
	logNoise float64
	crowded  map[uint64]*products
	loose    []sample
	// tidy counts the loose stars after they were last sorted.
	tidy int
}

const (
	nodes = 8
	// mostLoose stars are no more work for a solver than the rows of a crowded cell.
	mostLoose = nodes
)

// products is the upper triangle of a cell's sum, row by row.
type products [(nodes + 1) * (nodes + 2) / 2]float64

// sample is a star in a cell. Root is √w.
type sample struct {
	cell                       uint64
	u, v, through, root, value float32
}

const shellBits = 24

// NewSummary returns an empty summary.
func NewSummary(mesh *Mesh) *Summary { return &Summary{mesh: mesh, crowded: map[uint64]*products{}} }

// Count is the number of observations.
func (s *Summary) Count() int64 { return s.count }

// Add takes in observations. Calls may overlap.
func (s *Summary) Add(observations []Observation) {
	samples, logNoise := make([]sample, len(observations)), 0.0
	for i, o := range observations {
		shell, through := s.mesh.Shell(o.Distance)
		samples[i] = sample{uint64(o.corner)<<shellBits | uint64(shell), o.u, o.v, through, float32(math.Sqrt(o.Weight)), float32(o.Value)}
		logNoise += math.Log(2 * math.Pi / o.Weight)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.count, s.logNoise = s.count+int64(len(samples)), s.logNoise+logNoise
	s.take(samples)
}

// Merge adds a summary on the same mesh, and leaves it unusable.
func (s *Summary) Merge(other *Summary) {
	s.count, s.logNoise = s.count+other.count, s.logNoise+other.logNoise
	for cell, sum := range other.crowded {
		if own := s.crowded[cell]; own != nil {
			floats.Add(own[:], sum[:])
		} else {
			s.crowded[cell] = sum
		}
	}
	s.take(other.loose)
}

func (s *Summary) take(samples []sample) {
	const worthSorting = 1 << 16
	if s.loose = append(s.loose, samples...); len(s.loose) > max(2*s.tidy, s.mesh.Len(), worthSorting) {
		s.fold()
	}
}

// fold sorts the loose stars, and adds those of crowded cells to their sums.
func (s *Summary) fold() {
	slices.SortFunc(s.loose, func(a, b sample) int {
		if a.cell != b.cell {
			return cmp.Compare(a.cell, b.cell)
		}
		return cmp.Or(cmp.Compare(a.through, b.through), cmp.Compare(a.u, b.u), cmp.Compare(a.value, b.value), cmp.Compare(a.root, b.root))
	})
	kept := s.loose[:0]
	for rest := s.loose; len(rest) > 0; {
		cell, n := rest[0].cell, 1
		for n < len(rest) && rest[n].cell == cell {
			n++
		}
		sum := s.crowded[cell]
		if sum == nil && n > mostLoose {
			sum = new(products)
			s.crowded[cell] = sum
		}
		if sum == nil {
			kept = append(kept, rest[:n]...)
		} else {
			sum.add(rest[:n])
		}
		rest = rest[n:]
	}
	s.loose, s.tidy = kept, len(kept)
}

func (p *products) add(samples []sample) {
	for _, s := range samples {
		row, rest := s.row(), p[:]
		for i, a := range row {
			for j, b := range row[i:] {
				rest[j] += a * b
			}
			rest = rest[len(row)-i:]
		}
	}
}

// row is √w (φ, y).
func (s *sample) row() (row [nodes + 1]float64) {
	root, through := float64(s.root), float64(s.through)
	for k, weight := range (Beam{u: s.u, v: s.v}).weights() {
		row[2*k], row[2*k+1] = root*float64(weight)*(1-through), root*float64(weight)*through
	}
	row[nodes] = root * float64(s.value)
	return row
}
