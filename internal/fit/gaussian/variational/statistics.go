package variational

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// fewObservations are never worth approximating.
const fewObservations = 20_000

// Data is the observations, in the forms from which statistics are cheapest.
type Data struct {
	totals       gp.Totals
	exact, rough []design
}

// design adds a set of observations to the statistics of a length scale.
type design interface {
	addTo(ctx context.Context, s *statistics) error
}

// Mesh is the mesh on which to summarise for a grid. Cells of half its spacing move the posterior
// means by at most 0.03 standard deviations; a small grid can afford a quarter.
func Mesh(grid lattice.Grid) lattice.Mesh {
	const cheapNodes = 16384
	if fine := grid.Mesh(4, lattice.Cubic); fine.Nodes().Len() <= cheapNodes {
		return fine
	}
	return grid.Mesh(2, lattice.Cubic)
}

// NewData prepares a summary made on a [Mesh]. If its observations are given too, and are few, they
// serve as their own nodes and nothing is approximated.
func NewData(s *moments.Summary, observations []gp.Observation) *Data {
	data := &Data{totals: s.Totals()}
	roughNodes := 0
	if len(observations) > max(fewObservations, s.Mesh.Nodes().Len()) {
		observations = nil
	}
	for _, q := range star.Quantities {
		if !s.Has(q) {
			continue
		}
		rough := s.Normal(q, 2)
		data.rough, roughNodes = append(data.rough, newBanded(q, rough)), roughNodes+rough.Nodes.Len()
		if observations == nil {
			data.exact = append(data.exact, newBanded(q, s.Normal(q, 1)))
		} else {
			data.exact = append(data.exact, newDiagonal(q, observations))
		}
	}
	if observations != nil && len(observations) < 3*roughNodes {
		data.rough = nil
	}
	return data
}

// statistics is all that the ELBO needs of the observations at one length scale.
type statistics struct {
	features *features
	totals   gp.Totals
	// phi is Φ, in its lower triangle.
	phi blas64.General
	// values is Σ w d y a and lengths is Σ w d² a, so that β = values − m·lengths.
	values, lengths []float64
	// unexplained is τ.
	unexplained float64
}

func (d *Data) statistics(ctx context.Context, f *features, rough bool) (*statistics, error) {
	m := f.len()
	s := &statistics{
		features: f, totals: d.totals,
		phi: linalg.NewMatrix(m, m), values: make([]float64, m), lengths: make([]float64, m),
	}
	designs := d.exact
	if rough {
		designs = d.rough
	}
	for _, design := range designs {
		if err := design.addTo(ctx, s); err != nil {
			return nil, err
		}
	}
	s.unexplained = max(s.unexplained, 0) // rounding must not reward a huge variance
	return s, nil
}

// nodes are places where features are computed, each with its share of Σ w d y and of Σ w d².
type nodes struct {
	quantity        star.Quantity
	at              []star.Vec
	values, lengths []float64
}

// fill sets A to the features of the nodes that start at from, and adds them to every statistic but Φ.
func (n *nodes) fill(A blas64.General, from int, s *statistics) {
	to := from + A.Rows
	s.features.fill(A, n.quantity, n.at[from:to])
	blas64.Gemv(blas.Trans, 1, A, gp.Vector(n.values[from:to]), 1, gp.Vector(s.values))
	blas64.Gemv(blas.Trans, 1, A, gp.Vector(n.lengths[from:to]), 1, gp.Vector(s.lengths))
	for i := range A.Rows {
		a := gp.Row(A, i)
		s.unexplained += n.lengths[from+i] * (s.features.kernel.Variance(n.quantity, n.at[from+i]) - floats.Dot(a, a))
	}
}

// diagonal is the design in which every observation is a node.
type diagonal struct{ nodes }

func newDiagonal(q star.Quantity, observations []gp.Observation) *diagonal {
	n := nodes{quantity: q}
	for _, o := range observations {
		if d := o.Length(); o.Quantity == q {
			n.at = append(n.at, o.Position)
			n.values = append(n.values, o.Weight*d*o.Value)
			n.lengths = append(n.lengths, o.Weight*d*d)
		}
	}
	return &diagonal{n}
}

func (d *diagonal) addTo(ctx context.Context, s *statistics) error {
	gp.InBlocks(len(d.at), s.features.len(), func(from, _ int, A blas64.General) {
		if ctx.Err() != nil {
			return
		}
		d.fill(A, from, s)
		gp.EachRow(A, func(i int, a []float64) { floats.Scale(math.Sqrt(d.lengths[from+i]), a) })
		linalg.GemmLower(blas.Trans, blas.NoTrans, 1, A, A, 1, s.phi)
	})
	return ctx.Err()
}
