package iterative

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// mostBlocks make an iteration cost three times as much, and more would save no time.
const mostBlocks = 32

// preconditioner is P = I + LLᵀ/level, where LLᵀ ≤ A − I is Nyström's approximation from random vectors.
// It takes out the largest eigenvalues, which conjugate gradients in float32 would find again and again.
// As P ≤ A, it makes no small ones, as a diagonal would. The zero value is the identity.
type preconditioner struct {
	// blocks are the columns of L.
	blocks [][]lanes.Line
	// root is the lower Cholesky factor of level·I + LᵀL.
	root   blas64.General
	logDet float64
}

// affordableBlocks fit in that many bytes, beside the garbage that they let the collector leave.
func affordableBlocks(modes int, spare int64) int {
	const lineBytes, garbage = 64, 1.5
	return int(min(float64(spare)/(garbage*lineBytes*float64(modes)), mostBlocks))
}

// precondition makes the preconditioner of the present prior, from up to that many blocks. The same seed
// serves every prior, which keeps the estimated ELBO a smooth function of the kernel.
func (s *system) precondition(ctx context.Context, most int, seed uint64) error {
	p, old := &s.preconditioner, s.preconditioner.blocks
	*p = preconditioner{}
	rng, probe := rand.New(rand.NewPCG(seed, 0)), s.directions
	var grams [][]*square
	for k := range most {
		if err := ctx.Err(); err != nil {
			return err
		}
		if k == len(old) {
			old = append(old, lanes.Make(len(probe)))
		}
		for i := range probe {
			lanes.SetSigns(&probe[i], uint16(rng.Uint32()))
		}
		if !s.sketch(old[k], probe) {
			break
		}
		p.blocks = old[:k+1]
		grams = append(grams, p.project(old[k]))
		// A solve takes about 3√λ iterations, for the largest eigenvalue λ that is left.
		if left := grams[k][k].largestDiagonal(); left < float64((k+4)*(k+4)) {
			break
		}
	}
	p.factorise(grams)
	return nil
}

// sketch sets block to the next columns of L: a step of Cholesky's method on what LLᵀ leaves of A − I,
// along the probes. It reports whether anything was left.
func (s *system) sketch(block, probes []lanes.Line) bool {
	const rounding = 1e-6
	s.iterations++
	s.multiplyData(block, nil, probes)
	shift := identity.scaled(rounding * gram(probes, block).largestDiagonal())
	s.preconditioner.subtract(block, block, s.preconditioner.project(probes))
	_, inverse := gram(probes, block).plus(shift).root()
	if inverse != nil {
		mix(block, nil, block, inverse)
	}
	return inverse != nil
}

// factorise completes the preconditioner, given the blocks of LᵀL up to the diagonal.
func (p *preconditioner) factorise(grams [][]*square) {
	// P⁻¹ subtracts in float32, so it cannot shrink a vector by more than this.
	const mostShrinking = 1e4
	if len(grams) == 0 {
		return
	}
	last, rank := len(grams)-1, lanes.Width*len(grams)
	level := max(1, grams[0][0].largestDiagonal()/mostShrinking, grams[last][last].largestDiagonal()/4)
	p.root = linalg.NewMatrix(rank, rank)
	for i := range rank {
		row := p.root.Data[i*p.root.Stride:]
		for j := range i + 1 {
			row[j] = grams[i/lanes.Width][j/lanes.Width].at(j%lanes.Width, i%lanes.Width)
		}
		row[i] += level
	}
	if !linalg.Cholesky(p.root) {
		*p = preconditioner{}
		return
	}
	for i := range rank {
		p.logDet += 2*math.Log(p.root.Data[i*p.root.Stride+i]) - math.Log(level)
	}
}

// project returns Lᵀv, block by block.
func (p *preconditioner) project(v []lanes.Line) []*square {
	products := make([]*square, len(p.blocks))
	parallel.For(parallel.Workers(), len(products), func(_, k int) {
		products[k] = new(square)
		lanes.AddGram((*[len(square{})]float64)(products[k]), p.blocks[k], v)
	})
	return products
}

// subtract sets dst to v − L·by.
func (p *preconditioner) subtract(dst, v []lanes.Line, by []*square) {
	negated := make([]*lanes.Square, len(by))
	for k := range by {
		negated[k] = by[k].scaled(-1).rounded()
	}
	inChunks(len(dst), func(from, to int) {
		copy(dst[from:to], v[from:to])
		for k, block := range p.blocks {
			lanes.Mix(dst[from:to], dst[from:to], block[from:to], negated[k])
		}
	})
}

// solve returns P⁻¹v = v − L (level·I + LᵀL)⁻¹ Lᵀv. That is in space, or else it is v itself.
func (p *preconditioner) solve(space, v []lanes.Line) []lanes.Line {
	if len(p.blocks) == 0 {
		return v
	}
	by, stacked := p.project(v), blas64.General{Rows: p.root.Rows, Cols: lanes.Width, Stride: lanes.Width}
	for _, part := range by {
		stacked.Data = append(stacked.Data, part[:]...)
	}
	root := blas64.Triangular{N: p.root.Rows, Stride: p.root.Stride, Data: p.root.Data, Uplo: blas.Lower, Diag: blas.NonUnit}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, stacked)
	blas64.Trsm(blas.Left, blas.Trans, 1, root, stacked)
	for k := range by {
		by[k] = (*square)(stacked.Data[k*len(square{}):])
	}
	p.subtract(space, v, by)
	return space
}
