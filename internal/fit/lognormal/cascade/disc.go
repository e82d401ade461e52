package cascade

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Height is the distance from the plane in units of 100 pc, rounded off near the plane, less one. Before
// any star is seen, the density falls by a factor of e for each unit.
func Height(z float64) float64 { return math.Sqrt(z*z+50*50)/100 - 1 }

// DiscColumn is ∫ exp(−Height) along the way from the Sun to x, in pc.
func DiscColumn(x star.Vec) float64 {
	const steps, aboveAllDust = 32, 1200
	share, sum := min(aboveAllDust/math.Abs(x[2]), 1), 0.0
	for i := range steps {
		sum += math.Exp(-Height(x[2] * share * (float64(i) + 0.5) / steps))
	}
	return sum * share * x.Norm() / steps
}
