package lattice

import "github.com/dustmap-operator/dustmap/internal/base/star"

// Order is the number of nodes, along each axis, from which a cell is interpolated.
type Order int

// The orders of interpolation.
const (
	Linear Order = 2
	Cubic  Order = 4
)

// Lagrange returns the weight of each of a cell's nodes along one axis, as the coefficients of a
// polynomial in the place u within the cell, lowest power first. The cell spans u from 0 to 1.
func Lagrange(nodes int) [][]float64 { return lagrange[nodes] }

var lagrange = [Cubic + 1][][]float64{
	1:      {{1}},
	Linear: {{1, -1}, {0, 1}},
	Cubic: { // nodes at u = −1, 0, 1, 2
		{0, -1.0 / 3, 0.5, -1.0 / 6},
		{1, -0.5, -1, 0.5},
		{0, 1, 0.5, -0.5},
		{0, -1.0 / 6, 0, 1.0 / 6},
	},
}

// Mesh divides a box into equal cells, in each of which a function is a polynomial through the
// nodes around it. Cubic nodes reach one cell beyond the box.
type Mesh struct {
	Box
	Cells [3]int
	Order Order
}

// Mesh divides each of the grid's cells into parts along every axis.
func (g Grid) Mesh(parts int, order Order) Mesh {
	mesh := Mesh{Box: g.Box, Cells: [3]int{1, 1, 1}, Order: order}
	for axis := range g.Dims {
		mesh.Cells[axis] = parts * (g.Shape[axis] - 1)
	}
	return mesh
}

// Len is the number of cells.
func (m *Mesh) Len() int { return m.Cells[0] * m.Cells[1] * m.Cells[2] }

// CellNodes is the number of nodes that one cell has along each axis.
func (m *Mesh) CellNodes() [3]int {
	nodes := [3]int{1, 1, 1}
	for axis := range m.Dims {
		nodes[axis] = int(m.Order)
	}
	return nodes
}

// Nodes is the grid of all nodes. The first node of the cell (i, j, k) is the point (i, j, k).
func (m *Mesh) Nodes() Grid {
	nodes, margin := NewGrid(m.Box), int(m.Order)/2-1
	for axis := range m.Dims {
		reach := float64(margin) * m.Size()[axis] / float64(m.Cells[axis])
		nodes.Min[axis] -= reach
		nodes.Max[axis] += reach
		nodes.Shape[axis] = m.Cells[axis] + 1 + 2*margin
	}
	return nodes
}

// Locate returns the cell that holds p, which must be in the box, and p's place in that cell.
func (m *Mesh) Locate(p star.Vec) (cell [3]int, u [3]float64) {
	for axis := range m.Dims {
		cell[axis], u[axis] = m.LocateAlong(axis, p[axis])
	}
	return cell, u
}

// LocateAlong is [Mesh.Locate] for one of the box's axes. It spares an inner loop the copying of arrays.
func (m *Mesh) LocateAlong(axis int, x float64) (cell int, u float64) {
	t := (x - m.Min[axis]) / (m.Max[axis] - m.Min[axis]) * float64(m.Cells[axis])
	cell = min(int(t), m.Cells[axis]-1)
	return cell, t - float64(cell)
}

// Interpolate sets dst to the value at p of a function with len(dst) components, given its values
// at the nodes with the components varying fastest.
func (m *Mesh) Interpolate(dst, values []float64, p star.Vec) {
	cell, u := m.Locate(p)
	nodes := m.CellNodes()
	var weights [3][Cubic]float64
	for axis, n := range nodes {
		for i, polynomial := range lagrange[n] {
			for power := n - 1; power >= 0; power-- {
				weights[axis][i] = weights[axis][i]*u[axis] + polynomial[power]
			}
		}
	}
	ny, nz := m.Cells[1]+nodes[1]-1, m.Cells[2]+nodes[2]-1
	for component := range dst {
		sum := 0.0
		for i, wx := range weights[0][:nodes[0]] {
			for j, wy := range weights[1][:nodes[1]] {
				line := values[(((cell[0]+i)*ny+cell[1]+j)*nz+cell[2])*len(dst)+component:]
				alongZ := 0.0
				for k, wz := range weights[2][:nodes[2]] {
					alongZ += wz * line[k*len(dst)]
				}
				sum += wx * wy * alongZ
			}
		}
		dst[component] = sum
	}
}
