package sightline

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Beam is a direction among four rays.
type Beam struct {
	// corner is the place in the mesh's corners of the first ray.
	corner int
	u, v   float32
}

// Aim returns the beam through a finite position, if the mesh has rays there.
func (m *Mesh) Aim(x star.Vec) (Beam, bool) {
	tile, u, v := m.Tiling.Locate(x)
	first, ok := m.firstCorner[tile]
	u, v = u*float64(m.Parts), v*float64(m.Parts)
	i, j := min(int(u), m.Parts-1), min(int(v), m.Parts-1)
	return Beam{first + i*(m.Parts+1) + j, float32(u - float64(i)), float32(v - float64(j))}, ok
}

// Rays returns the beam's four rays and their weights.
func (m *Mesh) Rays(b Beam) (rays [4]int32, weights [4]float32) {
	c := m.corners[b.corner:][:m.Parts+3]
	return [4]int32{c[0], c[1], c[m.Parts+1], c[m.Parts+2]}, b.weights()
}

func (b Beam) weights() [4]float32 {
	return [4]float32{(1 - b.u) * (1 - b.v), (1 - b.u) * b.v, b.u * (1 - b.v), b.u * b.v}
}

// Shell returns the shell at a distance, and how far through it that is. Beyond the last it stays at its end.
func (m *Mesh) Shell(distance float64) (shell int, through float32) {
	ratio := distance / m.Knee
	shell = min(int(math.Log(ratio+math.Sqrt(ratio*ratio+1))*m.perStep), len(m.Edges)-2)
	return shell, float32(min(max((distance-m.Edges[shell])/m.Depth(shell), 0), 1))
}

// Stencil interpolates from eight segments.
type Stencil = [nodes]lanes.Entry

// Nodes interpolates from the outer ends of segments, and from zero at the Sun.
func (m *Mesh) Nodes(b Beam, distance float64) Stencil {
	shell, through := m.Shell(distance)
	s := m.between(b, shell-1, through)
	for k := 0; shell == 0 && k < len(s); k += 2 {
		s[k].Value = 0
	}
	return s
}

// Middles interpolates from the middles of segments.
func (m *Mesh) Middles(b Beam, distance float64) Stencil {
	shell, through := m.Shell(distance)
	if through < 0.5 {
		return m.between(b, shell-1, through+0.5)
	}
	return m.between(b, shell, through-0.5)
}

// between goes from a shell to the next. Beyond either end of a ray, it takes the segment at that end.
func (m *Mesh) between(b Beam, shell int, through float32) (s Stencil) {
	rays, weights := m.Rays(b)
	for k, ray := range rays {
		first, last := m.Starts[ray], m.Starts[ray+1]-1
		s[2*k] = lanes.Entry{Col: uint32(min(first+max(shell, 0), last)), Value: weights[k] * (1 - through)}
		s[2*k+1] = lanes.Entry{Col: uint32(min(first+shell+1, last)), Value: weights[k] * through}
	}
	return s
}
