package ensemble

import (
	"context"
	"errors"
	"math"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// ErrNotFinite reports arithmetic that overflowed.
var ErrNotFinite = errors.New("the fit is not finite")

// Step takes one Gauss-Newton step of that many iterations, and calls progress after each. If learn, it
// first takes a step for the spectrum.
//
// It returns how far the mode moved: the mean square of the change in all that the stars determine, in
// posterior standard deviations.
func (e *Ensemble) Step(ctx context.Context, iterations int, learn bool, progress func()) (shift float64, _ error) {
	if learn {
		e.setSpectrum(e.Spectrum.Learn(e.evidence()))
	}
	w, before := e.workspace(), e.cost(nil, 0)
	e.backward(func(c *chunk, product, scratch []lanes.Line) {
		lanes.Combine(product, product, e.centres(scratch, c), &ones)
		lanes.Combine(w.residual[c.from:c.to], product, e.Latents[c.from:c.to], &minusOnes)
	})
	e.precondition(1, nil)
	x := lanes.Make(e.prior.Len())
	if err := e.solve(ctx, x, &ones, iterations, func(lanes.Sums) { progress() }); err != nil {
		return 0, err
	}
	length, after := e.searchLine(x, before)
	if !(after < math.Inf(1)) {
		return 0, ErrNotFinite
	}
	lengths := ones
	lengths[0] = length
	e.eachChunk(func(c *chunk, _ []lanes.Line) {
		lanes.Combine(x[c.from:c.to], e.Latents[c.from:c.to], x[c.from:c.to], &lengths)
	})
	e.Latents = x
	return (before - after) / max(determined(e.evidence()), 1), nil
}

// searchLine halves the mode's step until its cost falls. If none does, the mode stays where it is.
func (e *Ensemble) searchLine(x []lanes.Line, before float64) (length float32, after float64) {
	const shortest, rounding = 1. / 1024, 1e-6
	for length = 1; length >= shortest; length /= 2 {
		if after = e.cost(x, length); after <= before*(1+rounding) {
			return length, after
		}
	}
	if math.IsNaN(after) {
		return 0, after
	}
	return 0, before
}

// cost is the mode's misfit plus |z|², after a step of that length along x, if there is an x. It leaves
// the masses there, and every lane's misses in the data's rows.
func (e *Ensemble) cost(x []lanes.Line, length float32) float64 {
	sums := e.workspace().sums
	e.descend(func(c *chunk, scratch []lanes.Line) []lanes.Line {
		z := e.Latents[c.from:c.to]
		if x != nil {
			lanes.Combine(scratch[:len(z)], z, x[c.from:c.to], &lanes.Line{length})
			z = scratch[:len(z)]
		}
		sums[c.index].AddDots(z, z)
		return z
	}, true, func(c *chunk, values []lanes.Line) { lanes.SumOutwards(values, e.setMasses(c, values), c.rays) })
	return e.data.miss(e.values)[0] + sums.drain()[0] + e.data.Leftover
}
