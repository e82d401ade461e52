package kernel

import (
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// LongestRay is the length, in length scales, up to which [Kernel.RayPairHalf] holds.
const LongestRay = 8192

// Kernel is a covariance function of unit variance. It is safe for concurrent use.
type Kernel struct {
	family  *Family
	profile *profile
	scales  star.Vec
}

// Isotropic is the stretch that leaves every axis alone.
var Isotropic = star.Vec{1, 1, 1}

// New returns the family's kernel whose length scale along axis a is lengthScale·stretch[a], in pc.
// An average over a ray is the same in stretched coordinates, so stretch needs no other correction.
func (f *Family) New(lengthScale float64, stretch star.Vec) *Kernel {
	return &Kernel{family: f, profile: f.value(), scales: stretch.Scale(lengthScale)}
}

// Family is the family that k belongs to.
func (k *Kernel) Family() *Family { return k.family }

// Derivative returns the derivative of k with respect to the logarithm of its length scale. It is
// not a covariance, but [Kernel.Covariance], [Kernel.SampledRay] and [Kernel.Variance] apply to it.
func (k *Kernel) Derivative() *Kernel {
	return &Kernel{family: k.family, profile: k.family.scaling(), scales: k.scales}
}

// Scaled is x in length scales.
func (k *Kernel) Scaled(x star.Vec) star.Vec {
	return star.Vec{x[0] / k.scales[0], x[1] / k.scales[1], x[2] / k.scales[2]}
}

// Sites prepares positions for use with k, and with its derivative.
func (k *Kernel) Sites(positions []star.Vec) vecmath.Points {
	n := len(positions)
	sites := vecmath.Points{X: make([]float64, n), Y: make([]float64, n), Z: make([]float64, n)}
	for i, x := range positions {
		scaled := k.Scaled(x)
		sites.X[i], sites.Y[i], sites.Z[i] = scaled[0], scaled[1], scaled[2]
	}
	return sites
}

// Covariance sets dst[i] to the covariance of quantity q at x with the density at site i.
func (k *Kernel) Covariance(dst []float64, sites vecmath.Points, q star.Quantity, x star.Vec) {
	if q == star.Ray {
		k.profile.overRay(dst, sites, k.Scaled(x))
	} else {
		k.profile.atPoint(dst, sites, k.Scaled(x))
	}
}

// SampledRay is the estimate of Miller et al. for the covariance of a ray with the sites: the mean
// over evenly spaced points of the ray, all moved by shift ∈ [0, 1) of their spacing. It is unbiased
// for a uniform shift. Scratch is as long as dst.
func (k *Kernel) SampledRay(dst, scratch []float64, sites vecmath.Points, x star.Vec, samples int, shift float64) {
	clear(dst)
	for i := range samples {
		k.profile.atPoint(scratch, sites, k.Scaled(x).Scale((float64(i)+shift)/float64(samples)))
		floats.AddScaled(dst, 1/float64(samples), scratch)
	}
}

// Variance is the prior variance of quantity q at x.
func (k *Kernel) Variance(q star.Quantity, x star.Vec) float64 {
	if q == star.Point {
		return k.profile.f(0)
	}
	return k.profile.selfAverage().At(k.Scaled(x).Norm())
}

// RayPairHalf sets dst[i] to h(x, site i), where the covariance of the rays that end at x and at y
// is h(x, y) + h(y, x).
func (k *Kernel) RayPairHalf(dst []float64, sites vecmath.Points, x star.Vec) {
	k.family.paired().overRay(dst, sites, k.Scaled(x))
}
