package iterative

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
)

// A cell's corners are numbered in binary, with the last axis as the lowest digit. In two dimensions
// only the first four exist.
const maxCorners = 8

// ternary reads a corner's digits in base three. The sum for two corners then tells, for each axis,
// whether none, one or both are at its far end, and the difference how they are offset.
var ternary = [maxCorners]int{0, 1, 3, 4, 9, 10, 12, 13}

// cornerNodes lists the nodes of a cell of a linear mesh.
func cornerNodes(mesh *lattice.Mesh, at [3]int) (nodes [maxCorners]int) {
	for corner := range 1 << mesh.Dims {
		for axis := range mesh.Dims {
			nodes[corner] = nodes[corner]*(mesh.Cells[axis]+1) + at[axis] + corner>>(mesh.Dims-1-axis)&1
		}
	}
	return nodes
}

// eachCorner calls f with the nodes from which the value at p is interpolated, and their weights.
func eachCorner(mesh *lattice.Mesh, p star.Vec, f func(node int, weight float64)) {
	at, u := mesh.Locate(p)
	nodes := cornerNodes(mesh, at)
	for corner, node := range nodes[:1<<mesh.Dims] {
		weight := 1.0
		for axis := range mesh.Dims {
			weight *= [2]float64{1 - u[axis], u[axis]}[corner>>(mesh.Dims-1-axis)&1]
		}
		f(node, weight)
	}
}

// cell is one cell's share of the normal equations, between its corners.
type cell struct {
	at    [3]int
	nodes []int
	// coupling is B, and lengths is c = B·1.
	coupling [maxCorners][maxCorners]float64
	lengths  [maxCorners]float64
	// values is b.
	values [maxCorners]float64
}

// eachCell calls f for the cells that hold observations of quantity q.
func eachCell(s *moments.Summary, q star.Quantity, f func(*cell)) {
	var c cell
	var nodes [maxCorners]int
	c.nodes = nodes[:1<<s.Mesh.Dims]
	s.EachCell(q, func(at [3]int, ofWeight, ofValue []float64) {
		c.at, nodes = at, cornerNodes(&s.Mesh, at)
		toBernstein(ofWeight, 3)
		toBernstein(ofValue, 2)
		copy(c.values[:], ofValue)
		for i := range c.nodes {
			c.lengths[i] = 0
			for j := range c.nodes {
				c.coupling[i][j] = ofWeight[ternary[i]+ternary[j]]
				c.lengths[i] += c.coupling[i][j]
			}
		}
		f(&c)
	})
}

// toBernstein turns, along every axis, the moments of uᵏ for k < n into those of uᵏ(1−u)ⁿ⁻¹⁻ᵏ.
func toBernstein(moments []float64, n int) {
	for stride := 1; stride < len(moments); stride *= n {
		for start := 0; start < len(moments); start += n * stride {
			for left := n - 1; left > 0; left-- {
				for i := start; i < start+left*stride; i++ {
					moments[i] -= moments[i+stride]
				}
			}
		}
	}
}

// eachRoot calls f with vectors whose outer products sum to the cell's coupling, of which a cell with
// few stars has few. It is Cholesky's method with pivoting, and spoils the coupling.
func (c *cell) eachRoot(f func(root *[maxCorners]float64)) {
	negligible := 0.0
	for range c.nodes {
		pivot := 0
		for i := range c.nodes {
			if c.coupling[i][i] > c.coupling[pivot][pivot] {
				pivot = i
			}
		}
		root := c.coupling[pivot]
		if negligible = max(negligible, 1e-12*root[pivot]); root[pivot] <= negligible {
			return
		}
		scale := 1 / math.Sqrt(root[pivot])
		for i := range c.nodes {
			root[i] *= scale
		}
		for i := range c.nodes {
			for j := range c.nodes {
				c.coupling[i][j] -= root[i] * root[j]
			}
		}
		f(&root)
	}
}
