// Package sizing knows how large a mesh of the log-normal model is worth having, and the memory that
// it needs. It imports no numerics, so that the operator can use it.
package sizing

import (
	"math"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
)

// SampleStars training stars of a pass are kept as they are: to lay the mesh, to fit the first one, to
// choose among the others, and to learn the noise.
const SampleStars = 60_000

// Worthwhile is the number of segments that repay their cost with that many stars of usual precision.
func Worthwhile(stars float64) float64 { return 4800 * math.Sqrt(stars) }

// UsualElongation is the depth of a segment over its width, unless distances are too uncertain for it.
const UsualElongation = 1.5

// Need is the peak memory, in bytes, of a fit on a mesh.
func Need(spec v1alpha1.DustMapSpec, segments, elongation, stars float64) int64 {
	const (
		// A latent is in five blocks of vectors, and its row in two matrices.
		latentBytes = 5*64 + 2*84 + 24
		// A segment is in the guide and in the new field, and an eighth of it in the mesh before.
		segmentBytes = 2*34 + 72 + 30
		// A row of the stars is in the summary, in two matrices and in a block.
		rowBytes, rowsPerSegment = 2*32 + 2*76 + 64 + 14, 6
		// garbage is what the collector may leave on top.
		garbage = 1.25
	)
	// Long segments share fewer lattice points.
	latents := segments * (1 + min(0.5*elongation, 3.5))
	live := latentBytes*latents + segmentBytes*segments + rowBytes*min(stars, rowsPerSegment*segments) + memory.StarBytes*SampleStars
	return int64(min(memory.Base(spec.Test.Stars)+garbage*live, 1<<62))
}

// Memory is the memory, in bytes, to request for a spec. A table is taken to have 10⁵ stars over the
// whole sky, unless the resolution is so fine that it must be of a field.
func Memory(spec v1alpha1.DustMapSpec) int64 {
	const unknownStars, mostSegments = 100_000, 6e6
	stars := float64(unknownStars)
	if spec.Catalog.Simulated != nil {
		stars = float64(spec.Catalog.Simulated.Stars)
	}
	segments := Worthwhile(stars)
	if degrees := spec.Grid.Resolution; degrees != nil {
		// Six faces of n² rays have about 0.7 n shells each.
		segments = 6 * 0.7 * math.Pow(max(90 / *degrees, 12), 3)
	}
	return Need(spec, min(segments, mostSegments), UsualElongation, stars)
}

// Least is the memory, in bytes, that the spec needs even if its table holds few stars.
func Least(spec v1alpha1.DustMapSpec) int64 { return Need(spec, 0, UsualElongation, 0) }
