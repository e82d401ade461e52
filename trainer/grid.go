package trainer

import (
	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// needsSurvey reports whether the box depends on where the stars are.
func (f *fitter) needsSurvey() bool {
	return f.spec.Catalog.Simulated == nil && (f.spec.Grid.Min == nil || f.spec.Grid.Max == nil)
}

// chooseGrid completes the spec's grid, from a sample of the stars if it needs a survey.
func (f *fitter) chooseGrid(sample []star.Star) (lattice.Grid, error) {
	box := lattice.Box{Dims: f.source.Describe().Dims}
	if simulated, ok := f.source.(simulate.Catalog); ok {
		box = simulated.Field.Box
	} else if f.needsSurvey() {
		box = lattice.Around(positions(sample[:min(len(sample), weights.SampleSize)]), box.Dims)
	}
	copy(box.Min[:], f.spec.Grid.Min)
	copy(box.Max[:], f.spec.Grid.Max)
	for axis, size := range box.Size() {
		if axis < box.Dims && size <= 0 {
			return lattice.Grid{}, fault.Inputf("the stars leave the grid no room along %c: set both grid.min and grid.max", "xyz"[axis])
		}
	}
	if f.spec.Grid.Points == nil {
		if budget.StartsIterative(f.spec) {
			return lattice.NearCubic(box, budget.FirstIterativePoints), nil
		}
		return lattice.NearCubic(box, budget.DefaultPoints), nil
	}
	return gridOf(box, f.spec.Grid.Points), nil
}

func gridOf(box lattice.Box, points []int32) lattice.Grid {
	grid := lattice.NewGrid(box)
	for axis, n := range points {
		grid.Shape[axis] = int(n)
	}
	return grid
}

func gridResult(grid lattice.Grid) v1alpha1.Grid {
	result := v1alpha1.Grid{Min: grid.Min[:grid.Dims], Max: grid.Max[:grid.Dims]}
	for _, n := range grid.Shape[:grid.Dims] {
		result.Points = append(result.Points, int32(n))
	}
	return result
}

func positions(stars []star.Star) []star.Vec {
	at := make([]star.Vec, len(stars))
	for i := range stars {
		at[i] = stars[i].Position
	}
	return at
}
