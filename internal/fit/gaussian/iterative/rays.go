package iterative

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
)

// rayAverage takes the density at the nodes to its average along the ray to each node,
//
//	∫₀¹ ρ(sx) ds = ∫₀^∞ e⁻ᵗ ρ(e⁻ᵗx) dt.
//
// If V is the integral up to t, then V(x) + e⁻ᵗ V(e⁻ᵗx) is the integral up to 2t. Shrinking the grid
// about the Sun is separable, so each doubling is one sweep, and their number is logarithmic.
type rayAverage struct {
	// The first piece of the integral is scale·ρ(shrink·x), by the midpoint rule.
	scale, shrink float64
	doublings     []separable
}

func newRayAverage(nodes lattice.Grid) rayAverage {
	// The last doubling stands for all beyond it too: by then every ray is within 0.6% of the Sun.
	const last = 2.56
	reach := 0.0 // in cells
	for axis, spacing := range nodes.Spacing() {
		if axis < nodes.Dims {
			reach = max(reach, -nodes.Min[axis]/spacing, nodes.Max[axis]/spacing)
		}
	}
	count := int(math.Ceil(math.Log2(last * max(reach, 8))))
	first := math.Exp(-math.Ldexp(last, -count))
	r := rayAverage{scale: 1 - first, shrink: (1 + first) / 2}
	for i := count; i >= 0; i-- {
		factor := math.Exp(-math.Ldexp(last, -i))
		weight := factor
		if i == 0 {
			weight /= 1 - factor
		}
		r.doublings = append(r.doublings, shrinking(nodes, factor, weight))
	}
	return r
}

// shrinking takes V(x) to weight·V(factor·x), by cubic interpolation.
func shrinking(nodes lattice.Grid, factor, weight float64) (s separable) {
	for axis, n := range nodes.Shape {
		at, spacing := nodes.Axis(axis), nodes.Spacing()[axis]
		s.set(axis, n, n, func(row, col int) float64 {
			if n == 1 {
				return 1
			}
			return weight * cubicWeight(col, n, (factor*at[row]-at[0])/spacing)
		})
		weight = 1
	}
	return s
}

// cubicWeight is the weight of one of n nodes, at the integers, in the interpolated value at t.
func cubicWeight(node, n int, t float64) float64 {
	first := min(max(int(t)-1, 0), n-int(lattice.Cubic))
	if node < first || node >= first+int(lattice.Cubic) {
		return 0
	}
	weight := 1.0
	for other := first; other < first+int(lattice.Cubic); other++ {
		if other != node {
			weight *= (t - float64(other)) / float64(node-other)
		}
	}
	return weight
}
