package picture

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// Sky is the sphere at a distance, in Hammer's equal-area projection with north up and l rising to the
// left. Where a sight line leaves the map sooner, its extinction is that to the map's edge.
type Sky struct {
	// L and B are the direction in the middle, in degrees.
	L, B float64
	// Zoom is 1 for the whole sky.
	Zoom     float64
	Distance float64
}

// Aspect implements [View].
func (Sky) Aspect() int { return 2 }

// Locator implements [View].
func (s Sky) Locator(box lattice.Box, q star.Quantity) func(u, v float64) (star.Vec, bool) {
	sinL, cosL := math.Sincos(s.L * math.Pi / 180)
	sinB, cosB := math.Sincos(s.B * math.Pi / 180)
	return func(u, v float64) (star.Vec, bool) {
		if u, v = -u/s.Zoom, v/s.Zoom; u*u+v*v >= 1 {
			return star.Vec{}, false
		}
		seen := plot.SkyDirection(u, v)
		ahead := seen[0]*cosB - seen[2]*sinB
		direction := star.Vec{ahead*cosL - seen[1]*sinL, ahead*sinL + seen[1]*cosL, seen[0]*sinB + seen[2]*cosB}
		if q == star.Ray {
			return direction.Scale(min(s.Distance, box.Reach(direction))), true
		}
		return direction.Scale(s.Distance), true
	}
}

// Plane is a square at a height, seen from the north with x to the right.
type Plane struct {
	Z float64
	// Zoom is 1 for the smallest square around the box. A larger one shrinks that towards the Sun.
	Zoom float64
}

// Aspect implements [View].
func (Plane) Aspect() int { return 1 }

// Locator implements [View].
func (p Plane) Locator(box lattice.Box, _ star.Quantity) func(u, v float64) (star.Vec, bool) {
	middle, half := box.At(star.Vec{0.5, 0.5}), max(box.Size()[0], box.Size()[1])/2
	return func(u, v float64) (star.Vec, bool) {
		return star.Vec{(middle[0] + u*half) / p.Zoom, (middle[1] + v*half) / p.Zoom, p.Z}, true
	}
}
