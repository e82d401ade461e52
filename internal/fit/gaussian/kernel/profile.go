package kernel

import (
	"math"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// shortRay is the length, in length scales, under which a ray is integrated by quadrature, because
// the difference of two tabulated integrals would cancel.
const shortRay = 0.01

// profile is a function f of distance, in length scales, with its averages over rays. None of them
// depends on the length scale, so each is tabulated once in a process.
type profile struct {
	vectorised
	f     func(r float64) float64
	reach float64
	// selfAverage is the average of f over all pairs of points of a ray of a given length.
	selfAverage func() *vecmath.Curve
}

// vectorised is the part of a profile that works on many points at once.
type vectorised struct {
	// ofSquares replaces each r² with f(r).
	ofSquares func(r2 []float64)
	// rayAverage averages f(distance to each point) over a ray that is not short.
	rayAverage func(dst []float64, points vecmath.Points, ray vecmath.Ray)
}

// newProfile returns the profile of a function that is negligible beyond reach.
func newProfile(f func(float64) float64, reach float64, fast *vectorised) *profile {
	p := &profile{f: f, reach: reach}
	p.selfAverage = sync.OnceValue(func() *vecmath.Curve {
		return p.tabulateMean(func(s float64) float64 { return 2 * (1 - s) })
	})
	if fast != nil {
		p.vectorised = *fast
		return p
	}
	table := sync.OnceValue(p.tabulateLineIntegral)
	p.rayAverage = func(dst []float64, points vecmath.Points, ray vecmath.Ray) { table().RayAverage(dst, points, ray) }
	p.ofSquares = func(r2 []float64) {
		for i := range r2 {
			if r2[i] < reach*reach {
				r2[i] = f(math.Sqrt(r2[i]))
			} else {
				r2[i] = 0
			}
		}
	}
	return p
}

// pairedProfile returns the profile of H(r) = ∫₀¹ s f(s r) ds, which reduces the double integral
// over two rays X and Y to two single ones. Cut the square of pairs (sX, tY) along its diagonal; on
// the half t = su < s the distance is s|X − uY|, so the average of f over all pairs is
//
//	∫₀¹ H(|X − uY|) du + ∫₀¹ H(|Y − uX|) du.
func pairedProfile(p *profile) *profile {
	return newProfile(p.tabulateMean(func(s float64) float64 { return s }).At, 2*LongestRay, nil)
}

// tabulateMean tabulates ∫₀¹ weight(s) f(s r) ds as a function of r.
func (p *profile) tabulateMean(weight func(s float64) float64) *vecmath.Curve {
	return vecmath.NewCurve(vecmath.Octaves{Finest: -4, Split: 4, Limit: 1 << 40}, func(r float64) float64 {
		top := min(1, p.reach/r)
		return top * rule48.mean(func(s float64) float64 { return weight(s) * p.f(s*r) }, 0, top)
	})
}

// tabulateLineIntegral tabulates T(p², t) = ∫₀ᵗ f(√(p² + s²)) ds.
func (p *profile) tabulateLineIntegral() *vecmath.Surface {
	across := vecmath.Octaves{Finest: -26, Split: 1, Limit: p.reach * p.reach}
	along := vecmath.Octaves{Finest: -13, Split: 1, Limit: p.reach}
	if p.reach <= 1 { // a compact support ends in a kink, which takes smaller pieces
		across.Split, along.Split = 2, 3
	}
	return vecmath.NewSurface(across, along, func(dst []float64, across2 float64, ts []float64) {
		onLine := func(s float64) float64 { return p.f(math.Sqrt(across2 + s*s)) }
		dst[0] = 0
		for j := 1; j < len(ts); j++ {
			dst[j] = dst[j-1]
			if step := ts[j] - ts[j-1]; step > 0 {
				dst[j] += step * rule3.mean(onLine, ts[j-1], ts[j])
			}
		}
	})
}

// atPoint sets dst[i] to f(distance from x to point i).
func (p *profile) atPoint(dst []float64, points vecmath.Points, x star.Vec) {
	vecmath.SquaredDistances(dst, points, x)
	p.ofSquares(dst)
}

// overRay sets dst[i] to the average of f(distance to point i) over the ray that ends at end.
func (p *profile) overRay(dst []float64, points vecmath.Points, end star.Vec) {
	length := end.Norm()
	if length < 1e-100 {
		p.atPoint(dst, points, end)
		return
	}
	ray := vecmath.Ray{Unit: end.Scale(1 / length), Length: length}
	if length >= shortRay {
		p.rayAverage(dst, points, ray)
		return
	}
	for i := range dst {
		along, across2 := ray.Place(points.X[i], points.Y[i], points.Z[i])
		onRay := func(s float64) float64 { return p.f(math.Sqrt(across2 + (s-along)*(s-along))) }
		if across2+along*along > 100*length*length { // too far off for a kink to matter
			dst[i] = rule3.mean(onRay, 0, length)
			continue
		}
		closest := min(max(along, 0), length)
		share := closest / length
		dst[i] = share*rule12.crowdedMean(onRay, closest, 0) + (1-share)*rule12.crowdedMean(onRay, closest, length)
	}
}
