package frame

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

const arcsecond = math.Pi / 648000

// The axes.
const (
	x = iota
	y
	z
)

// matrix is a rotation, by rows.
type matrix [3]star.Vec

// about turns the axes about one of them, by an angle in arcseconds.
func about(axis int, angle float64) (m matrix) {
	sin, cos := math.Sincos(angle * arcsecond)
	i, j := (axis+1)%3, (axis+2)%3
	m[axis][axis], m[i][i], m[i][j], m[j][i], m[j][j] = 1, cos, sin, -sin, cos
	return m
}

func (m matrix) apply(v star.Vec) star.Vec { return star.Vec{m[0].Dot(v), m[1].Dot(v), m[2].Dot(v)} }

func (m matrix) times(n matrix) matrix {
	n = n.transposed()
	return matrix{n.apply(m[0]), n.apply(m[1]), n.apply(m[2])}
}

func (m matrix) transposed() matrix {
	return matrix{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}
