package lattice

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Grid is a regular grid of points that includes both ends of each axis. Points are numbered with
// the last axis varying fastest.
type Grid struct {
	Box
	Shape [3]int
}

// NewGrid returns the grid with the given number of points along each of the box's axes.
func NewGrid(box Box, points ...int) Grid {
	grid := Grid{Box: box, Shape: [3]int{1, 1, 1}}
	copy(grid.Shape[:box.Dims], points)
	return grid
}

// NearCubic returns a grid of at most the given number of points, but at least two along each axis,
// whose cells are as near to cubes as that allows.
func NearCubic(box Box, points int) Grid {
	grid := NewGrid(box, 2, 2, 2)
	for {
		finer, widest := grid, grid.WidestSpacing()
		for axis, spacing := range grid.Spacing() {
			if spacing > widest*(1-1e-9) { // equal sides stay equal
				finer.Shape[axis]++
			}
		}
		if finer.Len() > points {
			return grid
		}
		grid = finer
	}
}

// Len is the number of points.
func (g Grid) Len() int { return g.Shape[0] * g.Shape[1] * g.Shape[2] }

// Spacing is the distance between neighbouring points along each axis.
func (g Grid) Spacing() (spacing star.Vec) {
	for axis := range g.Dims {
		spacing[axis] = (g.Max[axis] - g.Min[axis]) / float64(g.Shape[axis]-1)
	}
	return spacing
}

// WidestSpacing is the largest component of Spacing.
func (g Grid) WidestSpacing() float64 {
	spacing := g.Spacing()
	return math.Max(spacing[0], math.Max(spacing[1], spacing[2]))
}

// Axis lists the coordinates of the points along one axis.
func (g Grid) Axis(axis int) []float64 {
	coordinates, spacing := make([]float64, g.Shape[axis]), g.Spacing()[axis]
	for i := range coordinates {
		coordinates[i] = g.Min[axis] + float64(i)*spacing
	}
	return coordinates
}

// Points lists every point.
func (g Grid) Points() []star.Vec {
	points := make([]star.Vec, 0, g.Len())
	ys, zs := g.Axis(1), g.Axis(2)
	for _, x := range g.Axis(0) {
		for _, y := range ys {
			for _, z := range zs {
				points = append(points, star.Vec{x, y, z})
			}
		}
	}
	return points
}
