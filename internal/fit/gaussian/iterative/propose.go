package iterative

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/maximize"
)

// propose returns a step towards the best kernel from the solution of the first batch.
//
// With Γ = I − A⁻¹ and the posterior mean μ, raising the log variance of mode j changes the ELBO at
// the rate (μⱼ² − Γⱼⱼ)/2. A sample z of the draw ξ gives u = ξ − z ~ N(0, Γ), and so an estimate of
// Γⱼⱼ. MacKay's fixed-point step balances the two terms. It is safe far from the top, but too short
// near it, where it takes tr Γ for the curvature in place of tr Γ². Pairs of samples estimate that
// too, and lengthen the step to that of Fisher scoring.
func (s *solver) propose(e estimate) move {
	u := s.system.residual
	mix(u, s.batch.ofPrior, s.batch.solution, identity.scaled(-1))
	shells, slopes := s.sortModes(e, u)
	if len(shells) == 0 {
		return move{}
	}
	step := s.fixedPoint(e.prior, shells)
	bound, information := s.curvatures(e.prior, u, slopes)
	return s.lengthen(step, e.prior, bound, information)
}

// shell sums Γⱼⱼ and μⱼ² over modes of about one frequency.
type shell struct{ frequency, determined, power float64 }

// logStep is for derivatives with respect to the logarithm of the length scale.
const logStep = 0.01

func withLengthScale(prior gp.Prior, logChange float64) gp.Prior {
	prior.LengthScale *= math.Exp(logChange)
	return prior
}

// sortModes returns the shells that hold a mode, and each mode's d log S / d log ℓ. It clears u for
// modes that were left out, where it is only the error of the solve.
func (s *solver) sortModes(e estimate, u []lanes.Line) (shells []shell, slopes []float32) {
	const perUnit = 100 // shells in each unit of log frequency
	m := s.system.modes
	longer, shorter := logSpectrum(withLengthScale(e.prior, logStep), m.dims), logSpectrum(withLengthScale(e.prior, -logStep), m.dims)
	slopes = make([]float32, m.len())
	var lowest float64
	var shellSlopes []float32
	for plane := range m.axes[0].frequencies {
		m.inPlane(plane, e.prior.Stretch, func(j int, frequency, _ float64) {
			if j == 0 {
				lowest = frequency
			}
			if s.system.roots[j] == 0 {
				u[j] = lanes.Line{}
				return
			}
			i := int(math.Round(perUnit * math.Log(frequency/lowest)))
			for len(shells) <= i {
				centre := lowest * math.Exp(float64(len(shells))/perUnit)
				shells = append(shells, shell{frequency: centre})
				shellSlopes = append(shellSlopes, float32((longer(centre)-shorter(centre))/(2*logStep)))
			}
			mean := posteriorMean(&s.batch.solution[j], e.shift)
			shells[i].power += mean * mean
			for _, value := range u[j][meanLanes:] {
				shells[i].determined += float64(value*value) / (lanes.Width - meanLanes)
			}
			slopes[j] = shellSlopes[i]
		})
	}
	return shells, slopes
}

// fixedPoint is MacKay's step: the changes δ in log S that minimise Σ (Γⱼⱼ δⱼ + μⱼ² exp(−δⱼ)) + v τ.
func (s *solver) fixedPoint(prior gp.Prior, shells []shell) move {
	const mostLength, mostVariance = 1, 5
	now := logSpectrum(prior, s.system.modes.dims)
	// cost is that sum, with the variance unchanged or else at its best.
	cost := func(logLength float64, free bool) (sum, logVariance float64) {
		next := withLengthScale(prior, logLength)
		spectrum, trace := logSpectrum(next, s.system.modes.dims), s.omitted.trace(next)
		var determined, power float64
		for _, shell := range shells {
			change := spectrum(shell.frequency) - now(shell.frequency)
			sum, determined, power = sum+shell.determined*change, determined+shell.determined, power+shell.power*math.Exp(-change)
		}
		if free {
			logVariance = math.Log(2 * power / (determined + math.Sqrt(determined*determined+4*trace*power)))
			logVariance = min(max(logVariance, -mostVariance), mostVariance)
		}
		return sum + determined*logVariance + power*math.Exp(-logVariance) + trace*math.Exp(logVariance), logVariance
	}
	before, _ := cost(0, false)
	low, high := s.room(prior)
	c := maximize.Search{Low: max(low, -mostLength), High: min(high, mostLength), Trust: 0.02, Enough: 1e-4}
	c.F = func(x float64) (float64, error) {
		after, _ := cost(x, true)
		return (before - after) / 2, nil
	}
	logLength, gain, _ := c.From(floats.Span(make([]float64, 41), c.Low, c.High)...)
	_, logVariance := cost(logLength, true)
	return move{Variance: logVariance, LengthScale: logLength, Gain: gain}
}

// room is how far the logarithm of the length scale may fall and rise.
func (s *solver) room(prior gp.Prior) (low, high float64) {
	shortest, longest := s.problem.Range()
	return min(math.Log(shortest/prior.LengthScale), 0), max(math.Log(longest/prior.LengthScale), 0)
}

// curvatures returns that of MacKay's bound and the Fisher information, in log variance and log
// length scale. With H a parameter's slopes, they are tr(H Γ H′) and tr(H Γ H′ Γ).
func (s *solver) curvatures(prior gp.Prior, u []lanes.Line, slopes []float32) (bound, information *mat.Dense) {
	const samples = lanes.Width - meanLanes
	sloped := s.system.applied
	scale(sloped, nil, u, slopes)
	grams := [3]*square{gram(u, u), gram(u, sloped), gram(sloped, sloped)}
	trace := s.omitted.trace(prior)
	ofTrace := [2]float64{1, 0}
	if trace > 1e-6 {
		ofTrace[1] = math.Log(s.omitted.trace(withLengthScale(prior, logStep))/trace) / logStep
	}
	bound, information = mat.NewDense(2, 2, nil), mat.NewDense(2, 2, nil)
	for _, pair := range [][2]int{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		a, b := pair[0], pair[1]
		var own, cross float64
		for i := meanLanes; i < lanes.Width; i++ {
			own += grams[a+b].at(i, i) / samples
			for k := meanLanes; k < i; k++ {
				cross += grams[a].at(i, k) * grams[b].at(i, k) / (samples * (samples - 1) / 2)
			}
		}
		bound.Set(a, b, own+trace*ofTrace[a]*ofTrace[b])
		information.Set(a, b, cross+trace*ofTrace[a]*ofTrace[b])
	}
	return bound, information
}

// lengthen adds to MacKay's step what Fisher scoring would, as far as that can be trusted.
func (s *solver) lengthen(step move, prior gp.Prior, bound, information *mat.Dense) move {
	// No direction grows more than tenfold, and the log variances of the modes that matter move by no
	// more than trust beyond MacKay's step.
	const damping, trust = 0.1, 0.7
	short := mat.NewVecDense(2, []float64{step.Variance, step.LengthScale})
	var gradient, extra mat.VecDense
	var damped mat.Dense
	gradient.MulVec(bound, short)
	damped.Apply(func(i, j int, value float64) float64 { return (1-damping)*value + damping*bound.At(i, j) }, information)
	if extra.SolveVec(&damped, &gradient) != nil || mat.Dot(&gradient, short) <= 0 {
		return step
	}
	extra.SubVec(&extra, short)
	share := min(1, trust/math.Sqrt(mat.Inner(&extra, bound, &extra)/bound.At(0, 0)))
	if low, high := s.room(prior); extra.AtVec(1) != 0 {
		allowed := min(max(step.LengthScale+extra.AtVec(1), low), high) - step.LengthScale
		share = min(share, allowed/extra.AtVec(1))
	}
	return move{
		Variance: step.Variance + share*extra.AtVec(0), LengthScale: step.LengthScale + share*extra.AtVec(1),
		Gain: step.Gain * (1 + share*mat.Dot(&gradient, &extra)/mat.Dot(&gradient, short)),
	}
}
