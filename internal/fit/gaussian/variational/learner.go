package variational

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// The kernel's parameters.
const (
	logLengthScale = iota
	logVariance
)

// learner is everything that stochastic steps change.
type learner struct {
	Kernel [2]float64
	// Precision, in its lower triangle, and the shift Values − m·Lengths are the natural parameters
	// of the whitened posterior. The shift is kept in two parts so that m can follow in closed form.
	Precision       blas64.General
	Values, Lengths []float64
	Products        gp.Products
	// Wander is like the shift, but sums the stars' misses with random signs. So it is a draw of the
	// noise that minibatches have left in the shift.
	Wander []float64
	// Learned is the share of the natural parameters that comes from the stars, not the start.
	Learned float64
	Adam    adam
}

// newLearner starts from the prior.
func newLearner(m int, kernel [2]float64) *learner {
	return &learner{
		Kernel: kernel, Precision: gp.Identity(m),
		Values: make([]float64, m), Lengths: make([]float64, m), Wander: make([]float64, m),
	}
}

func (l *learner) shifts() [3][]float64 { return [3][]float64{l.Values, l.Lengths, l.Wander} }

func (l *learner) clone() *learner {
	c := *l
	c.Precision = gp.Clone(l.Precision)
	c.Values, c.Lengths, c.Wander = slices.Clone(l.Values), slices.Clone(l.Lengths), slices.Clone(l.Wander)
	return &c
}

// adam scales gradients by their running magnitude (Kingma and Ba, 2015), so that one step size
// serves catalogs of every size.
type adam struct {
	Steps         int
	Mean, Squares [2]float64
}

// direction returns the next step at unit step size.
func (a *adam) direction(gradient [2]float64) (step [2]float64) {
	const meanDecay, squareDecay = 0.9, 0.99
	a.Steps++
	for i, g := range gradient {
		a.Mean[i] = meanDecay*a.Mean[i] + (1-meanDecay)*g
		a.Squares[i] = squareDecay*a.Squares[i] + (1-squareDecay)*g*g
		mean := a.Mean[i] / (1 - math.Pow(meanDecay, float64(a.Steps)))
		square := a.Squares[i] / (1 - math.Pow(squareDecay, float64(a.Steps)))
		step[i] = mean / (math.Sqrt(square) + 1e-12)
	}
	return step
}
