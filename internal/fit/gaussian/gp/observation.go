package gp

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Observation is one measurement: an extinction in mag, or a density in mag/pc.
type Observation struct {
	Position star.Vec
	Quantity star.Quantity
	Value    float64 // y
	Weight   float64 // w, the inverse of the noise variance
}

// Length is d: the distance for an extinction, and one for a density.
func (o *Observation) Length() float64 {
	if p := &o.Position; o.Quantity == star.Ray { // copying the position would cost more than the root
		return math.Sqrt(p[0]*p[0] + p[1]*p[1] + p[2]*p[2])
	}
	return 1
}

// Totals are the sums over observations that depend on no kernel.
type Totals struct {
	Count int64
	// LogNoise is Σ log(2π/w).
	LogNoise float64
	Products
}

// Products are inner products of the values y and the lengths d. Under the weights w they are
// Σ w y², Σ w y d and Σ w d².
type Products struct{ YY, YD, DD float64 }

// Total sums the observations.
func Total(observations []Observation) Totals {
	t := Totals{Count: int64(len(observations))}
	for i := range observations {
		o := &observations[i]
		d := o.Length()
		t.LogNoise += math.Log(2 * math.Pi / o.Weight)
		t.YY += o.Weight * o.Value * o.Value
		t.YD += o.Weight * o.Value * d
		t.DD += o.Weight * d * d
	}
	return t
}

// Add adds other to t.
func (t *Totals) Add(other Totals) {
	t.Count += other.Count
	t.LogNoise += other.LogNoise
	t.YY += other.YY
	t.YD += other.YD
	t.DD += other.DD
}

// BestMean is the mean density m that minimises Misfit, or zero if zeroMean.
func (p Products) BestMean(zeroMean bool) float64 {
	if zeroMean || !(p.DD > 0) {
		return 0
	}
	return p.YD / p.DD
}

// Misfit is the squared norm of y − m d.
func (p Products) Misfit(m float64) float64 { return p.YY - 2*m*p.YD + m*m*p.DD }

// VarianceScale is the variance that would explain the observations with no help from noise or a
// mean, but never less than the smallest that they could detect.
func (p Products) VarianceScale() float64 { return max(p.YY, 1) / p.DD }
