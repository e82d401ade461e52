// Package sightline is the mesh of the log-normal model, and the sums of stars on it.
//
// Rays from the Sun go through the corners of the cells of a cubed sphere, and are cut into shells. A
// segment is one ray in one shell. Its node is its outer end, where the extinction is the running sum
// of density times depth along the ray. A star reads the eight nodes around it.
package sightline

import (
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

// Layout decides a [Mesh].
type Layout struct {
	Box lattice.Box
	// Tiles, in rising order, are the part of the sky that has rays. Each is cut into Parts × Parts cells.
	Tiling sky.Tiling
	Tiles  []int
	Parts  int
	// Shells are equally deep within the Knee, in pc, and grow with distance beyond it.
	Knee float64
	// Blur is the usual relative error of a distance. No shell is thinner.
	Blur float64
}

const (
	coarsestTiling, finestTiling = sky.Tiling(6), sky.Tiling(6 << 10)
	// enoughTiles outline a field or a band closely enough.
	enoughTiles = 100
	// aspect is the depth of a segment over its width. Stars place dust better across than along.
	aspect = 1.5
	// The knee is at kneeShare of the stars' median distance, and within farthestKnee pc: however far the
	// stars are, those above the disc see only nearby dust.
	kneeShare, farthestKnee = 0.6, 300
)

// MostSegments bounds a mesh, so that its segments and their lattices can be numbered in 32 bits.
const MostSegments = 7e8

// Around returns the coarsest layout for a sample of the stars in a box: over the whole sky, or over
// the band or the fields that they are in. Distance errors count if blurred.
func Around(box lattice.Box, sample []star.Star, blurred bool) Layout {
	l := Layout{Box: box, Parts: 2}
	var distances, blurs []float64
	for _, s := range sample {
		if d := s.Position.Norm(); d > 0 {
			distances, blurs = append(distances, d), append(blurs, Blur(&s))
		}
	}
	// Round figures seldom change as a catalog grows.
	if l.Knee = digits.Round(min(kneeShare*median(distances), farthestKnee), 2); blurred {
		l.Blur = digits.Round(median(blurs), 2)
	}
	l.Tiling, l.Tiles = footprint(star.Positions(sample))
	return l
}

// Blur is the relative error of a star's distance, up to a half.
func Blur(s *star.Star) float64 {
	if s.DistanceError == 0 {
		return 0
	}
	return min(s.DistanceError/s.Position.Norm(), 0.5)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

func footprint(at []star.Vec) (sky.Tiling, []int) {
	tiling, filled := coarsestTiling, coarsestTiling.Farthest(at)
	for len(filled) < min(enoughTiles, len(at)/4) && tiling < finestTiling {
		tiling *= 2
		filled = tiling.Farthest(at)
	}
	tiles := slices.Sorted(maps.Keys(tiling.Widen(filled)))
	if 2*len(tiles) > tiling.Len() {
		tiling, tiles = coarsestTiling, make([]int, coarsestTiling.Len())
		for i := range tiles {
			tiles[i] = i
		}
	}
	return tiling, tiles
}

// WithParts returns the layout with each tile cut into that many parts a side.
func (l Layout) WithParts(parts int) Layout {
	l.Parts = parts
	return l
}

// Angle is that between neighbouring rays, in radians.
func (l *Layout) Angle() float64 { return l.Tiling.Angle() / float64(l.Parts) }

// SkyShare is about the share of the sky that has rays.
func (l *Layout) SkyShare() float64 { return float64(len(l.Tiles)) / float64(l.Tiling.Len()) }

// Width is that of a segment at a distance. Within the knee, where rays crowd, it stays that of the knee.
func (l *Layout) Width(distance float64) float64 {
	return l.Angle() * math.Sqrt(distance*distance+l.Knee*l.Knee)
}

// step is α of the shells' edges, knee·sinh(kα). A field has as many shells as a whole sky of as many rays.
func (l *Layout) step() float64 {
	side := max(math.Sqrt(float64(len(l.Tiles))/sky.Faces), float64(coarsestTiling)) * float64(l.Parts)
	return max(aspect*sky.FaceAngle/side, l.Blur)
}

// Elongation is the depth of a segment over its width.
func (l *Layout) Elongation() float64 { return l.step() / l.Angle() }

// shells counts those that it takes to reach a distance.
func (l *Layout) shells(distance float64) int { return int(math.Asinh(distance/l.Knee)/l.step()) + 1 }

// reach bounds the distance to the box's surface within the cells beside a ray.
func (l *Layout) reach(direction star.Vec) float64 {
	const diagonal = 1.7 // of the most skewed cell, in angles
	reach, slack := math.Inf(1), diagonal*l.Angle()
	for axis, d := range direction {
		if d > slack {
			reach = min(reach, l.Box.Max[axis]/(d-slack))
		} else if d < -slack {
			reach = min(reach, l.Box.Min[axis]/(d+slack))
		}
	}
	return min(reach, l.Box.Farthest())
}

// Segments estimates the size of the mesh without making it.
func (l *Layout) Segments() float64 {
	const probes = 3
	var sum float64
	for _, tile := range l.Tiles {
		face, i, j := l.Tiling.Split(tile)
		for k := range probes * probes {
			u, v := float64(i)+(float64(k/probes)+0.5)/probes, float64(j)+(float64(k%probes)+0.5)/probes
			sum += float64(l.shells(l.reach(sky.Direction(face, u/float64(l.Tiling), v/float64(l.Tiling)))))
		}
	}
	return sum / (probes * probes) * float64(l.Parts) * float64(l.Parts)
}

// Equal reports whether both layouts give the same mesh.
func (l *Layout) Equal(other Layout) bool { return reflect.DeepEqual(*l, other) }
