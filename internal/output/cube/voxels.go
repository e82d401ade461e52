package cube

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// MostVoxels bounds a cube: an image of this many takes 4 GiB.
const MostVoxels = 1 << 30

// Voxels is a regular array with one voxel centred on the Sun. Voxels are numbered with x varying
// fastest, as in FITS.
type Voxels struct {
	Dims int
	// Size is that of a voxel, in pc.
	Size  star.Vec
	Shape [3]int
	// Sun is the index of the Sun's voxel along each axis.
	Sun [3]int
}

// Fill returns all voxels of a positive size whose centres are in the box.
func Fill(box lattice.Box, size star.Vec) (Voxels, error) {
	count := 1.0
	for axis := range box.Dims {
		count *= box.Size()[axis]/size[axis] + 1
	}
	if count > MostVoxels {
		return Voxels{}, fault.Inputf("voxels of %g pc make a cube of %.2g, and the limit is %.2g; use larger ones",
			size[:box.Dims], count, float64(MostVoxels))
	}
	return fill(box, size), nil
}

func fill(box lattice.Box, size star.Vec) Voxels {
	const slack = 1 + 1e-13 // 0.3/0.1 is below 3
	v := Voxels{Dims: box.Dims, Shape: [3]int{1, 1, 1}}
	for axis := range box.Dims {
		v.Size[axis] = size[axis]
		v.Sun[axis] = int(-box.Min[axis] / size[axis] * slack)
		v.Shape[axis] = v.Sun[axis] + 1 + int(box.Max[axis]/size[axis]*slack)
	}
	return v
}

// Default returns voxels of a round size that show all that a map on the grid holds. A voxel costs
// the square of the grid's size to predict, so small grids get three to a spacing and large ones two.
// The very largest get one, to keep the file under 25 MB.
func Default(grid lattice.Grid) Voxels {
	const cheap, most = 20_000, 2 << 20
	points := float64(grid.Len())
	wanted := min(32*points, max(cheap, 8*points), most)

	aspect := grid.Spacing()
	if sides := aspect[:grid.Dims]; slices.Max(sides) < 1.5*slices.Min(sides) {
		aspect = star.Vec{1, 1, 1}
	}
	volume := 1 / wanted
	for axis := range grid.Dims {
		volume *= grid.Size()[axis] / aspect[axis]
	}
	size := aspect.Scale(math.Pow(volume, 1/float64(grid.Dims)))
	for axis := range grid.Dims {
		size[axis] = roundUp(size[axis])
	}
	return fill(grid.Box, size)
}

// roundUp keeps two significant digits.
func roundUp(x float64) float64 {
	exponent := int(math.Floor(math.Log10(x))) - 1
	digits := math.Ceil(x / math.Pow10(exponent) * (1 - 1e-9))
	if exponent < 0 {
		return digits / math.Pow10(-exponent) // a negative power of ten is not exact
	}
	return digits * math.Pow10(exponent)
}

// Len is the number of voxels.
func (v Voxels) Len() int { return v.Shape[0] * v.Shape[1] * v.Shape[2] }

// Index is the number of the voxel at the given indices.
func (v Voxels) Index(at [3]int) int { return (at[2]*v.Shape[1]+at[1])*v.Shape[0] + at[0] }

// Coordinate is the position, in pc, of a place along an axis. Whole places are voxels' centres.
func (v Voxels) Coordinate(axis int, place float64) float64 {
	return (place - float64(v.Sun[axis])) * v.Size[axis]
}

// Centre is the position of the voxel with the given number.
func (v Voxels) Centre(index int) (x star.Vec) {
	for axis, n := range v.Shape {
		x[axis], index = v.Coordinate(axis, float64(index%n)), index/n
	}
	return x
}
