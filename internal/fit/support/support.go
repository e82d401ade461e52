// Package support tells where a catalog's stars constrain a map: on sight lines near theirs, and no
// farther than they are. Error bars cannot tell, because they rest on a prior learned elsewhere.
package support

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Region is a distance for each tile of the sky that has stars in or beside it.
type Region struct {
	tiling sky.Tiling
	reach  map[int]float64
}

// Of returns the region of a catalog, from a fair sample of it.
func Of(sample []star.Star) *Region {
	const (
		// Tiles are as small as they can be with this many stars in each, and this many across the catalog.
		starsPerTile, tilesAcross = 8, 24
		coarsest, finest          = sky.Tiling(3), sky.Tiling(3 << 11)
		// The catalog reaches a little beyond its sample.
		margin = 1.15
	)
	at := star.Positions(sample[:min(len(sample), 20_000)])
	tiling, farthest, smallest := coarsest, coarsest.Farthest(at), spread(at)/tilesAcross
	for finer := 2 * tiling; finer <= finest && finer.Angle() >= smallest; finer *= 2 {
		filled := finer.Farthest(at)
		if len(filled) > max(len(at)/starsPerTile, len(farthest)) {
			break
		}
		tiling, farthest = finer, filled
	}
	for tile := range farthest {
		farthest[tile] *= margin
	}
	return &Region{tiling, tiling.Widen(farthest)}
}

// spread is the rms distance of the positions' directions from their mean.
func spread(at []star.Vec) float64 {
	var mean star.Vec
	for _, x := range at {
		if d := x.Norm(); d > 0 {
			floats.AddScaled(mean[:], 1/(d*float64(len(at))), x[:])
		}
	}
	return math.Sqrt(max(1-mean.Dot(mean), 0))
}

// Contains reports whether stars constrain the dust at a finite position.
func (r *Region) Contains(x star.Vec) bool {
	tile, _, _ := r.tiling.Locate(x)
	return x.Norm() <= r.reach[tile]
}

// Within reports, for each position, whether it is both in the box and in the region.
func (r *Region) Within(box lattice.Box, at []star.Vec) []bool {
	within := make([]bool, len(at))
	for i, x := range at {
		within[i] = box.Contains(x) && r.Contains(x)
	}
	return within
}
