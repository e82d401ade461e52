package ensemble

import (
	"context"
	"math"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Volume is an estimate of log det A, by which the stars shrink the prior.
type Volume struct {
	LogDet, StdErr float64
	// Determined counts the latents that the stars then determined.
	Determined float64
}

// ELBO returns that of the model linearised at the mode, −½[Σ log(2π/w) + misfit + |z|² + log det A], and
// its standard error. The volume must be one that [Ensemble.Has].
func (e *Ensemble) ELBO(v Volume) (elbo, stdErr float64) {
	// For eigenvalues that follow a power law, log det A is in proportion to the latents determined.
	change := v.LogDet * e.growth(v)
	return -(e.data.LogNoise + e.cost(nil, 0) + v.LogDet + change) / 2, math.Hypot(v.StdErr, change) / 2
}

// Has reports whether a volume, measured on this mesh, still serves.
func (e *Ensemble) Has(v Volume) bool { return v.Determined > 0 && math.Abs(e.growth(v)) < 0.03 }

func (e *Ensemble) growth(v Volume) float64 {
	return (determined(e.evidence()) - v.Determined) / max(v.Determined, 1)
}

// Measure finds the volume in that many iterations.
//
// With their weights scaled by t, the stars determine γ(t) = tr(I − A⁻¹) latents, and log det A is
// ∫ γ d log t up to t = 1. The draws give γ(1). Each lane solves for a smaller t, which takes fewer
// iterations: γ is the mean of rᵀA⁻¹r, for r = √t·Jᵀ times noise.
func (e *Ensemble) Measure(ctx context.Context, iterations int, progress func()) (Volume, error) {
	const spacing = 1.25 // of log t
	var scales, roots lanes.Line
	for j := range scales {
		scales[j], roots[j] = float32(math.Exp(-spacing*float64(j+1))), float32(math.Exp(-spacing*float64(j+1)/2))
	}
	e.cost(nil, 0) // for the masses
	atOne := determined(e.evidence())
	e.precondition(scales[1], &roots)
	var found []lanes.Sums
	if err := e.solve(ctx, nil, &scales, iterations, func(sofar lanes.Sums) { found = append(found, sofar); progress() }); err != nil {
		return Volume{}, err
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
	return Volume{logDet, math.Sqrt(variance + unfinished*unfinished), atOne}, nil
}
