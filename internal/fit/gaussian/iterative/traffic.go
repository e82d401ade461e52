package iterative

import "github.com/dustmap-operator/dustmap/internal/base/lattice"

// Traffic is the bytes that an iteration with no preconditioner reads and writes, for extinctions in every
// cell of the grid, if each sweep touches each of its arrays once. Benchmarks hold it against the bandwidth.
func Traffic(grid lattice.Grid) int {
	const lineBytes, couplingBytes = 64, 27 * 8
	m, mesh := newModes(grid), Mesh(grid)
	modes, nodes := m.len(), mesh.Nodes()
	// Between the axes of a synthesis, one is in nodes and two in modes, and on the way back the reverse.
	waves := len(m.axes[0].frequencies)
	between := modes/waves*nodes.Shape[0] + nodes.Len()/nodes.Shape[0]*waves
	syntheses := 2 * (modes + between + nodes.Len())
	doublings := 2 * len(newRayAverage(nodes).doublings) * 2 * nodes.Len()
	// Scaling in and out takes 5 passes, the curvature 2, the step 6 and the turn 5.
	recurrence := (5 + 2 + 6 + 5) * modes
	return lineBytes*(syntheses+doublings+2*nodes.Len()+recurrence) + couplingBytes*nodes.Len()
}
