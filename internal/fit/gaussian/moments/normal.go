package moments

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Normal holds the normal equations of the observations, on the nodes of a mesh.
type Normal struct {
	Nodes lattice.Grid
	// Reach is how many nodes apart, along each axis, two nodes that share a cell can be.
	Reach [3]int
	// Values is b = Σ w d y φ, and Lengths is c = Σ w d² φ = B·1.
	Values, Lengths []float64

	// stencil holds B as [x][dx][y][dy][z][dz], each offset running from −Reach to Reach.
	stencil []float64
}

// Coupling is the element of B between a node and the node offset from it by no more than Reach.
func (n *Normal) Coupling(node, offset [3]int) float64 {
	index := 0
	for axis, reach := range n.Reach {
		index = (index*n.Nodes.Shape[axis]+node[axis])*(2*reach+1) + reach + offset[axis]
	}
	return n.stencil[index]
}

// Normal assembles the normal equations of quantity q, on a mesh whose cells each join that many of
// the summary's along every axis. Joining must divide the number of cells.
func (s *Summary) Normal(q star.Quantity, joining int) *Normal {
	mesh := s.Mesh
	var pairs, singles, lengths [3]axisMap
	normal := &Normal{}
	for axis, nodes := range s.nodes {
		parts := 1
		if axis < mesh.Dims {
			parts = joining
		}
		mesh.Cells[axis] /= parts
		pairs[axis] = pairMap(nodes, parts)
		singles[axis], lengths[axis] = singleMap(nodes, parts, nodes), singleMap(nodes, parts, 2*nodes-1)
		normal.Reach[axis] = nodes - 1
	}
	normal.Nodes = mesh.Nodes()
	ofWeight, ofValue := s.denseMoments(q)
	normal.Values = alongAxes(ofValue, mesh.Cells, singles)
	normal.Lengths = alongAxes(ofWeight, mesh.Cells, lengths)
	normal.stencil = alongAxes(ofWeight, mesh.Cells, pairs)
	return normal
}

// denseMoments lays the moments out as [x cell][x power][y cell][y power][z cell][z power].
func (s *Summary) denseMoments(q star.Quantity) (ofWeight, ofValue []float64) {
	cells, n := s.Mesh.Cells, s.nodes
	place := func(dst, src []float64, at, powers [3]int) {
		for i := range powers[0] {
			for j := range powers[1] {
				start := ((((at[0]*powers[0]+i)*cells[1]+at[1])*powers[1]+j)*cells[2] + at[2]) * powers[2]
				src = src[copy(dst[start:], src[:powers[2]]):]
			}
		}
	}
	ofWeight, ofValue = make([]float64, s.Mesh.Len()*s.weights), make([]float64, s.Mesh.Len()*s.values)
	s.EachCell(q, func(at [3]int, weights, values []float64) {
		place(ofWeight, weights, at, [3]int{2*n[0] - 1, 2*n[1] - 1, 2*n[2] - 1})
		place(ofValue, values, at, n)
	})
	return ofWeight, ofValue
}

// axisMap takes one cell's moments along one axis to its share of the entries of its nodes.
type axisMap struct {
	// block has a row for each moment and a column for each entry.
	block blas64.General
	// step is the number of entries of one node.
	step int
}

// singleMap gives Σ φᵢ for each node i of a cell of several parts, each with moments of that many powers.
func singleMap(nodes, parts, powers int) axisMap {
	m := axisMap{block: linalg.NewMatrix(parts*powers, nodes), step: 1}
	for i, weight := range lattice.Lagrange(nodes) {
		m.setColumn(i, parts, weight)
	}
	return m
}

// pairMap gives Σ φᵢφⱼ, as the entry of node i at the offset j−i.
func pairMap(nodes, parts int) axisMap {
	width := 2*nodes - 1
	m := axisMap{block: linalg.NewMatrix(parts*width, nodes*width), step: width}
	for i, first := range lattice.Lagrange(nodes) {
		for j, second := range lattice.Lagrange(nodes) {
			m.setColumn(i*width+nodes-1+j-i, parts, multiply(first, second))
		}
	}
	return m
}

// setColumn makes an entry the sum over the cell of a polynomial in the place u. In part p of the
// cell the moments are of a place t, with u = (p + t)/parts.
func (m axisMap) setColumn(column, parts int, polynomial []float64) {
	for part := range parts {
		u, inT := []float64{float64(part) / float64(parts), 1 / float64(parts)}, polynomial[len(polynomial)-1:]
		for power := len(polynomial) - 2; power >= 0; power-- {
			inT = multiply(inT, u)
			inT[0] += polynomial[power]
		}
		for power, coefficient := range inT {
			m.block.Data[(part*m.block.Rows/parts+power)*m.block.Stride+column] = coefficient
		}
	}
}

func multiply(p, q []float64) []float64 {
	product := make([]float64, len(p)+len(q)-1)
	for i, a := range p {
		for j, b := range q {
			product[i+j] += a * b
		}
	}
	return product
}

// alongAxes applies each axis's map to all its cells. A step consumes the slowest axis of the array
// and writes its result as the fastest, so three steps restore the order.
func alongAxes(src []float64, cells [3]int, maps [3]axisMap) []float64 {
	for axis, m := range maps {
		others := len(src) / (cells[axis] * m.block.Rows)
		entries := (cells[axis]-1)*m.step + m.block.Cols
		dst := make([]float64, others*entries)
		parallel.Blocks(parallel.Workers(), others, 256, func(_, from, to int) {
			for cell := range cells[axis] {
				moments := blas64.General{Rows: m.block.Rows, Cols: to - from, Stride: others, Data: src[cell*m.block.Rows*others+from:]}
				shares := blas64.General{Rows: to - from, Cols: m.block.Cols, Stride: entries, Data: dst[from*entries+cell*m.step:]}
				linalg.Serial.Gemm(blas.Trans, blas.NoTrans, 1, moments, m.block, 1, shares)
			}
		})
		src = dst
	}
	return src
}
