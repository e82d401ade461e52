// Package cascade is the prior of the log-normal model: log ρ = level + disc + S z, with z ~ N(0, I).
//
// Cubic lattices of spacing 2ˡ pc each hold white noise. Each is interpolated onto the next finer one,
// and the finest that a segment can resolve onto the segment, which adds white noise of its own. With
// a deviation for each lattice, that can be any spectrum. A lattice exists only where segments are
// about as fine, so its cost is linear in the segments. It fades over its last octave, or dust would
// pile up in a ring where it ends.
//
// Every lattice point and segment is a row with a value and a latent. A row's value is its latent
// times its amplitude, plus a weighted sum of the values of later rows.
package cascade

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Cascade is the prior's structure on one mesh.
type Cascade struct {
	// Reads has the weights with which each row sums later ones, and Writes is its transpose.
	Reads, Writes *lanes.Rows
	// Tiers are ranges of rows that do not read each other: the segments, the relays of the disc's
	// thickness, the lattices from the finest, and the trends.
	Tiers []Tier
	// Finest is l of the finest lattice.
	Finest int

	// keys name a row within its tier, on every mesh that has it.
	keys  []uint64
	fades []float32
}

// Tier is the rows [From, To).
type Tier struct{ From, To int }

const (
	segmentTier = iota
	relayTier
	firstLattice
)

// The trends, in the order of their rows.
const (
	levelTrend = iota
	tiltTrend
	heightTrend
	trends
)

const (
	// A relay hands the height's trend to relayed segments, so that no row of Writes is very long.
	relayed = 1024
	// A lattice point reads the eight corners around it, and a segment its relay too.
	corners = 8
)

// fadedOut is log₂ of a lattice's spacing over the segments' width, where it ends.
const fadedOut = -0.5

// Len is the number of rows.
func (c *Cascade) Len() int { return len(c.keys) }

// Lattices are the tiers of the lattices, from the finest.
func (c *Cascade) Lattices() []Tier { return c.Tiers[firstLattice : len(c.Tiers)-1] }

// HeightRow is the trend whose value is the disc's slope, in e-folds for each [Height].
func (c *Cascade) HeightRow() int { return c.Len() - trends + heightTrend }

type builder struct {
	*Cascade

	mesh    *sightline.Mesh
	lengths []uint32
	entries []lanes.Entry
}

// New builds the cascade on a mesh.
func New(mesh *sightline.Mesh) *Cascade {
	segments := mesh.Len()
	b := builder{Cascade: &Cascade{}, mesh: mesh, entries: make([]lanes.Entry, (corners+1)*segments, 2*corners*segments)}
	b.addSegments()
	relays := len(b.entries)
	for i := range (segments + relayed - 1) / relayed {
		b.addRow(uint64(i), 0, 1)
	}
	b.endTier()

	b.Finest = b.latticeOf(0)
	coarsest, shell := max(int(math.Log2(mesh.Edges[len(mesh.Edges)-1])), b.latticeOf(len(mesh.Edges)-2)), 0
	var points []star.Vec
	for l := b.Finest; l <= coarsest; l++ {
		first := shell
		for shell < len(mesh.Edges)-1 && b.latticeOf(shell) == l {
			shell++
		}
		points = b.addLattice(l, first, shell, points)
		reads := corners
		if l == coarsest {
			reads = 2
		}
		b.addPoints(l, points, reads)
	}
	b.addTrends(points, relays)
	b.Reads = lanes.NewRows(b.Len(), b.lengths, b.entries)
	b.Writes = b.Reads.Transposed()
	return b.Cascade
}

// octave is log₂ of the spacing of a lattice that ends at a distance.
func (b *builder) octave(distance float64) float64 {
	return math.Log2(b.mesh.Width(distance)) + fadedOut
}

func (b *builder) latticeOf(shell int) int { return int(math.Ceil(b.octave(b.mesh.Middle(shell)))) }

func (b *builder) addRow(key uint64, fade float64, reads int) {
	b.keys, b.fades, b.lengths = append(b.keys, key), append(b.fades, float32(fade)), append(b.lengths, uint32(reads))
	b.entries = append(b.entries, make([]lanes.Entry, reads)...)
}

func (b *builder) endTier() {
	from := 0
	if len(b.Tiers) > 0 {
		from = b.Tiers[len(b.Tiers)-1].To
	}
	b.Tiers = append(b.Tiers, Tier{from, b.Len()})
}

func (b *builder) addSegments() {
	m := b.mesh
	b.keys, b.fades, b.lengths = make([]uint64, m.Len()), make([]float32, m.Len()), make([]uint32, m.Len())
	m.EachRay(func(ray, from, to int) {
		for i := from; i < to; i++ {
			// Near the Sun a segment is far narrower than its width says, and has little dust of its own.
			r := m.Middle(i - from)
			b.keys[i], b.fades[i], b.lengths[i] = uint64(i), float32(r*m.Angle()/m.Width(r)), corners+1
			b.entries[(corners+1)*i+corners] = lanes.Entry{Col: uint32(m.Len() + i/relayed), Value: float32(Height(r * m.Directions[ray][2]))}
		}
	})
	b.endTier()
}

// addLattice has the segments of the shells [first, end), and the points of the lattice before, read
// from lattice l. It returns the points that they need, in the order of their rows.
func (b *builder) addLattice(l, first, end int, finer []star.Vec) []star.Vec {
	m, grid := b.mesh, newLattice(l, b.Len())
	last := b.entries[len(b.entries)-corners*len(finer):]
	for i, x := range finer {
		grid.interpolate(last[corners*i:], x)
	}
	for ray, direction := range m.Directions {
		for shell := first; shell < min(end, m.Starts[ray+1]-m.Starts[ray]); shell++ {
			grid.interpolate(b.entries[(corners+1)*(m.Starts[ray]+shell):], direction.Scale(m.Middle(shell)))
		}
	}
	return grid.points
}

func (b *builder) addPoints(l int, points []star.Vec, reads int) {
	for _, x := range points {
		b.addRow(keyOf(x, l), math.Sqrt(min(max(float64(l)-b.octave(x.Norm()), 0), 1)), reads)
	}
	b.endTier()
}

// addTrends has the coarsest lattice read the level and the tilt, which interpolation carries exactly,
// and the relays, whose entries start at that place, read the height's trend.
func (b *builder) addTrends(coarsest []star.Vec, relays int) {
	const levelDeviation, tiltLength = 2, 200
	first, last := uint32(b.Len()), b.entries[len(b.entries)-2*len(coarsest):]
	for i, x := range coarsest {
		last[2*i], last[2*i+1] = lanes.Entry{Col: first + levelTrend, Value: levelDeviation}, lanes.Entry{Col: first + tiltTrend, Value: float32(x[2] / tiltLength)}
	}
	for i := range b.Tiers[relayTier].To - b.Tiers[relayTier].From {
		b.entries[relays+i] = lanes.Entry{Col: first + heightTrend, Value: 1}
	}
	for trend := range trends {
		b.addRow(uint64(trend), 1, 0)
	}
	b.endTier()
}
