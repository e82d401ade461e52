package iterative

import (
	"math"
	"math/rand/v2"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// The first batch spends two lanes on the posterior mean, which is linear in the prior mean.
const (
	valuesLane = iota
	lengthsLane
	meanLanes
)

// batch is 16 systems A z = ξ + Fᵀη. For a sample, ξ ~ N(0, I) and η ~ N(0, B), so that z ~ N(0, A⁻¹).
// The draws serve every kernel, which makes the estimated ELBO a smooth function of it.
type batch struct {
	index    int
	ofPrior  []lanes.Line                       // ξ, by mode
	ofData   [len(star.Quantities)][]lanes.Line // η, by node
	solution []lanes.Line
}

func newBatch(modes int) *batch {
	return &batch{ofPrior: lanes.Make(modes), solution: lanes.Make(modes)}
}

// firstSample is the first lane that holds a sample.
func (b *batch) firstSample() int {
	if b.index == 0 {
		return meanLanes
	}
	return 0
}

// draw makes b the batch with the given index.
func (b *batch) draw(d *Data, seed uint64, index int) {
	b.index = index
	seed = star.Mix(star.Mix(seed) + uint64(index))
	source := rand.NewPCG(seed, seed)
	rng := rand.New(source)
	// A trace of noise in the mean lanes keeps the block of full rank whatever the data.
	trace := float32(1e-3 / math.Sqrt(float64(len(b.ofPrior))))
	for i := range b.ofPrior {
		b.ofPrior[i] = normalLine(rng)
		for lane := range b.firstSample() {
			b.ofPrior[i][lane] *= trace
		}
	}
	for _, q := range d.quantities {
		b.ofData[q] = append(b.ofData[q][:0], make([]lanes.Line, d.nodes.Len())...)
		eachCell(d.summary, q, func(c *cell) {
			// With a stream for each cell, a change in one cell leaves the draws of the others alone.
			source.Seed(seed, star.Mix(uint64(c.nodes[0]*len(star.Quantities)+int(q))))
			b.addCell(b.ofData[q], c, d, rng)
		})
	}
}

func (b *batch) addCell(lines []lanes.Line, c *cell, d *Data, rng *rand.Rand) {
	first := b.firstSample()
	if first > 0 {
		for i, node := range c.nodes {
			lines[node][valuesLane] += float32(d.unit * (c.values[i] - d.mean*c.lengths[i]))
			lines[node][lengthsLane] += float32(c.lengths[i] / d.weight)
		}
	}
	c.eachRoot(func(root *[maxCorners]float64) {
		noise := normalLine(rng)
		for i, node := range c.nodes {
			line, weight := &lines[node], float32(d.unit*root[i])
			for lane := first; lane < lanes.Width; lane++ {
				line[lane] += weight * noise[lane]
			}
		}
	})
}

func normalLine(rng *rand.Rand) (line lanes.Line) {
	for lane := range line {
		line[lane] = float32(rng.NormFloat64())
	}
	return line
}
