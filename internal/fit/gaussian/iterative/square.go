package iterative

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// square is a matrix between the lanes of a block, by rows. Its methods leave it as it is.
type square [lanes.Width * lanes.Width]float64

var identity = func() (a square) {
	for i := range lanes.Width {
		a[i*(lanes.Width+1)] = 1
	}
	return a
}()

func (a *square) at(i, j int) float64 { return a[i*lanes.Width+j] }

func (a *square) general() blas64.General {
	return blas64.General{Rows: lanes.Width, Cols: lanes.Width, Stride: lanes.Width, Data: a[:]}
}

func (a *square) scaled(factor float64) *square {
	return (*square)(floats.ScaleTo(make([]float64, len(a)), factor, a[:]))
}

func (a *square) plus(b *square) *square {
	return (*square)(floats.AddTo(make([]float64, len(a)), a[:], b[:]))
}

func (a *square) times(b *square) *square {
	var c square
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, a.general(), b.general(), 0, c.general())
	return &c
}

func (a *square) transposed() *square {
	var b square
	for i := range b {
		b[i] = a.at(i%lanes.Width, i/lanes.Width)
	}
	return &b
}

// between is bᵀ a b.
func (a *square) between(b *square) *square { return b.transposed().times(a).times(b) }

func (a *square) largestDiagonal() float64 {
	largest := 0.0
	for i := range lanes.Width {
		largest = max(largest, a.at(i, i))
	}
	return largest
}

// root returns the upper triangular R with RᵀR = a, and its inverse. They are nil unless a is finite
// and positive definite.
func (a *square) root() (R, inverse *square) {
	lower, solved := a.plus(a.transposed()).scaled(0.5), identity
	if !linalg.Cholesky(lower.general()) {
		return nil, nil
	}
	for i := range lanes.Width {
		clear(lower[i*lanes.Width:][i+1 : lanes.Width])
	}
	triangle := blas64.Triangular{N: lanes.Width, Stride: lanes.Width, Data: lower[:], Uplo: blas.Lower, Diag: blas.NonUnit}
	blas64.Trsm(blas.Left, blas.Trans, 1, triangle, solved.general())
	return lower.transposed(), &solved
}

// inverse is nil unless a is finite and positive definite.
func (a *square) inverse() *square {
	if _, half := a.root(); half != nil {
		return half.times(half.transposed())
	}
	return nil
}

func (a *square) rounded() *lanes.Square {
	var b lanes.Square
	for i, value := range a {
		b[i/lanes.Width][i%lanes.Width] = float32(value)
	}
	return &b
}

// chunk lines of a few blocks fit in the level-2 cache together.
const chunk = 1024

// inChunks covers n lines on all cores.
func inChunks(n int, body func(from, to int)) {
	parallel.Blocks(parallel.Workers(), n, chunk, func(_, from, to int) { body(from, to) })
}

// gram is aᵀb, summed in an order that no thread changes.
func gram(a, b []lanes.Line) *square {
	const span = 8 * chunk
	parts := make([][len(square{})]float64, (len(a)+span-1)/span)
	parallel.Blocks(parallel.Workers(), len(a), span, func(_, from, to int) { lanes.AddGram(&parts[from/span], a[from:to], b[from:to]) })
	var sum square
	for i := range parts {
		floats.Add(sum[:], parts[i][:])
	}
	return &sum
}

// mix is [lanes.Mix] on all cores.
func mix(dst, base, src []lanes.Line, by *square) {
	rounded := by.rounded()
	inChunks(len(dst), func(from, to int) { lanes.Mix(dst[from:to], lanes.Part(base, from, to), src[from:to], rounded) })
}

// scale is [lanes.Scale] on all cores.
func scale(dst, base, src []lanes.Line, factors []float32) {
	inChunks(len(dst), func(from, to int) {
		lanes.Scale(dst[from:to], lanes.Part(base, from, to), src[from:to], factors[from:to])
	})
}
