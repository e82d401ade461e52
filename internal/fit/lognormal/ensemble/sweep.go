package ensemble

import (
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// chunkRows lines of a few arrays fit in the cache together, so all that is done to a chunk costs one
// trip to memory.
const chunkRows = 256

// chunk is the rows [from, to) of one tier.
type chunk struct {
	index, tier, from, to int
	// rays has the lengths of the whole rays in a chunk of segments.
	rays []uint32
}

func (e *Ensemble) divide() {
	e.tiers = make([][]chunk, len(e.prior.Tiers))
	longest := 0
	add := func(tier, from, to int, rays []uint32) {
		e.tiers[tier], longest = append(e.tiers[tier], chunk{e.chunks, tier, from, to, rays}), max(longest, to-from)
		e.chunks++
	}
	var rays []uint32
	for ray, from := 0, 0; ray < len(e.Mesh.Directions); ray++ {
		to := e.Mesh.Starts[ray+1]
		if rays = append(rays, uint32(to-e.Mesh.Starts[ray])); to-from >= chunkRows || to == e.Mesh.Len() {
			add(0, from, to, rays)
			from, rays = to, nil
		}
	}
	for i, tier := range e.prior.Tiers[1:] {
		for from := tier.From; from < tier.To; from += chunkRows {
			add(i+1, from, min(from+chunkRows, tier.To), nil)
		}
	}
	for range parallel.Workers() {
		e.scratch = append(e.scratch, make([]lanes.Line, 2*max(longest, chunkRows)))
	}
}

// inTier visits a tier's chunks on all cores. Scratch has room for two chunks.
func (e *Ensemble) inTier(tier int, visit func(c *chunk, scratch []lanes.Line)) {
	const together = 16 // neighbouring chunks read the same rows
	chunks := e.tiers[tier]
	parallel.Blocks(len(e.scratch), len(chunks), together, func(worker, from, to int) {
		for i := from; i < to; i++ {
			visit(&chunks[i], e.scratch[worker])
		}
	})
}

func (e *Ensemble) eachChunk(visit func(c *chunk, scratch []lanes.Line)) {
	for tier := range e.tiers {
		e.inTier(tier, visit)
	}
}

// source returns a chunk of a vector of latents. It may use scratch.
type source func(c *chunk, scratch []lanes.Line) []lanes.Line

// descend applies S, with the mode's disc if asked, and hands each chunk of the segments' values to finish.
func (e *Ensemble) descend(latents source, disc bool, finish func(c *chunk, values []lanes.Line)) {
	for tier := range slices.Backward(e.tiers) {
		e.inTier(tier, func(c *chunk, scratch []lanes.Line) {
			values := e.values[c.from:c.to]
			e.prior.Reads.Multiply(values, e.values, c.from)
			lanes.Scale(values, values, latents(c, scratch), e.amplitudes[c.from:c.to])
			if tier == 0 {
				finish(c, values)
			}
		})
		if disc && tier == len(e.tiers)-1 {
			e.values[e.prior.HeightRow()][0]--
		}
	}
}

// forward leaves in the segments' values the changes in extinction that the latents make.
func (e *Ensemble) forward(latents source) {
	e.descend(latents, false, func(c *chunk, values []lanes.Line) { lanes.SumOutwards(values, e.masses[c.from:c.to], c.rays) })
}

// backward hands each chunk of Jᵀ times the data's rows to use, in the first half of scratch.
func (e *Ensemble) backward(use func(c *chunk, product, scratch []lanes.Line)) {
	for tier := range e.tiers {
		e.inTier(tier, func(c *chunk, scratch []lanes.Line) {
			values := e.values[c.from:c.to]
			if tier == 0 {
				e.data.writes.Multiply(values, e.data.rows, c.from)
				lanes.SumInwards(values, e.masses[c.from:c.to], c.rays)
			} else {
				e.prior.Writes.Multiply(values, e.values, c.from)
			}
			product := scratch[:len(values)]
			lanes.Scale(product, nil, values, e.amplitudes[c.from:c.to])
			use(c, product, scratch[len(values):][:len(values)])
		})
	}
}

// partials has a sum for each chunk, so that their total does not depend on the threads.
type partials []lanes.Sums

// drain returns the total, and clears the parts.
func (p partials) drain() (total lanes.Sums) {
	for i := range p {
		total.Add(&p[i])
	}
	clear(p)
	return total
}
