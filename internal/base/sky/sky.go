// Package sky divides directions: by the cubed sphere, which is six faces that are each cut at equal
// angles, and by HEALPix.
package sky

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Faces is the number of faces. Face 2a looks along axis a, and face 2a+1 against it.
const Faces = 6

// FaceAngle is the width of a face, in radians.
const FaceAngle = math.Pi / 2

// Project returns the face that a position lies behind, and where on it, from 0 to 1.
func Project(x star.Vec) (face int, u, v float64) {
	axis := 0
	for a := 1; a < 3; a++ {
		if math.Abs(x[a]) > math.Abs(x[axis]) {
			axis = a
		}
	}
	if face = 2 * axis; x[axis] == 0 { // the Sun
		return face, 0.5, 0.5
	} else if x[axis] < 0 {
		face++
	}
	depth := math.Abs(x[axis])
	return face, math.Atan(x[(axis+1)%3]/depth)/FaceAngle + 0.5, math.Atan(x[(axis+2)%3]/depth)/FaceAngle + 0.5
}

// Direction is the unit vector of [Project]'s results. It reaches up to half a face beyond the edges.
func Direction(face int, u, v float64) star.Vec {
	var x star.Vec
	axis := face / 2
	x[axis], x[(axis+1)%3], x[(axis+2)%3] = float64(1-2*(face%2)), math.Tan((u-0.5)*FaceAngle), math.Tan((v-0.5)*FaceAngle)
	return x.Scale(1 / x.Norm())
}

// Tiling cuts each side of a face into that many tiles, at least two. Stored files hold the numbers
// of tiles.
type Tiling int

// Len is the number of tiles.
func (t Tiling) Len() int { return Faces * int(t) * int(t) }

// Angle is the width of a tile, in radians.
func (t Tiling) Angle() float64 { return FaceAngle / float64(t) }

// Locate returns the tile of a finite position, and where in it, from 0 to 1.
func (t Tiling) Locate(x star.Vec) (tile int, u, v float64) {
	n := int(t)
	face, u, v := Project(x)
	u, v = u*float64(n), v*float64(n)
	i, j := min(int(u), n-1), min(int(v), n-1)
	return (face*n+i)*n + j, u - float64(i), v - float64(j)
}

// Split returns a tile's face, and its row and column there.
func (t Tiling) Split(tile int) (face, i, j int) {
	n := int(t)
	return tile / (n * n), tile / n % n, tile % n
}

// Around lists a tile and its neighbours, on whichever face. Some may come twice.
func (t Tiling) Around(tile int) (tiles [9]int) {
	const step = 0.6 // from the centre to just inside the next tile
	face, i, j := t.Split(tile)
	for k := range tiles {
		u, v := float64(i)+0.5+step*float64(k/3-1), float64(j)+0.5+step*float64(k%3-1)
		tiles[k], _, _ = t.Locate(Direction(face, u/float64(t), v/float64(t)))
	}
	return tiles
}

// Farthest returns the tiles that hold positions, each with the largest distance in it.
func (t Tiling) Farthest(at []star.Vec) map[int]float64 {
	farthest := map[int]float64{}
	for _, x := range at {
		if d := x.Norm(); d > 0 {
			tile, _, _ := t.Locate(x)
			farthest[tile] = max(farthest[tile], d)
		}
	}
	return farthest
}

// Widen gives each tile the largest value of itself and its neighbours.
func (t Tiling) Widen(values map[int]float64) map[int]float64 {
	wider := map[int]float64{}
	for tile, value := range values {
		for _, near := range t.Around(tile) {
			wider[near] = max(wider[near], value)
		}
	}
	return wider
}
