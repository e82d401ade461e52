package ensemble

import (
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
