package kernel

import "gonum.org/v1/gonum/integrate/quad"

// rule is a Gauss–Legendre rule on [0, 1].
type rule struct{ nodes, weights []float64 }

var (
	rule3  = newRule(3)
	rule12 = newRule(12)
	rule48 = newRule(48)
)

func newRule(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

// mean is the average of f over [from, to].
func (r rule) mean(f func(float64) float64, from, to float64) float64 {
	sum := 0.0
	for i, s := range r.nodes {
		sum += r.weights[i] * f(from+s*(to-from))
	}
	return sum
}

// crowdedMean is the average of f between from and to, with the nodes crowded towards from, where f
// may have a kink.
func (r rule) crowdedMean(f func(float64) float64, from, to float64) float64 {
	return r.mean(func(s float64) float64 { return 2 * s * f(from+s*s*(to-from)) }, 0, 1)
}
