package cascade

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

// Spectrum has the deviations of log ρ that the levels add.
type Spectrum struct {
	// Own is that of a segment's own noise.
	Own float64
	// Lattices starts at the spacing 2^Finest pc.
	Finest   int
	Lattices []float64
}

// FirstSpectrum is the one to start from.
func FirstSpectrum() Spectrum {
	return Spectrum{Own: 0.5, Finest: math.MinInt16, Lattices: []float64{1}}
}

// On returns the spectrum for a cascade's lattices. One that it lacks gets the deviation of the nearest,
// or less if it is finer: dust varies less on smaller scales.
func (s Spectrum) On(c *Cascade) Spectrum {
	const perOctave = 0.7
	on := Spectrum{Own: s.Own, Finest: c.Finest}
	for i := range c.Lattices() {
		j := c.Finest + i - s.Finest
		on.Lattices = append(on.Lattices, s.Lattices[min(max(j, 0), len(s.Lattices)-1)]*math.Pow(perOctave, float64(max(-j, 0))))
	}
	return on
}

// ByTier has the deviation of each tier of the cascade that the spectrum is on.
func (s Spectrum) ByTier() []float64 {
	return slices.Concat([]float64{s.Own, 1}, s.Lattices, []float64{1})
}

// Amplitudes returns the factor from each row's latent to its value.
func (c *Cascade) Amplitudes(s Spectrum) []float32 {
	amplitudes := slices.Clone(c.fades)
	for i, deviation := range s.ByTier() {
		for row := c.Tiers[i].From; row < c.Tiers[i].To; row++ {
			amplitudes[row] *= float32(deviation)
		}
	}
	return amplitudes
}

// Evidence is what the stars say of one tier's latents.
type Evidence struct {
	// Determined is the number of latents that they determine, and Power the sum of the squares of the
	// latents' estimates.
	Determined, Power float64
}

// Learn takes MacKay's step, σ² ← σ²·Power/Determined, for each deviation. A lattice is tied loosely
// to its neighbours, which carry it where the stars say little.
func (s Spectrum) Learn(byTier []Evidence) Spectrum {
	const tie, sweeps, largestChange, least, most = 4, 200, 1.5, 0.05, 3
	old := s.ByTier()
	t := make([]float64, len(old)) // log σ²
	for i, deviation := range old {
		t[i] = 2 * math.Log(deviation)
	}
	last := len(t) - 2
	for range sweeps {
		for i := range last + 1 { // Newton's step on Determined·t + Power·σ²·exp(−t) + tie·Σ(t − neighbour)²
			pull := byTier[i].Power * old[i] * old[i] * math.Exp(-t[i])
			slope, curvature := byTier[i].Determined-pull, pull+1
			for _, j := range []int{i - 1, i + 1} {
				if min(i, j) >= firstLattice && j <= last {
					slope, curvature = slope+2*tie*(t[i]-t[j]), curvature+2*tie
				}
			}
			t[i] -= min(max(slope/curvature, -1), 1)
		}
	}
	for i := range t {
		t[i] = digits.Round(min(max(math.Exp(t[i]/2), old[i]/largestChange, least), old[i]*largestChange, most), 3)
	}
	return Spectrum{Own: t[segmentTier], Finest: s.Finest, Lattices: t[firstLattice : last+1]}
}
