package dust

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Noise is what a star's extinction may differ by from a field's. Its variance is u = σ² + s² + τ∫ρ²h dr + D:
// the stated error, a scatter, the dust that is finer than the mesh, and the square of half the change
// in extinction across the error of the distance.
type Noise struct {
	noise.Settings

	// Grain is τ. Its term grows with the dust, which keeps error bars right in clouds and voids alike.
	Grain float64
	// Floor is the least variance. Weights beyond it would lose the fit to rounding.
	Floor float64
}

// term is a star, with what a field expects of it.
type term struct {
	Sight

	value float64
	// known is σ² + D.
	known float64
}

func (n *Noise) term(f *Field, s *star.Star) term {
	beam, _ := f.Mesh.Aim(s.Position)
	d := s.Position.Norm()
	t := term{f.Along(beam, d), s.Extinction.Value, s.Extinction.Error * s.Extinction.Error}
	if blur := sightline.Blur(s); n.DistanceErrors && blur > 0 {
		change := (f.Extinction(beam, d*(1+blur)) - f.Extinction(beam, d*(1-blur))) / 2
		t.known += change * change
	}
	return t
}

func (n *Noise) variance(t *term) float64 {
	return max(t.known+n.Scatter*n.Scatter+n.Grain*t.Clumps, n.Floor)
}

// precision is the weight of a term whose noise has the variance u.
func (n *Noise) precision(t *term, u float64) float64 {
	if miss := t.value - t.Extinction; n.DegreesOfFreedom > 0 {
		return noise.StudentWeight(n.DegreesOfFreedom, u, miss*miss+t.Variance)
	}
	return 1 / u
}

// Observe weighs stars that the mesh contains, by what the guide expects of them. It also returns what
// must be added to their Gaussian ELBO to bound their likelihood.
func (n *Noise) Observe(mesh *sightline.Mesh, guide *Field, stars []star.Star) (_ []sightline.Observation, elboOffset float64) {
	const block = 8192
	observations, offsets := make([]sightline.Observation, len(stars)), make([]float64, len(stars)/block+1)
	parallel.Blocks(parallel.Workers(), len(stars), block, func(_, from, to int) {
		for i := from; i < to; i++ {
			s := &stars[i]
			t := n.term(guide, s)
			u := n.variance(&t)
			weight := n.precision(&t, u)
			beam, _ := mesh.Aim(s.Position)
			observations[i] = sightline.Observation{Beam: beam, Distance: s.Position.Norm(), Value: t.value, Weight: weight}
			if n.DegreesOfFreedom > 0 {
				offsets[from/block] += noise.StudentOffset(n.DegreesOfFreedom, weight*u)
			}
		}
	})
	return observations, floats.Sum(offsets)
}

// Cases pairs the stars' extinctions with a field's predictions of them, noise included.
func (n *Noise) Cases(f *Field, stars []star.Star) (cases []score.Case) {
	for i := range stars {
		t := n.term(f, &stars[i])
		variance := Skewed(t.Extinction, t.Variance) + n.variance(&t)
		cases = append(cases, score.Case{
			Value: t.value, Mean: t.Extinction, Scale: math.Sqrt(variance), Length: stars[i].Position.Norm(),
		})
	}
	return cases
}
