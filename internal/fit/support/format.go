package support

import (
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

// Stored is a [Region] in a stored map. Add fields, and never rename one.
type Stored struct {
	Tiling  int
	Tiles   []int
	Reaches []float64
}

// Stored returns the region's stored form. Nil stays nil.
func (r *Region) Stored() *Stored {
	if r == nil {
		return nil
	}
	tiles := slices.Sorted(maps.Keys(r.reach))
	return &Stored{int(r.tiling), tiles, stored.Each(tiles, func(tile int) float64 { return r.reach[tile] })}
}

// Open is the inverse of [Region.Stored].
func (s *Stored) Open() *Region {
	if s == nil {
		return nil
	}
	r := &Region{sky.Tiling(s.Tiling), map[int]float64{}}
	for i := range min(len(s.Tiles), len(s.Reaches)) {
		r.reach[s.Tiles[i]] = s.Reaches[i]
	}
	return r
}
