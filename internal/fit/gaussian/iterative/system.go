package iterative

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// system is A = I + FᵀBF under one prior at a time, with the memory to solve it in.
type system struct {
	modes     *modes
	data      *Data
	synthesis [len(star.Quantities)]separable
	average   rayAverage

	// deviation is the prior's standard deviation, and roots are those of the modes' amplitudes.
	deviation float64
	roots     []float32

	preconditioner preconditioner

	work                          lanes.Workspace
	atNodes                       [2][]lanes.Line
	scaled                        []lanes.Line
	residual, directions, applied []lanes.Line
	// iterations counts those of all solves, and the products that made their preconditioners.
	iterations int
}

func newSystem(m *modes, data *Data) *system {
	s := &system{modes: m, data: data, average: newRayAverage(data.nodes), roots: make([]float32, m.len())}
	s.synthesis[star.Ray] = m.synthesis(data.nodes, s.average.shrink, s.average.scale)
	s.synthesis[star.Point] = m.synthesis(data.nodes, 1, 1)
	for i := range s.atNodes {
		s.atNodes[i] = lanes.Make(data.nodes.Len())
	}
	for _, lines := range []*[]lanes.Line{&s.scaled, &s.residual, &s.directions, &s.applied} {
		*lines = lanes.Make(m.len())
	}
	return s
}

// logSpectrum is the logarithm of the prior's spectral density, as a function of the frequency in
// stretched coordinates.
func logSpectrum(prior gp.Prior, dims int) func(frequency float64) float64 {
	family, scale := kernel.Named(prior.Family), math.Log(prior.Variance)
	for _, stretch := range prior.Stretch[:dims] {
		scale += math.Log(prior.LengthScale * stretch)
	}
	return func(frequency float64) float64 { return scale + family.LogSpectrum(prior.LengthScale*frequency, dims) }
}

func (s *system) setPrior(prior gp.Prior) {
	// In the data's unit a mode's variance bounds what it adds to A. Leaving out those that add
	// nothing spares the sweeps subnormal numbers.
	const negligible = 1e-8
	spectrum := logSpectrum(prior, s.modes.dims)
	s.deviation = math.Sqrt(prior.Variance)
	parallel.For(parallel.Workers(), len(s.modes.axes[0].frequencies), func(_, plane int) {
		s.modes.inPlane(plane, prior.Stretch, func(index int, frequency, weight float64) {
			s.roots[index] = 0
			if variance := weight * math.Exp(spectrum(frequency)) * s.data.weight; variance > negligible*min(1, prior.Variance*s.data.weight) {
				s.roots[index] = float32(math.Sqrt(variance))
			}
		})
	})
}

// forward returns F z for quantity q. The result is valid until the system is used again.
func (s *system) forward(q star.Quantity, z []lanes.Line) []lanes.Line {
	scale(s.scaled, nil, z, s.roots)
	s.work.Dense(s.atNodes[0], nil, s.synthesis[q].forward, s.scaled)
	if q == star.Ray {
		for _, doubling := range s.average.doublings {
			s.addShrunk(doubling.forward)
		}
	}
	return s.atNodes[0]
}

// backward sets dst to base + Fᵀ v for quantity q, where v is in atNodes[0].
func (s *system) backward(dst, base []lanes.Line, q star.Quantity) {
	if q == star.Ray {
		for _, doubling := range slices.Backward(s.average.doublings) {
			s.addShrunk(doubling.backward)
		}
	}
	s.work.Dense(s.scaled, nil, s.synthesis[q].backward, s.atNodes[0])
	scale(dst, base, s.scaled, s.roots)
}

func (s *system) addShrunk(k lanes.Kronecker) {
	s.work.Banded(s.atNodes[1], s.atNodes[0], k, s.atNodes[0])
	s.swap()
}

func (s *system) swap() { s.atNodes[0], s.atNodes[1] = s.atNodes[1], s.atNodes[0] }

// couple leaves B F z in atNodes[0].
func (s *system) couple(q star.Quantity, z []lanes.Line) {
	field := s.forward(q, z)
	s.data.coupling[q].Multiply(s.atNodes[1], field)
	s.swap()
}

// multiply sets dst to A z.
func (s *system) multiply(dst, z []lanes.Line) { s.multiplyData(dst, z, z) }

// multiplyData sets dst to base + FᵀBF z.
func (s *system) multiplyData(dst, base, z []lanes.Line) {
	for _, q := range s.data.quantities {
		s.couple(q, z)
		s.backward(dst, base, q)
		base = dst
	}
}

// setResidual computes ξ − z + Fᵀ(η − BFz). The large terms cancel at the nodes, before Fᵀ can spread
// their rounding errors to modes that the stars do not constrain.
func (s *system) setResidual(b *batch) {
	minus, ofData := identity.scaled(-1), identity.scaled(-1)
	if b.firstSample() > 0 {
		ofData[lengthsLane*(lanes.Width+1)] *= s.deviation / s.data.unit
	}
	copy(s.residual, b.solution)
	for _, q := range s.data.quantities {
		s.couple(q, b.solution)
		mix(s.atNodes[0], s.atNodes[0], b.ofData[q], ofData)
		s.backward(s.residual, s.residual, q)
	}
	mix(s.residual, b.ofPrior, s.residual, minus)
}

// leftOver is what the first batch's solution leaves of the inner products of the values and of the
// lengths times the prior's deviation. As a minimum, it is exact to second order in the solution.
func (s *system) leftOver(b *batch) gp.Products {
	left := s.data.leftOver(s.deviation, func(q star.Quantity) []lanes.Line { return s.forward(q, b.solution) })
	own := gram(b.solution, b.solution)
	left.YY += own.at(valuesLane, valuesLane)
	left.YD += own.at(valuesLane, lengthsLane)
	left.DD += own.at(lengthsLane, lengthsLane)
	return left
}
