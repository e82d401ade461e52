package gaussian

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// MostDraws bounds the draws of a [Sampler].
const MostDraws = 10_000

// Sampler holds whole maps drawn from the posterior, so its values are joint across all calls. It is
// safe for concurrent use.
type Sampler struct {
	m     *Map
	count int
	draws gp.Draws
}

// Sampler draws count maps. See [gp.Field] for the part of the variance that they hold.
func (m *Map) Sampler(count int, seed uint64) (*Sampler, error) {
	if count < 1 || count > MostDraws {
		return nil, fault.Inputf("cannot make %d draws; ask for 1 to %d", count, MostDraws)
	}
	draws, err := m.Field.Draw(count, seed)
	if err != nil {
		return nil, err
	}
	return &Sampler{m: m, count: count, draws: draws}, nil
}

// Draw returns a row for each position and a column for each draw, in the units of [Map.Predict].
// Rows outside the map are NaN.
func (s *Sampler) Draw(q star.Quantity, at []star.Vec) blas64.General {
	inside := s.m.inside(at)
	averages, values := linalg.NewMatrix(len(inside), s.count), linalg.NewMatrix(len(at), s.count)
	s.draws(q, inside, averages)
	next := 0
	for i, x := range at {
		if s.m.Grid.Contains(x) {
			floats.ScaleTo(gp.Row(values, i), q.Length(x), gp.Row(averages, next))
			next++
		} else {
			floats.AddConst(math.NaN(), gp.Row(values, i))
		}
	}
	return values
}
