// Package stored has the forms in which all models store the values that they share.
//
// encoding/gob matches fields by name, so every stored type is declared apart from the type that the
// code works with, here or in a file named format*.go. Add fields to a stored type, and never rename
// one. Where the two types are converted as wholes, the compiler stops a rename on either side.
package stored

import (
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Box is a [lattice.Box].
type Box struct {
	Dims     int
	Min, Max star.Vec
}

// Grid is a [lattice.Grid].
type Grid struct {
	Box   Box
	Shape [3]int
}

// GridOf returns the stored form of g.
func GridOf(g lattice.Grid) Grid { return Grid{Box(g.Box), g.Shape} }

// Open is the inverse of [GridOf].
func (g Grid) Open() lattice.Grid { return lattice.Grid{Box: lattice.Box(g.Box), Shape: g.Shape} }

// Mesh is a [lattice.Mesh]. Its JSON is part of the key of a summary.
type Mesh struct {
	Box

	Cells [3]int
	Order lattice.Order
}

// MeshOf returns the stored form of m.
func MeshOf(m lattice.Mesh) Mesh { return Mesh{Box(m.Box), m.Cells, m.Order} }

// Open is the inverse of [MeshOf].
func (m Mesh) Open() lattice.Mesh {
	return lattice.Mesh{Box: lattice.Box(m.Box), Cells: m.Cells, Order: m.Order}
}

// Each converts every element of a slice. Nil stays nil.
func Each[From, To any](from []From, convert func(From) To) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for i := range from {
		to[i] = convert(from[i])
	}
	return to
}
