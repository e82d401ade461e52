package linalg

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

func randomMatrix(rows, cols int) blas64.General {
	a, rng := NewMatrix(rows, cols), rand.New(rand.NewPCG(3, 4))
	for i := range a.Data {
		a.Data[i] = rng.Float64() - 0.5
	}
	return a
}

// dominant is positive definite, and as a triangle it is close to the identity.
func dominant(n int) blas64.General {
	a := randomMatrix(n, n)
	blas64.Scal(1e-3/float64(n), blas64.Vector{N: len(a.Data), Data: a.Data, Inc: 1})
	for i := range n {
		a.Data[i*a.Stride+i] = 1
	}
	return a
}

func measure(b *testing.B, multiplyAdds int, run func()) {
	b.Helper()
	for b.Loop() {
		run()
	}
	b.ReportMetric(2*float64(multiplyAdds)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func eachOrder(b *testing.B, run func(b *testing.B, n int)) {
	b.Helper()
	for _, n := range []int{400, 1024, 4096} {
		b.Run(fmt.Sprint(n), func(b *testing.B) { run(b, n) })
	}
}

func BenchmarkGemmLower(b *testing.B) {
	eachOrder(b, func(b *testing.B, n int) {
		b.Helper()
		const k = 512
		x, y, c := randomMatrix(k, n), randomMatrix(k, n), NewMatrix(n, n)
		measure(b, n*n/2*k, func() { GemmLower(blas.Trans, blas.NoTrans, 1, x, y, 1, c) })
	})
}

func BenchmarkTrsm(b *testing.B) {
	eachOrder(b, func(b *testing.B, n int) {
		b.Helper()
		const rows = 512
		l := dominant(n)
		t := blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: n, Data: l.Data, Stride: l.Stride}
		x := randomMatrix(rows, n)
		measure(b, n*n/2*rows, func() { blas64.Trsm(blas.Right, blas.Trans, 1, t, x) })
	})
}

func BenchmarkCholesky(b *testing.B) {
	eachOrder(b, func(b *testing.B, n int) {
		b.Helper()
		a := dominant(n) // its factor is as dominant, and serves the next round
		measure(b, n*n*n/6, func() { Cholesky(a) })
	})
}

func BenchmarkSmallGemm(b *testing.B) {
	for _, size := range [][3]int{{4, 16, 4}, {4, 200, 4}, {16, 64, 16}, {32, 200, 32}, {200, 16, 16}, {16, 16, 200}} {
		m, n, k := size[0], size[1], size[2]
		for tB, y := range map[blas.Transpose]blas64.General{blas.NoTrans: randomMatrix(k, n), blas.Trans: randomMatrix(n, k)} {
			b.Run(fmt.Sprintf("%dx%dx%d/N%c", m, n, k, tB), func(b *testing.B) {
				x, c := randomMatrix(m, k), NewMatrix(m, n)
				measure(b, m*n*k, func() { Serial.Gemm(blas.NoTrans, tB, 1, x, y, 0, c) })
			})
		}
	}
}

func BenchmarkCombine(b *testing.B) {
	picks := make([]int32, 400)
	for k := range picks {
		picks[k] = int32(k)
	}
	for _, cols := range []int{96, 256, 1024} {
		b.Run(fmt.Sprint(cols), func(b *testing.B) {
			dst, src, weights := NewMatrix(CombineRows, cols), randomMatrix(len(picks), cols), randomMatrix(len(picks), CombineRows)
			measure(b, CombineRows*len(picks)*cols, func() { Combine(dst, weights.Data, src, picks) })
		})
	}
}
