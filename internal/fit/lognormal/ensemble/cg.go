package ensemble

import (
	"context"
	"math"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// workspace is that of conjugate gradients.
type workspace struct {
	residual, direction []lanes.Line
	// inverse is that of the preconditioner.
	inverse []float32
	sums    partials
}

func (e *Ensemble) workspace() *workspace {
	if n := e.prior.Len(); e.cg.residual == nil {
		e.cg = workspace{lanes.Make(n), lanes.Make(n), make([]float32, n), make(partials, e.chunks)}
	}
	return &e.cg
}

// Rest frees what only steps need.
func (e *Ensemble) Rest() { e.cg, e.data = workspace{}, nil }

// precondition takes a power of the diagonal of I + weight·JᵀJ, which Jᵀ times noise estimates. The
// diagonal itself would do harm: lattices overlap, and the combinations of them that cancel would get
// tiny eigenvalues. With roots, the residual becomes that product, times the root in each lane.
func (e *Ensemble) precondition(weight float32, roots *lanes.Line) {
	w := e.workspace()
	e.data.setNoise()
	e.backward(func(c *chunk, product, _ []lanes.Line) {
		for i := range product {
			var squares float32
			for _, value := range &product[i] {
				squares += value * value
			}
			root := math.Sqrt(float64(1 + weight*squares/lanes.Width))
			w.inverse[c.from+i] = float32(1 / (root * math.Sqrt(root))) // the power ¾ took the fewest iterations
		}
		if roots != nil {
			lanes.Combine(w.residual[c.from:c.to], nil, product, roots)
		}
	})
}

// solve runs conjugate gradients on I + weight·JᵀJ, with each lane's own weight, and calls progress
// after each iteration with how much of rᵀA⁻¹r it has found for the residual r. It adds the solution
// to x, unless that is nil.
func (e *Ensemble) solve(ctx context.Context, x []lanes.Line, weights *lanes.Line, iterations int, progress func(found lanes.Sums)) error {
	var found lanes.Sums
	w := e.workspace()
	measure := func(c *chunk, scratch []lanes.Line) {
		r := w.residual[c.from:c.to]
		lanes.Scale(scratch[:len(r)], nil, r, w.inverse[c.from:c.to])
		w.sums[c.index].AddDots(r, scratch[:len(r)])
	}
	e.eachChunk(func(c *chunk, scratch []lanes.Line) {
		clear(w.direction[c.from:c.to])
		measure(c, scratch)
	})
	size := w.sums.drain()
	var length, carry lanes.Line
	// The step along a direction waits until the direction is next in the cache.
	advance := func(c *chunk, _ []lanes.Line) {
		if x != nil {
			lanes.Combine(x[c.from:c.to], x[c.from:c.to], w.direction[c.from:c.to], &length)
		}
	}
	for range iterations {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.forward(func(c *chunk, _ []lanes.Line) []lanes.Line {
			advance(c, nil)
			p := w.direction[c.from:c.to]
			lanes.Combine(p, nil, p, &carry)
			lanes.Scale(p, p, w.residual[c.from:c.to], w.inverse[c.from:c.to])
			w.sums[c.index].AddDots(p, p)
			return p
		})
		curvature := e.data.weigh(e.values, weights)
		curvature.Add(new(w.sums.drain()))
		length = ratios(&size, &curvature)
		var back lanes.Line
		for j := range length {
			back[j], found[j] = -length[j], found[j]+float64(length[j])*size[j]
		}
		e.backward(func(c *chunk, product, scratch []lanes.Line) {
			r := w.residual[c.from:c.to]
			lanes.Combine(product, product, w.direction[c.from:c.to], &ones)
			lanes.Combine(r, r, product, &back)
			measure(c, scratch)
		})
		before := size
		size = w.sums.drain()
		carry = ratios(&size, &before)
		progress(found)
	}
	e.eachChunk(advance)
	return nil
}

// ratios is zero in a lane that has nothing left to solve.
func ratios(a, b *lanes.Sums) (line lanes.Line) {
	const nothing = 1e-20
	for j := range line {
		if a[j] > nothing && b[j] > nothing {
			line[j] = float32(a[j] / b[j])
		}
	}
	return line
}
