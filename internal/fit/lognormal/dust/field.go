// Package dust is the result of the log-normal model, positive densities on sight lines, and the noise
// that it expects of a star.
package dust

import (
	"math"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

const draws = ensemble.Draws

// Field is the most probable density in each segment, and draws of its error. It is safe for concurrent use.
type Field struct {
	Mesh *sightline.Mesh

	densities []float32
	// changes has each draw's change in log ρ, to first order, in units of changeStep.
	changes []int16
	tables  func() *tables
}

const changeStep = 1. / 1024

// tables has what predictions interpolate.
type tables struct {
	// extinctions has that at each node in lane 0, and each draw's change in it in the others.
	extinctions []lanes.Line
	// clumps is ∫ρ²h dr up to each node, and variances are those of the densities.
	clumps, variances []float32
}

// Of returns the field that an ensemble has come to.
func Of(e *ensemble.Ensemble) *Field {
	f := newField(e.Mesh)
	e.Dust(func(first int, masses []float32, changes []lanes.Line) {
		copy(f.densities[first:], masses)
		steps := f.changes[draws*first:]
		for i := range changes {
			for k, change := range changes[i][1:] {
				const zero = -math.MinInt16 // conversion rounds towards zero, so round a positive number
				steps[draws*i+k] = int16(min(max(int32(change*(1/changeStep)+(zero+0.5))-zero, math.MinInt16), math.MaxInt16))
			}
		}
	})
	f.Mesh.EachRay(func(_, from, to int) {
		for i := from; i < to; i++ {
			f.densities[i] /= float32(f.Mesh.Depth(i - from))
		}
	})
	return f
}

func newField(mesh *sightline.Mesh) *Field {
	f := &Field{Mesh: mesh, densities: make([]float32, mesh.Len()), changes: make([]int16, draws*mesh.Len())}
	f.tables = sync.OnceValue(f.tabulate)
	return f
}

// Bare returns the same field without the tables that predictions have made, which are most of its size.
func (f *Field) Bare() *Field {
	bare := &Field{Mesh: f.Mesh, densities: f.densities, changes: f.changes}
	bare.tables = sync.OnceValue(bare.tabulate)
	return bare
}

func (f *Field) tabulate() *tables {
	m := f.Mesh
	t := &tables{lanes.Make(m.Len()), make([]float32, m.Len()), make([]float32, m.Len())}
	volumes := make([]float32, len(m.Edges)-1) // width times depth
	for shell := range volumes {
		volumes[shell] = float32(m.Width(m.Middle(shell)) * m.Depth(shell))
	}
	m.EachRay(func(_, from, to int) {
		var sum lanes.Line
		var clumps float32
		for i := from; i < to; i++ {
			density, squares := f.densities[i], float32(0)
			mass := density * float32(m.Depth(i-from))
			for k, steps := range f.changes[draws*i:][:draws] {
				change := float32(steps) * changeStep
				sum[k+1], squares = sum[k+1]+mass*change, squares+change*change
			}
			sum[0], clumps = sum[0]+mass, clumps+density*density*volumes[i-from]
			t.extinctions[i], t.clumps[i], t.variances[i] = sum, clumps, density*density*squares/draws
		}
	})
	return t
}

// Sight is what a field holds of the dust between the Sun and a position.
type Sight struct {
	// Variance is that among the draws.
	Extinction, Variance float64
	// Clumps is ∫ρ²h dr, with h the segments' width. Dust finer than the mesh has a variance in proportion.
	Clumps float64
}

// Along returns the sight to a distance.
func (f *Field) Along(b sightline.Beam, distance float64) Sight {
	t, stencil := f.tables(), f.Mesh.Nodes(b, distance)
	var clumps, squares float32
	for _, entry := range &stencil {
		clumps += entry.Value * t.clumps[entry.Col]
	}
	sum := lanes.Gather(t.extinctions, &stencil)
	for _, change := range sum[1:] {
		squares += change * change
	}
	return Sight{float64(sum[0]), float64(squares / draws), float64(clumps)}
}

// Extinction is that of [Field.Along], for less.
func (f *Field) Extinction(b sightline.Beam, distance float64) float64 {
	extinctions, sum := f.tables().extinctions, float32(0)
	for _, entry := range f.Mesh.Nodes(b, distance) {
		sum += entry.Value * extinctions[entry.Col][0]
	}
	return float64(sum)
}

// Density returns the density at a distance, and its variance among the draws.
func (f *Field) Density(b sightline.Beam, distance float64) (density, variance float64) {
	variances := f.tables().variances
	for _, entry := range f.Mesh.Middles(b, distance) {
		density += float64(entry.Value * f.densities[entry.Col])
		variance += float64(entry.Value * variances[entry.Col])
	}
	return density, variance
}

// widestSkew is the variance of a logarithm beyond which the first order says little.
const widestSkew = 0.7

// Skewed turns the variance of a most probable extinction, to first order, into its mean squared error.
// Where the relative error s nears one, as in voids, the truth is about log-normal. The estimate is the
// peak of that distribution, which lies s² below the middle of the logarithm.
func Skewed(estimate, variance float64) float64 {
	if variance == 0 {
		return 0
	}
	s2 := min(variance/(estimate*estimate), widestSkew)
	return variance * (math.Expm1(4*s2) - 2*math.Expm1(1.5*s2)) / s2
}
