package sightline

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Mesh is rays cut into segments, which are numbered ray by ray from the Sun outwards. It is safe for
// concurrent use.
type Mesh struct {
	Layout

	// Edges bound the shells, from the Sun outwards.
	Edges      []float64
	Directions []star.Vec
	// Starts has the first segment of each ray, and then the number of segments.
	Starts []int

	// firstCorner leads from a tile to its (Parts+1)² rays in corners. Tiles share the rays on their
	// borders, across faces too, so the mesh has no seam.
	firstCorner map[int]int
	corners     []int32
	perStep     float64
}

// New makes the mesh of a layout.
func New(l Layout) *Mesh {
	m := &Mesh{Layout: l, Starts: []int{0}, firstCorner: map[int]int{}, perStep: 1 / l.step()}
	side, rays, longest := int(l.Tiling)*l.Parts, map[[3]int]int32{}, 0
	for _, tile := range l.Tiles {
		m.firstCorner[tile] = len(m.corners)
		face, row, column := l.Tiling.Split(tile)
		for k := range (l.Parts + 1) * (l.Parts + 1) {
			i, j, axis := row*l.Parts+k/(l.Parts+1), column*l.Parts+k%(l.Parts+1), face/2
			var onCube [3]int
			onCube[axis], onCube[(axis+1)%3], onCube[(axis+2)%3] = side*(1-face%2), i, j
			ray, ok := rays[onCube]
			if !ok {
				direction := sky.Direction(face, float64(i)/float64(side), float64(j)/float64(side))
				shells := l.shells(l.reach(direction))
				ray, rays[onCube], longest = int32(len(rays)), int32(len(rays)), max(longest, shells)
				m.Directions, m.Starts = append(m.Directions, direction), append(m.Starts, m.Len()+shells)
			}
			m.corners = append(m.corners, ray)
		}
	}
	for k := range longest + 1 {
		m.Edges = append(m.Edges, l.Knee*math.Sinh(float64(k)/m.perStep))
	}
	return m
}

// Len is the number of segments.
func (m *Mesh) Len() int { return m.Starts[len(m.Starts)-1] }

// Middle is the distance to the middle of a shell.
func (m *Mesh) Middle(shell int) float64 { return (m.Edges[shell] + m.Edges[shell+1]) / 2 }

// Depth is that of a shell.
func (m *Mesh) Depth(shell int) float64 { return m.Edges[shell+1] - m.Edges[shell] }

// EachRay calls visit, on all cores, with each ray and its range of segments.
func (m *Mesh) EachRay(visit func(ray, from, to int)) {
	parallel.Blocks(parallel.Workers(), len(m.Directions), 256, func(_, first, end int) {
		for ray := first; ray < end; ray++ {
			visit(ray, m.Starts[ray], m.Starts[ray+1])
		}
	})
}

// Contains reports whether a position is in the box, in a direction that has rays.
func (m *Mesh) Contains(x star.Vec) bool {
	if len(m.Tiles) == m.Tiling.Len() || !m.Box.Contains(x) {
		return m.Box.Contains(x)
	}
	_, ok := m.Aim(x)
	return ok
}
