// Package noise is what all models assume of a catalog's errors: they may be too small by a scatter,
// have heavy tails, and leave out the error of the distance.
package noise

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Settings say how far to trust the errors.
type Settings struct {
	// Scatter is added in quadrature, in mag. It does not apply to measurements of density.
	Scatter      float64
	LearnScatter bool
	// DegreesOfFreedom is Student's ν, or zero for Gaussian noise.
	DegreesOfFreedom float64
	DistanceErrors   bool
}

// NeedsErrors reports whether an extinction without an error would have an infinite weight for good.
func (s Settings) NeedsErrors() bool { return s.Scatter == 0 && !s.LearnScatter }

// Keep drops the star's measurements that would have an infinite weight, and reports whether one is left.
func Keep(s *star.Star, needsErrors bool) bool {
	const asGoodAsZero = 1e-50 // sums of the weights of smaller errors could overflow
	if s.Extinction.Error < asGoodAsZero {
		s.Extinction.Error = 0
	}
	if s.Extinction.Error == 0 && needsErrors {
		s.Extinction.Present = false
	}
	if s.Density.Error < asGoodAsZero {
		s.Density.Present = false
	}
	return s.Extinction.Present || s.Density.Present
}

// StudentWeight is the weight of a measurement with that noise variance and expected squared residual.
func StudentWeight(nu, variance, residual2 float64) float64 {
	return (nu + 1) / (nu*variance + residual2)
}

// StudentOffset is by how much the variational bound on a t log-likelihood exceeds the Gaussian
// log-likelihood whose precision is scaled by λ.
func StudentOffset(nu, lambda float64) float64 {
	upper, _ := math.Lgamma((nu + 1) / 2)
	lower, _ := math.Lgamma(nu / 2)
	return upper - lower - math.Log(nu/2)/2 + (nu+1)/2*(1+math.Log(nu/(nu+1))) + nu/2*(math.Log(lambda)-lambda)
}
