package gaussian

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

type sampler struct {
	m     *Map
	count int
	draws gp.Draws
}

// Sampler draws count maps. See [gp.Field] for the part of the variance that they hold.
func (m *Map) Sampler(count int, seed uint64) (fit.Sampler, error) {
	if err := fit.CheckDraws(count); err != nil {
		return nil, err
	}
	draws, err := m.Field.Draw(count, seed)
	if err != nil {
		return nil, err
	}
	return &sampler{m: m, count: count, draws: draws}, nil
}

func (s *sampler) Draw(q star.Quantity, at []star.Vec) blas64.General {
	inside := s.m.inside(at)
	averages, values := linalg.NewMatrix(len(inside), s.count), linalg.NewMatrix(len(at), s.count)
	s.draws(q, inside, averages)
	next := 0
	for i, x := range at {
		if s.m.grid.Contains(x) {
			floats.ScaleTo(gp.Row(values, i), q.Length(x), gp.Row(averages, next))
			next++
		} else {
			floats.AddConst(math.NaN(), gp.Row(values, i))
		}
	}
	return values
}
