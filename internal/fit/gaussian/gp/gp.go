// Package gp states the problem that every solver solves, and the parts of the solution that they
// share: the prior, the observations, the fitted field, and the search for the best kernel.
//
// Dust density is a Gaussian process, ρ ~ GP(m, v·k(|x−x′|/ℓ)). A star at distance d measures
// y ~ N(d·ρ̄, 1/w), where ρ̄ is the average of ρ along its ray. A measurement of the density itself
// is the same with d = 1.
package gp

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
)

// Prior is the Gaussian process before any star is seen.
type Prior struct {
	Family      string
	LengthScale float64 // ℓ, in pc
	Stretch     star.Vec
	Variance    float64 // v, in (mag/pc)²
	Mean        float64 // m, in mag/pc
}

// Kernel is the prior's covariance at unit variance.
func (p Prior) Kernel() *kernel.Kernel {
	return kernel.Named(p.Family).New(p.LengthScale, p.Stretch)
}

// Predictor gives marginal posteriors. It is safe for concurrent use.
type Predictor interface {
	// Predict sets the posterior mean and variance of quantity q at each position in the map's box.
	// With a nil variance it computes the means alone.
	Predict(q star.Quantity, at []star.Vec, mean, variance []float64)
}

// Field is a posterior over the dust density. It is safe for concurrent use.
//
// Fields are stored with encoding/gob: each kind registers itself under a name that never changes.
type Field interface {
	Predictor

	// Prior is the prior that the field was fitted under.
	Prior() Prior

	// Draw makes a number of joint draws from the posterior. They hold the part of its variance that
	// the solver resolves, which is never more than the whole.
	Draw(count int, seed uint64) (Draws, error)
}

// Draws sets dst[i][k] to quantity q at position i in draw k. It is safe for concurrent use.
type Draws func(q star.Quantity, at []star.Vec, dst blas64.General)

// Problem is what a solver is asked, apart from the observations.
type Problem struct {
	// Grid holds the inducing points.
	Grid   lattice.Grid
	Family *kernel.Family
	// LengthScale and Variance are zero when they are not given.
	LengthScale, Variance float64
	Stretch               star.Vec
	// Learn makes LengthScale and Variance mere suggestions.
	Learn bool
	// ZeroMean fixes the prior mean at zero. Otherwise it is learned.
	ZeroMean bool
	Seed     uint64
	// SpareMemory is the bytes that a solver may use beyond its needs, to go faster.
	SpareMemory int64
	Monitor     Monitor
}

// Prior is the problem's prior with the given values.
func (p *Problem) Prior(lengthScale, variance, mean float64) Prior {
	return Prior{Family: p.Family.Name, LengthScale: lengthScale, Stretch: p.Stretch, Variance: variance, Mean: mean}
}

// Resolution is the length scale at which the kernel is as wide as the grid's widest spacing.
func (p *Problem) Resolution() float64 { return p.lengthScaleSpanning(p.Grid.Spacing()) }

// Range returns the length scales worth trying: from a third of the grid's resolution, below which
// a summary no longer follows the kernel, to the size of the box.
func (p *Problem) Range() (shortest, longest float64) {
	return p.Resolution() / 3, p.lengthScaleSpanning(p.Grid.Size())
}

func (p *Problem) lengthScaleSpanning(size star.Vec) float64 {
	return max(size[0]/p.Stretch[0], size[1]/p.Stretch[1], size[2]/p.Stretch[2]) / p.Family.Width
}

// Fit is a solver's answer.
type Fit struct {
	Field Field
	// ELBO is the evidence lower bound, in nats, and ELBOError its standard error if it is estimated.
	ELBO, ELBOError float64
	// Trials are the kernels that were tried, in order.
	Trials []Trial
	// Epochs holds the ELBO after each epoch, for a solver that has them.
	Epochs []float64
	// Iterations counts those of all solves, for a solver that has them.
	Iterations int
	// Warnings are reasons to doubt the fit that only the solver knows of.
	Warnings []string
}

// Monitor follows a solver, and keeps its state so that it can be stopped and resumed.
type Monitor interface {
	// Progress reports the part of the work that is done, and the best ELBO so far.
	Progress(done, elbo float64)
	// Keep offers the state from which the solver could resume. It may be encoded with encoding/gob
	// at any later time, so the solver must not change it.
	Keep(state any)
	// Resume decodes into state the last one kept for the same problem, if there is one.
	Resume(state any) (found bool, err error)
}

// Unmonitored is the Monitor that does nothing.
type Unmonitored struct{}

// Progress does nothing.
func (Unmonitored) Progress(_, _ float64) {}

// Keep does nothing.
func (Unmonitored) Keep(any) {}

// Resume finds nothing.
func (Unmonitored) Resume(any) (bool, error) { return false, nil }
