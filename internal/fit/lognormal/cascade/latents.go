package cascade

import (
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Signs returns a random bit for each row and lane: a draw of the latents as ±1. A lattice point has
// the same on every mesh. The relays and the trends, which the stars always determine, are left out.
func (c *Cascade) Signs(seed uint64) []uint16 {
	signs := make([]uint16, c.Len())
	for i, tier := range c.Tiers {
		salt := star.Mix(star.Mix(seed) + uint64(c.Finest+i))
		if i == segmentTier {
			salt = star.Mix(^seed - uint64(tier.To))
		}
		for row := tier.From; row < tier.To; row++ {
			signs[row] = uint16(star.Mix(salt ^ c.keys[row]))
		}
	}
	return signs
}

// Random reports whether a tier's latents are drawn.
func (c *Cascade) Random(tier int) bool { return tier != relayTier && tier != len(c.Tiers)-1 }

// Inherit copies the latents of the lattice points and trends that an older cascade has too.
func (c *Cascade) Inherit(latents []lanes.Line, old *Cascade, oldLatents []lanes.Line) {
	copy(latents[c.Len()-trends:], oldLatents[old.Len()-trends:])
	parallel.For(parallel.Workers(), len(c.Lattices()), func(_, i int) {
		j := c.Finest + i - old.Finest
		if j < 0 || j >= len(old.Lattices()) {
			return
		}
		here, there := c.Lattices()[i], old.Lattices()[j]
		rows := make(map[uint64]int32, there.To-there.From)
		for row := there.From; row < there.To; row++ {
			rows[old.keys[row]] = int32(row)
		}
		for row := here.From; row < here.To; row++ {
			if oldRow, ok := rows[c.keys[row]]; ok {
				latents[row] = oldLatents[oldRow]
			}
		}
	})
}
