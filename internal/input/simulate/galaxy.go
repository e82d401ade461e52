package simulate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

var galaxyGrid = lattice.NewGrid(lattice.Box{Dims: 3, Min: star.Vec{-400, -400, -200}, Max: star.Vec{400, 400, 200}}, 201, 201, 101)

// Galaxy is turbulent log-normal dust in a tilted disc of 1 mag/kpc, with a cavity around the Sun. It
// has structure down to its voxels of 4 pc, and each seed gives other clouds.
func Galaxy(seed uint64) *Field {
	field := Voxels("Galaxy", galaxyGrid, func() []float32 { return galaxyDensities(seed) })
	field.Seed = seed
	return field
}

func galaxyDensities(seed uint64) []float32 {
	const contrast, meanInPlane = 1.6, 1e-3
	densities := turbulence(galaxyGrid, seed)
	var squares float64
	for _, g := range densities {
		squares += float64(g * g)
	}
	toLog := contrast / math.Sqrt(squares/float64(len(densities)))

	var discSum, sum float64
	next, ys, zs := densities, galaxyGrid.Axis(1), galaxyGrid.Axis(2)
	for _, x := range galaxyGrid.Axis(0) {
		discs := make([]float64, len(zs))
		for k, z := range zs {
			discs[k] = math.Pow(math.Cosh((z+20-0.05*x)/120), -2)
		}
		for _, y := range ys {
			for k, z := range zs {
				density := math.Exp(toLog*float64(next[k])) * discs[k] * cavity(x, y, z)
				next[k], discSum, sum = float32(density), discSum+discs[k], sum+density
			}
			next = next[len(zs):]
		}
	}
	for i := range densities {
		densities[i] *= float32(meanInPlane * discSum / sum)
	}
	return densities
}

// cavity is the share of the dust that the bubble around the Sun leaves.
func cavity(x, y, z float64) float64 {
	const radius, emptiness = 90, 0.95
	r2 := (x*x + y*y + z*z/2) / (radius * radius)
	if r2 > 6 {
		return 1
	}
	return 1 - emptiness*math.Exp(-r2*r2)
}

// turbulence is a Gaussian field with Kolmogorov's spectrum, from 50 pc down to the grid's spacing.
// It is the real part of a periodic field on a larger grid.
func turbulence(grid lattice.Grid, seed uint64) []float32 {
	const outerScale = 50
	spacing, period := grid.WidestSpacing(), [3]int{256, 256, 128}
	// With these periods, squared frequencies are whole multiples of that of the longest wave.
	longest, wave := 2*math.Pi/(float64(period[0])*spacing), func(i, axis int) int {
		n := min(i, period[axis]-i) * period[0] / period[axis]
		return n * n
	}
	amplitudes := make([]float64, 3*period[0]*period[0]/4+1)
	for n2 := range amplitudes {
		omega2 := float64(n2) * longest * longest
		amplitudes[n2] = math.Pow(1+omega2*outerScale*outerScale, -11./12) * math.Exp(-omega2*spacing*spacing/2)
	}

	ny, nz := grid.Shape[1], grid.Shape[2]
	planes := make([][]complex64, period[0])
	parallel.For(parallel.Workers(), period[0], func(_, i int) {
		rng, plane := rand.New(rand.NewPCG(star.Mix(seed), star.Mix(uint64(i)))), make([]complex64, period[1]*nz)
		line := make([]complex128, period[2])
		for j := range period[1] {
			for k := range line {
				a := amplitudes[wave(i, 0)+wave(j, 1)+wave(k, 2)]
				line[k] = complex(a*rng.NormFloat64(), a*rng.NormFloat64())
			}
			for k, value := range fourier.SequenceRadix2(line)[:nz] {
				plane[j*nz+k] = complex64(value)
			}
		}
		line = make([]complex128, period[1])
		for k := range nz {
			for j := range line {
				line[j] = complex128(plane[j*nz+k])
			}
			for j, value := range fourier.SequenceRadix2(line)[:ny] {
				plane[j*nz+k] = complex64(value)
			}
		}
		planes[i] = plane
	})
	field := make([]float32, grid.Len())
	parallel.Blocks(parallel.Workers(), ny*nz, nz, func(_, from, to int) {
		line := make([]complex128, period[0])
		for n := from; n < to; n++ {
			for i := range line {
				line[i] = complex128(planes[i][n])
			}
			for i, value := range fourier.SequenceRadix2(line)[:grid.Shape[0]] {
				field[i*ny*nz+n] = float32(real(value))
			}
		}
	})
	return field
}
