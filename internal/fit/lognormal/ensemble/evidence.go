package ensemble

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// evidence returns what the stars say of each tier. They move a draw from its centre by as much,
// squared, as the number of latents that they determine.
func (e *Ensemble) evidence() []cascade.Evidence {
	sums := e.workspace().sums
	e.eachChunk(func(c *chunk, scratch []lanes.Line) {
		off := e.centres(scratch, c)
		lanes.Combine(off, e.Latents[c.from:c.to], off, &minusOnes)
		sums[c.index].AddDots(off, off)
	})
	byTier := make([]cascade.Evidence, len(e.tiers))
	for tier, chunks := range e.tiers {
		squares := sums[chunks[0].index:][:len(chunks)].drain()
		byTier[tier] = cascade.Evidence{Determined: floats.Sum(squares[1:]) / Draws, Power: squares[0]}
	}
	return byTier
}

func determined(byTier []cascade.Evidence) (count float64) {
	for _, tier := range byTier {
		count += tier.Determined
	}
	return count
}

// setSpectrum changes the prior, and scales the mode so that its dust stays as it is. The draws are not
// scaled: the next step mends their misfit much faster than it would their distance from their centres.
func (e *Ensemble) setSpectrum(s cascade.Spectrum) {
	old, current, latents := e.Spectrum.ByTier(), s.ByTier(), lanes.Make(len(e.Latents))
	e.eachChunk(func(c *chunk, _ []lanes.Line) {
		by := ones
		by[0] = float32(old[c.tier] / current[c.tier])
		lanes.Combine(latents[c.from:c.to], nil, e.Latents[c.from:c.to], &by)
	})
	e.Latents, e.Spectrum, e.amplitudes = latents, s, e.prior.Amplitudes(s)
}

// ELBO estimates that of the model linearised at the mode, −½[Σ log(2π/w) + misfit + |z|² + log det A],
// in that many iterations, and gives its standard error.
//
// With their weights scaled by t, the stars determine γ(t) = tr(I − A⁻¹) latents, and log det A is
// ∫ γ d log t up to t = 1. The draws give γ(1). Each lane solves for a smaller t, which takes fewer
// iterations: γ is the mean of rᵀA⁻¹r, for r = √t·Jᵀ times noise.
func (e *Ensemble) ELBO(ctx context.Context, iterations int, progress func()) (elbo, stdErr float64, _ error) {
	const spacing = 1.25 // of log t
	var scales, roots lanes.Line
	for j := range scales {
		scales[j], roots[j] = float32(math.Exp(-spacing*float64(j+1))), float32(math.Exp(-spacing*float64(j+1)/2))
	}
	cost, atOne := e.cost(nil, 0), determined(e.evidence())
	e.precondition(scales[1], &roots)
	var found []lanes.Sums
	if err := e.solve(ctx, nil, &scales, iterations, func(sofar lanes.Sums) { found = append(found, sofar); progress() }); err != nil {
		return 0, 0, err
	}
	// The trapezium rule, with Gregory's correction at t = 1. Below the last t, γ falls like t.
	logDet := spacing * 3 / 8 * atOne
	variance, unfinished := 2*logDet*logDet/max(atOne, 1)/Draws, 0.0
	for j, count := range found[iterations-1] {
		weight := spacing * [...]float64{7. / 6, 23. / 24, 1}[min(j, 2)]
		if j == lanes.Width-1 {
			weight /= 1 - math.Exp(-spacing)
		}
		// The lanes have independent noise, and each γ a variance of at most 2γ. About as much is
		// missing as the last third of the iterations found.
		logDet, variance = logDet+weight*count, variance+2*weight*weight*count
		unfinished += weight * (count - found[2*iterations/3-1][j])
	}
	return -(e.data.LogNoise + cost + logDet) / 2, math.Sqrt(variance+unfinished*unfinished) / 2, nil
}
