package iterative

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// lanczos is the record of a solve. Its steps are the factors of the block tridiagonal matrix that A
// becomes in the space searched.
type lanczos struct {
	// start is σ of the first residuals.
	start *square
	steps []step
	// moved is ΔXᵀ A ΔX.
	moved square
	// curvature is the largest element of any SᵀAS, and cancellation the most by which inverting one
	// has magnified its rounding errors.
	curvature, cancellation float64
}

type step struct{ xi, zeta *square }

func (l *lanczos) record(s step, curvature, sigma *square) {
	l.steps, l.moved = append(l.steps, s), *l.moved.plus(s.xi.between(sigma))
	l.curvature = max(l.curvature, curvature.largestDiagonal())
	for i := range lanes.Width {
		l.cancellation = max(l.cancellation, curvature.at(i, i)*s.xi.at(i, i))
	}
}

// logDets returns rᵀA⁻¹log(A) r for each first residual r. If r ~ N(0, A), its mean is log det A.
func (l *lanczos) logDets() []float64 {
	atZero := l.resolvent(0)
	return l.integrate(func(t float64, g *square) *square { return g.plus(atZero.scaled(-1 / (1 + t))) })
}

// logDetsOfData returns rᵀ(A − I)⁻¹log(A) r, which has the same mean if r ~ N(0, A − I).
func (l *lanczos) logDetsOfData() []float64 {
	return l.integrate(func(t float64, g *square) *square { return g.scaled(t / (1 + t)) })
}

// integrate returns the diagonal of ∫ f(t, g(t)) d log t, where g is the resolvent. Both integrands
// are so smooth that the trapezium rule converges geometrically, as do their tails.
func (l *lanczos) integrate(f func(t float64, g *square) *square) []float64 {
	const first, spacing, nodes = -5, 1.5, 20
	sums := make([]float64, lanes.Width)
	for node := range nodes {
		t, weight := math.Exp(first+spacing*float64(node)), spacing
		if node == 0 || node == nodes-1 {
			weight /= 1 - math.Exp(-spacing)
		}
		value := f(t, l.resolvent(t))
		for i := range sums {
			sums[i] += weight * value.at(i, i)
		}
	}
	return sums
}

// resolvent is Rᵀ(A + t)⁻¹R, as a continued fraction in which nothing is subtracted.
func (l *lanczos) resolvent(t float64) *square {
	H := new(square)
	for _, s := range slices.Backward(l.steps) {
		Y := s.xi.plus(H.between(s.zeta))
		H = identity.plus(Y.scaled(t)).inverse().times(Y)
	}
	return H.between(l.start)
}
