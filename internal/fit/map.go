package fit

import (
	"io"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Map is a fitted map of any model. It is safe for concurrent use.
type Map interface {
	// Grid has the box in which the map holds, and about as many points as the map has details.
	Grid() lattice.Grid
	// Band is that of its magnitudes, or empty.
	Band() string

	// Predict estimates, at each position, the extinction to it if q is [star.Ray], or the density
	// there if q is [star.Point].
	Predict(q star.Quantity, at []star.Vec) []Estimate
	// Means is Predict without the standard deviations, which may be most of its cost.
	Means(q star.Quantity, at []star.Vec) []float64
	// Supported reports, for each position, whether it is in the box and stars constrain the map there.
	Supported(at []star.Vec) []bool
	// ForMany returns a map that predicts nearly the same, and is as fast as can be for very many
	// positions like the examples.
	ForMany(examples []star.Vec) Map
	// Sampler draws count whole maps from the posterior.
	Sampler(count int, seed uint64) (Sampler, error)

	// Encode writes the map in its model's format.
	Encode(w io.Writer) error
}

// Estimate is a prediction and its standard deviation: in mag for an extinction, and in mag/pc for
// a density. Both are NaN outside the map.
type Estimate struct{ Mean, Std float64 }

// Sampler holds whole maps, so its values are joint across all calls. It is safe for concurrent use.
type Sampler interface {
	// Draw returns a row for each position and a column for each draw, in the units of an [Estimate].
	// Rows outside the map are NaN.
	Draw(q star.Quantity, at []star.Vec) blas64.General
}

// Caching is a [Sampler] that keeps what it has worked out, to be faster for the next positions.
type Caching interface {
	// LimitCache bounds the bytes that it keeps from now on. The draws stay the same.
	LimitCache(bytes int64)
}

// MostDraws bounds the draws of a [Sampler].
const MostDraws = 10_000

// CheckDraws refuses a number of draws that no sampler makes.
func CheckDraws(count int) error {
	if count < 1 || count > MostDraws {
		return fault.Inputf("cannot make %d draws; ask for 1 to %d", count, MostDraws)
	}
	return nil
}
