// Package moments reduces any number of observations to moments in the cells of a mesh, from which
// the fit for every kernel follows.
//
// A star's covariance with the field, averaged over its ray, is a smooth function of its position
// x. Interpolate it from the mesh's nodes with weights φ(x), and the stars enter the fit only through
//
//	B = Σ w d² φφᵀ    b = Σ w d y φ.
//
// Within a cell φ is a polynomial, so B and b follow from moments of the place in the cell. Moments
// add: threads, files and shards merge in any order, and memory does not depend on the stars' number.
package moments

import (
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// batch is how many samples a cell collects before it adds their moments. A batch is much smaller
// than the moments, so most stars touch little memory, and thinly filled cells stay small.
const batch = 16

// Summary holds the moments of the observations added to it.
type Summary struct {
	Mesh lattice.Mesh

	nodes           [3]int
	weights, values int // the number of moments of each kind in a cell

	mu      sync.Mutex
	totals  gp.Totals
	cells   [len(star.Quantities)][]cell // allocated on first use
	stripes [stripes]sync.Mutex
}

// Runs of cells share a lock in turn. Add sorts its samples by lock, because taking one for every
// star would make each wait for its own cache miss.
const stripes, stripeRun = 32, 8

type placed struct {
	cell *cell
	vecmath.Sample
}

var byStripe = sync.Pool{New: func() any { return new([stripes][]placed) }}

type cell struct {
	pending []vecmath.Sample
	moments []float64 // those of w d², then those of w d y; nil until a batch is full
}

// New returns an empty summary.
func New(mesh lattice.Mesh) *Summary {
	n := mesh.CellNodes()
	return &Summary{Mesh: mesh, nodes: n, weights: (2*n[0] - 1) * (2*n[1] - 1) * (2*n[2] - 1), values: n[0] * n[1] * n[2]}
}

// Totals sums the observations.
func (s *Summary) Totals() gp.Totals { return s.totals }

// Has reports whether any observation is of quantity q.
func (s *Summary) Has(q star.Quantity) bool { return s.cells[q] != nil }

// Add adds observations, which must lie in the mesh's box. Calls may overlap each other.
func (s *Summary) Add(observations []gp.Observation) {
	sorted, _ := byStripe.Get().(*[stripes][]placed)
	defer byStripe.Put(sorted)
	var cells [len(star.Quantities)][]cell
	for n := range observations {
		o := &observations[n]
		if cells[o.Quantity] == nil {
			cells[o.Quantity] = s.cellsOf(o.Quantity)
		}
		i, u := s.Mesh.LocateAlong(0, o.Position[0])
		j, v := s.Mesh.LocateAlong(1, o.Position[1])
		k, w := 0, 0.0
		if s.Mesh.Dims == 3 {
			k, w = s.Mesh.LocateAlong(2, o.Position[2])
		}
		index, d := (i*s.Mesh.Cells[1]+j)*s.Mesh.Cells[2]+k, o.Length()
		stripe := &sorted[index/stripeRun%stripes]
		*stripe = append(*stripe, placed{})
		p := &(*stripe)[len(*stripe)-1] // filled in place: a copy would stall on the stores just made
		p.cell, p.U[0], p.U[1], p.U[2] = &cells[o.Quantity][index], u, v, w
		p.Weight, p.Value = o.Weight*d*d, o.Weight*d*o.Value
	}
	for stripe, samples := range sorted {
		s.stripes[stripe].Lock()
		for i := range samples {
			s.push(samples[i].cell, samples[i].Sample)
		}
		s.stripes[stripe].Unlock()
		clear(samples) // the pool must not keep the cells alive
		sorted[stripe] = samples[:0]
	}
	totals := gp.Total(observations)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.totals.Add(totals)
}

func (s *Summary) cellsOf(q star.Quantity) []cell {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cells[q] == nil {
		s.cells[q] = make([]cell, s.Mesh.Len())
	}
	return s.cells[q]
}

func (s *Summary) push(c *cell, sample vecmath.Sample) {
	c.pending = append(c.pending, sample)
	// Few moments take less room than a batch would.
	if len(c.pending) == batch || len(c.pending)*10 > s.weights+s.values {
		s.addMoments(s.momentsOf(c), c.pending)
		c.pending = c.pending[:0]
	}
}

func (s *Summary) momentsOf(c *cell) []float64 {
	if c.moments == nil {
		c.moments = make([]float64, s.weights+s.values)
	}
	return c.moments
}

func (s *Summary) addMoments(moments []float64, samples []vecmath.Sample) {
	vecmath.AddMoments(moments[:s.weights], moments[s.weights:], s.nodes, samples)
}

// EachCell calls f for every cell that holds an observation of quantity q, with its moments of w d²
// and of w d y as [vecmath.AddMoments] lays them out. They are valid during the call.
func (s *Summary) EachCell(q star.Quantity, f func(at [3]int, ofWeight, ofValue []float64)) {
	moments, shape := make([]float64, s.weights+s.values), s.Mesh.Cells
	for i := range s.cells[q] {
		c := &s.cells[q][i]
		if c.empty() {
			continue
		}
		clear(moments[copy(moments, c.moments):])
		s.addMoments(moments, c.pending)
		f([3]int{i / (shape[1] * shape[2]), i / shape[2] % shape[1], i % shape[2]}, moments[:s.weights], moments[s.weights:])
	}
}

func (c *cell) empty() bool { return c.moments == nil && len(c.pending) == 0 }
