package dust

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Learn returns the noise that best explains the misses of stars that a field was fitted to, with the
// weights of the given observations. It also returns the rms change in the logarithms of those weights.
//
// A fit takes up the share ℓ = w·V of a star's noise, with V its variance there. So the misses r
// minimise Σ (1 − ℓ) log u + r²/u, which is MacKay's step for the noise.
func (n Noise) Learn(f *Field, stars []star.Star, fitted []sightline.Observation) (_ Noise, change float64) {
	const leastLeft = 0.05 // V comes from few draws
	misses := make([]miss, len(stars))
	parallel.Blocks(parallel.Workers(), len(stars), 1024, func(_, from, to int) {
		for i := from; i < to; i++ {
			t := n.term(f, &stars[i])
			misses[i] = miss{t, max(1-fitted[i].Weight*t.Variance, leastLeft)}
		}
	})
	n = n.settle(misses)
	for i := range misses {
		weight := n.precision(&misses[i].term, n.variance(&misses[i].term))
		change += math.Pow(math.Log(weight/fitted[i].Weight), 2)
	}
	return n, math.Sqrt(change / float64(len(misses)))
}

type miss struct {
	term

	// left is 1 − ℓ.
	left float64
}

// settle climbs by Fisher's scoring in s² and τ, neither of which may be negative.
func (n Noise) settle(misses []miss) Noise {
	const iterations, leastGrain, mostGrain = 12, 1e-3, 100
	for range iterations {
		var slope [2]float64
		var ss, sg, gg float64 // the information in s² and τ
		for i := range misses {
			m := &misses[i]
			u := n.variance(&m.term)
			weight, r := n.precision(&m.term, u), m.value-m.Extinction
			excess, information := (weight*r*r-m.left)/u, m.left/(u*u)
			slope[0], slope[1] = slope[0]+excess, slope[1]+excess*m.Clumps
			ss, sg, gg = ss+information, sg+information*m.Clumps, gg+information*m.Clumps*m.Clumps
		}
		scatter2 := n.Scatter * n.Scatter
		if det := ss*gg - sg*sg; n.LearnScatter && det > 1e-9*ss*gg {
			next := max(scatter2+(gg*slope[0]-sg*slope[1])/det, scatter2/4)
			slope[1] -= sg * (next - scatter2)
			n.Scatter = math.Sqrt(next)
		}
		if gg > 0 {
			n.Grain = min(max(n.Grain+slope[1]/gg, n.Grain/2, leastGrain), 2*n.Grain, mostGrain)
		}
	}
	if n.Grain = digits.Round(n.Grain, 3); n.LearnScatter {
		if n.Scatter = digits.Round(n.Scatter, 3); n.Scatter*n.Scatter < n.Floor {
			n.Scatter = 0
		}
	}
	return n
}
