package exact

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// sites are where the observations were made: the rays first, then the points.
type sites struct {
	At   []star.Vec
	Rays int
	// Scales are √w d.
	Scales []float64
}

// newSites also returns √w y, in the sites' order.
func newSites(observations []gp.Observation) (s sites, values []float64) {
	for _, q := range star.Quantities {
		for _, o := range observations {
			if root := math.Sqrt(o.Weight); o.Quantity == q {
				s.At, s.Scales, values = append(s.At, o.Position), append(s.Scales, root*o.Length()), append(values, root*o.Value)
			}
		}
		if q == star.Ray {
			s.Rays = len(s.At)
		}
	}
	return s, values
}

// cross sets row i of dst to the covariance of quantity q at position i with the first dst.Cols
// scaled observations.
func (s *sites) cross(dst blas64.General, k *kernel.Kernel, q star.Quantity, at []star.Vec) {
	rays, own := min(s.Rays, dst.Cols), k.Sites(s.At[:dst.Cols])
	gp.EachRow(dst, func(i int, row []float64) {
		if q == star.Ray {
			k.RayPairHalf(row[:rays], own.Slice(0, rays), at[i])
		} else {
			clear(row[:rays])
		}
		k.Covariance(row[rays:], own.Slice(rays, dst.Cols), q, at[i])
	})
	// An integral along an observed ray serves all the positions at once, so it fills a column.
	others := k.Sites(at)
	parallel.Blocks(parallel.Workers(), rays, 32, func(_, from, to int) {
		column := make([]float64, len(at))
		for j := from; j < to; j++ {
			if q == star.Ray {
				k.RayPairHalf(column, others, s.At[j])
			} else {
				k.Covariance(column, others, star.Ray, s.At[j])
			}
			for i, c := range column {
				dst.Data[i*dst.Stride+j] += c
			}
		}
	})
	gp.EachRow(dst, func(_ int, row []float64) { floats.Mul(row, s.Scales[:len(row)]) })
}

// gram has the covariance of the scaled observations in its lower triangle.
func (s *sites) gram(k *kernel.Kernel) blas64.General {
	const blockRows = 256
	G := linalg.NewMatrix(len(s.At), len(s.At))
	for from := 0; from < G.Rows; {
		q, to := star.Ray, min(from+blockRows, s.Rays)
		if from >= s.Rays {
			q, to = star.Point, min(from+blockRows, G.Rows)
		}
		block := gp.Rows(G, from, to)
		block.Cols = to
		s.cross(block, k, q, s.At[from:to])
		gp.EachRow(block, func(i int, row []float64) { floats.Scale(s.Scales[from+i], row) })
		from = to
	}
	return G
}
