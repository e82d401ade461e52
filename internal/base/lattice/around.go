package lattice

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Around returns a box that holds the Sun and the positions, but for the few that lie far from the
// rest. Its sides are round numbers, so that it seldom changes as a catalog grows.
func Around(positions []star.Vec, dims int) Box {
	const (
		tail  = 0.01 // of the positions, at each end of an axis, do not set its scale
		fence = 0.1  // of that scale is allowed beyond it
	)
	box, coordinates := Box{Dims: dims}, make([]float64, len(positions))
	for axis := range dims {
		for i, p := range positions {
			coordinates[i] = p[axis]
		}
		slices.Sort(coordinates)
		cut, last := int(tail*float64(len(coordinates))), len(coordinates)-1
		low, high := min(coordinates[cut], 0), max(coordinates[last-cut], 0)
		slack := fence * (high - low)
		box.Min[axis], box.Max[axis] = max(min(coordinates[0], 0), low-slack), min(max(coordinates[last], 0), high+slack)
	}
	size := box.Size()
	widest := max(size[0], size[1], size[2])
	if widest == 0 {
		widest = 1
	}
	for axis := range dims {
		if thinnest := widest / 100; size[axis] < thinnest {
			box.Min[axis], box.Max[axis] = box.Min[axis]-thinnest/2, box.Max[axis]+thinnest/2
		}
		box.Min[axis], box.Max[axis] = roundOutwards(box.Min[axis], box.Max[axis])
	}
	return box
}

// roundOutwards rounds to a power of ten between a two-hundredth and a twentieth of the interval.
func roundOutwards(low, high float64) (float64, float64) {
	exponent := int(math.Floor(math.Log10((high - low) / 20)))
	if exponent < 0 { // dividing gives 0.3 where multiplying would give 0.30000000000000004
		parts := math.Pow10(-exponent)
		return math.Floor(low*parts) / parts, math.Ceil(high*parts) / parts
	}
	step := math.Pow10(exponent)
	return math.Floor(low/step) * step, math.Ceil(high/step) * step
}
