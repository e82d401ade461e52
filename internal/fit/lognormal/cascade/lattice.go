package cascade

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// grid is the part of one lattice that is needed so far. Point i of an axis lies at (i + ½)·spacing.
// Rows are looked up by bricks of points, of which neighbouring positions mostly need the same.
type grid struct {
	spacing  float64
	firstRow int
	points   []star.Vec

	bricks map[[3]int]*brick
	recent [corners]struct {
		at    [3]int
		brick *brick
	}
}

const brickBits = 2

// brick has the row of each of its points, or zero.
type brick [1 << (3 * brickBits)]uint32

func newLattice(l, firstRow int) *grid {
	return &grid{spacing: math.Ldexp(1, l), firstRow: firstRow, bricks: map[[3]int]*brick{}}
}

// interpolate sets the eight entries that read the lattice at x.
func (g *grid) interpolate(entries []lanes.Entry, x star.Vec) {
	var cell [3]int
	var weights [3][2]float32
	for axis := range x {
		place := x[axis]/g.spacing - 0.5
		below := math.Floor(place)
		cell[axis], weights[axis] = int(below), [2]float32{float32(1 - (place - below)), float32(place - below)}
	}
	for k := range corners {
		i, j, l := k>>2, k>>1&1, k&1
		entries[k] = lanes.Entry{Col: g.row(cell[0]+i, cell[1]+j, cell[2]+l), Value: weights[0][i] * weights[1][j] * weights[2][l]}
	}
}

func (g *grid) row(i, j, k int) uint32 {
	const mask = 1<<brickBits - 1
	at := [3]int{i >> brickBits, j >> brickBits, k >> brickBits}
	recent := &g.recent[at[0]&1<<2|at[1]&1<<1|at[2]&1]
	if recent.brick == nil || recent.at[0] != at[0] || recent.at[1] != at[1] || recent.at[2] != at[2] {
		if recent.at, recent.brick = at, g.bricks[at]; recent.brick == nil {
			recent.brick = new(brick)
			g.bricks[at] = recent.brick
		}
	}
	row := &recent.brick[i&mask<<(2*brickBits)|j&mask<<brickBits|k&mask]
	if *row == 0 {
		*row = uint32(g.firstRow + len(g.points))
		g.points = append(g.points, star.Vec{float64(i) + 0.5, float64(j) + 0.5, float64(k) + 0.5}.Scale(g.spacing))
	}
	return *row
}

// keyOf packs the indices of a point of lattice l.
func keyOf(x star.Vec, l int) (key uint64) {
	const bits = 21
	for _, coordinate := range x {
		key = key<<bits | uint64(int(math.Floor(math.Ldexp(coordinate, -l))))&(1<<bits-1)
	}
	return key
}
