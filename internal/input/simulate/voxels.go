package simulate

import (
	"math"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Voxels returns the field that is trilinear between densities on a grid, with the last axis varying
// fastest. Its stars are those of a survey that thins out with height and distance, and whose errors
// differ from star to star.
func Voxels(name string, grid lattice.Grid, densities func() []float32) *Field {
	v := &voxels{grid: grid, densities: sync.OnceValue(densities)}
	for axis, spacing := range grid.Spacing() {
		v.sun[axis], v.perParsec[axis] = -grid.Min[axis]/spacing, 1/spacing
	}
	return &Field{Name: name, Box: grid.Box, Noise: 0.06, NoiseSpread: 0.4, At: v.at, Seen: v.seen, density: v.density}
}

type voxels struct {
	grid           lattice.Grid
	densities      func() []float32
	sun, perParsec star.Vec
}

func (v *voxels) seen(x star.Vec) float64 {
	const scaleHeight = 300
	reach := 0.75 * v.grid.Max[0]
	return math.Exp(-math.Abs(x[2])/scaleHeight) / (1 + x.Dot(x)/(reach*reach))
}

// at integrates by the midpoint rule.
func (v *voxels) at(x star.Vec) (extinction, density float64) {
	const steps = 128
	densities := v.densities()
	dx, dy, dz := x[0]*v.perParsec[0], x[1]*v.perParsec[1], x[2]*v.perParsec[2]
	for i := range steps {
		s := (float64(i) + 0.5) / steps
		extinction += v.interpolate(densities, v.sun[0]+s*dx, v.sun[1]+s*dy, v.sun[2]+s*dz)
	}
	return extinction * x.Norm() / steps, v.density(x)
}

func (v *voxels) density(x star.Vec) float64 {
	return v.interpolate(v.densities(), v.sun[0]+x[0]*v.perParsec[0], v.sun[1]+x[1]*v.perParsec[1], v.sun[2]+x[2]*v.perParsec[2])
}

// interpolate takes a place in units of the spacing.
func (v *voxels) interpolate(densities []float32, x, y, z float64) float64 {
	shape := &v.grid.Shape
	i, j, k := min(max(int(x), 0), shape[0]-2), min(max(int(y), 0), shape[1]-2), min(max(int(z), 0), shape[2]-2)
	a, b, c := float32(x-float64(i)), float32(y-float64(j)), float32(z-float64(k))
	mix := func(low, high, share float32) float32 { return low + share*(high-low) }
	row, plane := shape[2], shape[1]*shape[2]
	d := densities[i*plane+j*row+k:][:plane+row+2]
	near := mix(mix(d[0], d[1], c), mix(d[row], d[row+1], c), b)
	far := mix(mix(d[plane], d[plane+1], c), mix(d[plane+row], d[plane+row+1], c), b)
	return float64(mix(near, far, a))
}
