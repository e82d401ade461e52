package variational

import (
	"context"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// banded is the design of a summary: with the nodes' features as the rows of A, Φ = AᵀBA.
//
// B couples a plane of nodes at one x only to the few planes around it. So A, which can take
// gigabytes, is never held whole: its planes pass through a ring.
type banded struct {
	nodes
	shape, reach [3]int
	// planes holds the rows of B for each x.
	planes [][]rowGroup
}

// rowGroup is a few rows of B, of nodes that are neighbours along y and so share most columns.
type rowGroup struct {
	first, count int // the first node's place in its plane, and the number of nodes
	// columns are rows of the ring, and weights is laid out for [linalg.Combine].
	columns []int32
	weights []float64
}

func newBanded(q star.Quantity, normal *moments.Normal) *banded {
	b := &banded{
		nodes: nodes{quantity: q, at: normal.Nodes.Points(), values: normal.Values, lengths: normal.Lengths},
		shape: normal.Nodes.Shape, reach: normal.Reach,
	}
	b.planes = make([][]rowGroup, b.shape[0])
	parallel.For(parallel.Workers(), b.shape[0], func(_, x int) {
		for y := 0; y < b.shape[1]; y += linalg.CombineRows {
			for z := range b.shape[2] {
				b.planes[x] = append(b.planes[x], b.group(normal, [3]int{x, y, z}))
			}
		}
	})
	return b
}

func (b *banded) planeSize() int { return b.shape[1] * b.shape[2] }

func (b *banded) ringPlanes() int { return 2*b.reach[0] + 1 }

// ringStart is the row of the ring at which plane x starts.
func (b *banded) ringStart(x int) int { return x % b.ringPlanes() * b.planeSize() }

// group gathers the rows of B from the given node onwards along y, leaving out columns of zeros.
func (b *banded) group(normal *moments.Normal, first [3]int) rowGroup {
	g := rowGroup{first: first[1]*b.shape[2] + first[2], count: min(linalg.CombineRows, b.shape[1]-first[1])}
	var from, to [3]int
	for axis, count := range [3]int{1, g.count, 1} {
		from[axis], to[axis] = max(first[axis]-b.reach[axis], 0), min(first[axis]+count+b.reach[axis], b.shape[axis])
	}
	most := (to[0] - from[0]) * (to[1] - from[1]) * (to[2] - from[2])
	g.columns, g.weights = make([]int32, 0, most), make([]float64, 0, most*linalg.CombineRows)
	for x := from[0]; x < to[0]; x++ {
		for y := from[1]; y < to[1]; y++ {
			for z := from[2]; z < to[2]; z++ {
				var weights [linalg.CombineRows]float64
				for own := max(first[1], y-b.reach[1]); own < min(first[1]+g.count, y+b.reach[1]+1); own++ {
					weights[own-first[1]] = normal.Coupling([3]int{first[0], own, first[2]}, [3]int{x - first[0], y - own, z - first[2]})
				}
				if weights != [linalg.CombineRows]float64{} {
					g.columns = append(g.columns, int32(b.ringStart(x)+y*b.shape[2]+z))
					g.weights = append(g.weights, weights[:]...)
				}
			}
		}
	}
	return g
}

func (b *banded) addTo(ctx context.Context, s *statistics) error {
	size, m := b.planeSize(), s.features.len()
	ring, BA := linalg.NewMatrix(b.ringPlanes()*size, m), linalg.NewMatrix(size, m)
	plane := func(x int) blas64.General { return gp.Rows(ring, b.ringStart(x), b.ringStart(x)+size) }
	for ahead := range b.shape[0] + b.reach[0] {
		if err := ctx.Err(); err != nil {
			return err
		}
		if ahead < b.shape[0] {
			b.fill(plane(ahead), ahead*size, s)
		}
		if x := ahead - b.reach[0]; x >= 0 {
			b.multiply(BA, b.planes[x], ring)
			linalg.GemmLower(blas.Trans, blas.NoTrans, 1, plane(x), BA, 1, s.phi)
		}
	}
	return nil
}

// multiply sets dst to one plane's rows of BA, in strips of columns narrow enough that the rows
// which neighbouring groups share stay in the cache.
func (b *banded) multiply(dst blas64.General, groups []rowGroup, ring blas64.General) {
	const strip = 96
	parallel.Blocks(parallel.Workers(), dst.Cols, strip, func(_, from, to int) {
		src := blas64.General{Rows: ring.Rows, Cols: to - from, Stride: ring.Stride, Data: ring.Data[from:]}
		for _, g := range groups {
			rows := blas64.General{Rows: g.count, Cols: to - from, Stride: dst.Stride * b.shape[2], Data: dst.Data[g.first*dst.Stride+from:]}
			linalg.Combine(rows, g.weights, src, g.columns)
		}
	})
}
