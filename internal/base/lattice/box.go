// Package lattice is the geometry of a map: its box, regular grids in it, and interpolation
// between their points. In two dimensions the third axis has one point, at zero.
package lattice

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Box is the region that a map covers.
type Box struct {
	Dims     int
	Min, Max star.Vec
}

// Size is the length of each side.
func (b Box) Size() star.Vec {
	return star.Vec{b.Max[0] - b.Min[0], b.Max[1] - b.Min[1], b.Max[2] - b.Min[2]}
}

// Contains reports whether p is in the box or on its surface. It allows for the rounding of a
// position that was converted from angles.
func (b Box) Contains(p star.Vec) bool {
	for axis := range p { // a flat box holds nothing off its plane
		slack := 1e-12 * (b.Max[axis] - b.Min[axis])
		if !(p[axis] >= b.Min[axis]-slack && p[axis] <= b.Max[axis]+slack) {
			return false
		}
	}
	return true
}

// At is the position at fractions u of the way from Min to Max.
func (b Box) At(u star.Vec) (p star.Vec) {
	for axis := range b.Dims {
		p[axis] = b.Min[axis] + u[axis]*(b.Max[axis]-b.Min[axis])
	}
	return p
}

// Reach is the distance from the Sun, which the box holds, to its surface along a unit vector.
func (b Box) Reach(direction star.Vec) float64 {
	reach := math.Inf(1)
	for axis := range b.Dims {
		if d := direction[axis]; math.Abs(d) > 1e-15 { // less is the rounding of a right angle
			reach = min(reach, max(b.Min[axis]/d, b.Max[axis]/d))
		}
	}
	return reach
}

// Farthest is the distance from the Sun to the farthest corner.
func (b Box) Farthest() float64 {
	return star.Vec{max(-b.Min[0], b.Max[0]), max(-b.Min[1], b.Max[1]), max(-b.Min[2], b.Max[2])}.Norm()
}
