package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// Field is a known dust density, and how stars see it.
type Field struct {
	Name string
	Box  lattice.Box
	// Seed tells apart the fields of one name.
	Seed uint64
	// Noise is the usual error of an extinction, in mag, and NoiseSpread the deviation of its logarithm
	// from star to star.
	Noise, NoiseSpread float64
	// Seen is the share of the stars at x that the catalog has. Nil stands for all.
	Seen func(x star.Vec) float64
	// At returns the extinction to x and the density there.
	At func(x star.Vec) (extinction, density float64)

	// density, if set, is faster than At.
	density func(x star.Vec) float64
}

// Density is that at x.
func (f *Field) Density(x star.Vec) float64 {
	if f.density != nil {
		return f.density(x)
	}
	_, density := f.At(x)
	return density
}

// Named returns the field with the given name, or nil. Only Galaxy depends on the seed.
func Named(name string, seed uint64) *Field {
	for _, field := range []*Field{Paper2D, Clouds, Galaxy(seed)} {
		if field.Name == name {
			return field
		}
	}
	return nil
}

// Paper2D is the test of Miller et al.: ρ = 4 + Σ xₐ sin(2xₐ²) on [−2, 2]².
var Paper2D = &Field{
	Name:  "Paper2D",
	Box:   lattice.Box{Dims: 2, Min: star.Vec{-2, -2}, Max: star.Vec{2, 2}},
	Noise: 2,
	At: func(x star.Vec) (extinction, density float64) {
		average, density := 4.0, 4.0
		for _, a := range x {
			if a != 0 {
				sin, cos := math.Sincos(a * a)
				average += sin * sin / (2 * a)
				density += 2 * a * sin * cos
			}
		}
		return x.Norm() * average, density
	},
}

var paperBox = lattice.Box{Dims: 3, Min: star.Vec{-250, -250, -50}, Max: star.Vec{250, 250, 50}}

// Clouds is 300 round Gaussian clouds, 8 to 40 pc wide, in the three-dimensional box of Miller et
// al. and at about its signal to noise.
var Clouds = &Field{Name: "Clouds", Box: paperBox, Noise: 0.005, At: newClouds().at}

const cloudCount = 300

type clouds struct {
	centres       [cloudCount]star.Vec
	widths, peaks [cloudCount]float64
}

func newClouds() *clouds {
	c, rng := &clouds{}, rand.New(rand.NewPCG(0, 0))
	for i := range cloudCount {
		c.centres[i] = paperBox.At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()}).Scale(1.1)
		c.widths[i] = 8 * math.Pow(5, rng.Float64())
		c.peaks[i] = 3e-5 * math.Exp(0.7*rng.NormFloat64())
	}
	return c
}

func (c *clouds) at(x star.Vec) (extinction, density float64) {
	const farOff = 50 // squared widths, at which a cloud has fallen to 1e-11 of its peak
	ray := vecmath.Ray{Unit: star.Vec{1}, Length: x.Norm()}
	if ray.Length > 0 {
		ray.Unit = x.Scale(1 / ray.Length)
	}
	for i, centre := range &c.centres {
		w := c.widths[i]
		along, across2 := ray.Place(centre[0], centre[1], centre[2])
		beyond := max(-along, along-ray.Length, 0)
		if across2+beyond*beyond > farOff*w*w {
			continue
		}
		onAxis, rest := c.peaks[i]*math.Exp(-across2/(2*w*w)), (ray.Length-along)/(w*math.Sqrt2)
		extinction += onAxis * w * math.Sqrt(math.Pi/2) * (math.Erf(rest) + math.Erf(along/(w*math.Sqrt2)))
		if rest*rest < farOff/2 {
			density += onAxis * math.Exp(-rest*rest)
		}
	}
	return extinction, density
}
