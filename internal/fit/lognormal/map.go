package lognormal

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Map is a [fit.Map] of the log-normal model.
type Map struct {
	field *dust.Field
	// grain is that of [dust.Noise], and level that of the disc which stands in where there are no rays.
	grain, level float64
	grid         lattice.Grid
	band         string
	support      *support.Region
}

// Grid implements [fit.Map].
func (m *Map) Grid() lattice.Grid { return m.grid }

// Band implements [fit.Map].
func (m *Map) Band() string { return m.band }

// Supported implements [fit.Map].
func (m *Map) Supported(at []star.Vec) []bool {
	supported := make([]bool, len(at))
	each(at, func(i int, x star.Vec) { supported[i] = m.field.Mesh.Contains(x) && m.support.Contains(x) })
	return supported
}

// ForMany returns the map itself, which is a table already.
func (m *Map) ForMany([]star.Vec) fit.Map { return m }

func each(at []star.Vec, visit func(i int, x star.Vec)) {
	parallel.Blocks(parallel.Workers(), len(at), 512, func(_, from, to int) {
		for i := from; i < to; i++ {
			visit(i, at[i])
		}
	})
}

// Predict returns the most probable values, and their rms errors.
func (m *Map) Predict(q star.Quantity, at []star.Vec) []fit.Estimate {
	estimates := make([]fit.Estimate, len(at))
	each(at, func(i int, x star.Vec) { estimates[i] = m.predict(q, x) })
	return estimates
}

func (m *Map) predict(q star.Quantity, x star.Vec) fit.Estimate {
	if !m.grid.Contains(x) {
		return fit.Estimate{Mean: math.NaN(), Std: math.NaN()}
	}
	var value, variance float64
	switch beam, hasRays := m.field.Mesh.Aim(x); {
	case !hasRays:
		value = m.disc(q, x)
		variance = (math.E - 1) * value * value
	case q == star.Ray:
		sight := m.field.Along(beam, x.Norm())
		value, variance = sight.Extinction, dust.Skewed(sight.Extinction, sight.Variance)+m.grain*sight.Clumps
	default:
		// The variances of the segments around are averaged, not their draws, which leaves room for the skew.
		value, variance = m.field.Density(beam, x.Norm())
		variance += 2 * m.grain * value * value
	}
	return fit.Estimate{Mean: value, Std: math.Sqrt(variance)}
}

// disc is the prior, which is the mean of a log-normal that is uncertain by a factor of e.
func (m *Map) disc(q star.Quantity, x star.Vec) float64 {
	if q == star.Ray {
		return m.level * cascade.DiscColumn(x)
	}
	const highest = 20
	return m.level * math.Exp(-min(cascade.Height(x[2]), highest))
}

// Means implements [fit.Map].
func (m *Map) Means(q star.Quantity, at []star.Vec) []float64 {
	means := make([]float64, len(at))
	each(at, func(i int, x star.Vec) { means[i] = m.predict(q, x).Mean })
	return means
}

// Sampler implements [fit.Map]. Its draws leave out the dust that is finer than the mesh.
func (m *Map) Sampler(count int, seed uint64) (fit.Sampler, error) {
	if err := fit.CheckDraws(count); err != nil {
		return nil, err
	}
	s, rng := &sampler{m, m.field.Draw(count, seed), make([]float64, count)}, rand.New(rand.NewPCG(star.Mix(seed), 1))
	for k := range s.discFactors {
		s.discFactors[k] = math.Exp(rng.NormFloat64() - 0.5)
	}
	return s, nil
}

type sampler struct {
	m           *Map
	draws       *dust.Draws
	discFactors []float64
}

// LimitCache implements [fit.Caching].
func (s *sampler) LimitCache(bytes int64) { s.draws.LimitCache(bytes) }

func (s *sampler) Draw(q star.Quantity, at []star.Vec) blas64.General {
	values := linalg.NewMatrix(len(at), len(s.discFactors))
	each(at, func(i int, x star.Vec) {
		row := values.Data[i*values.Stride:][:values.Cols]
		if !s.m.grid.Contains(x) {
			floats.AddConst(math.NaN(), row)
		} else if beam, hasRays := s.m.field.Mesh.Aim(x); hasRays {
			s.draws.At(row, q, beam, x.Norm())
		} else {
			floats.ScaleTo(row, s.m.disc(q, x), s.discFactors)
		}
	})
	return values
}
