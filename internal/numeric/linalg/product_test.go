package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/testblas"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

func TestGonumSuite(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, _ *rand.Rand) {
		t.Helper()
		impl := on(level, allWorkers)
		testblas.TestDgemm(t, impl)
		testblas.DsyrkTest(t, impl)
		testblas.DtrsmTest(t, impl)
		testblas.DtrmmTest(t, impl)
		testblas.DtrsvTest(t, impl)
	})
}

func TestImportInstallsThreaded(t *testing.T) {
	if got := blas64.Implementation(); got != Threaded {
		t.Errorf("gonum uses %#v", got)
	}
}

// productSizes lists m, n and k: every shape of tile, sizes past each block, and random ones.
func productSizes(rng *rand.Rand) [][3]int {
	sizes := [][3]int{{2100, 30, 70}, {9, 530, 530}, {250, 250, 300}, {3, 3, 3000}}
	if !testing.Short() {
		sizes = append(sizes, [3]int{501, 490, 130}, [3]int{1, 2500, 1700})
	}
	for m := range 10 {
		for n := range 50 {
			sizes = append(sizes, [3]int{m, n, rng.IntN(10)})
		}
	}
	for range trials(60) {
		sizes = append(sizes, [3]int{rng.IntN(130), rng.IntN(300), rng.IntN(130)})
	}
	return sizes
}

func randomOp(rng *rand.Rand) blas.Transpose { return pick(rng, blas.NoTrans, blas.Trans) }

func randomFactor(rng *rand.Rand) float64 { return pick(rng, 0, 1, 1, -1, 0.7, -0.3) }

// outputs returns two copies of a random c. If beta is zero, the first is all poison.
func outputs(rng *rand.Rand, rows, cols int, beta float64) (got, want sample) {
	want = randomSample(rng, blas.NoTrans, rows, cols)
	got = want.clone()
	if beta == 0 {
		got.set(func(_, _ int, _ float64) float64 { return poison })
	}
	return got, want
}

// referenceGemm spares gonum the empty operands whose slices it finds too short.
func referenceGemm(tA, tB blas.Transpose, k int, alpha float64, a, b sample, beta float64, c sample) {
	if k == 0 {
		c.set(func(_, _ int, old float64) float64 { return beta * old })
		return
	}
	reference.Dgemm(tA, tB, c.Rows, c.Cols, k, alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
}

func TestGemm(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		for _, size := range productSizes(rng) {
			for _, workers := range []int{1, pick(rng, 2, 3, 7)} {
				m, n, k := size[0], size[1], size[2]
				tA, tB, alpha, beta := randomOp(rng), randomOp(rng), randomFactor(rng), randomFactor(rng)
				if m*n*k > 1e6 { // too few to waste on a product that is skipped
					alpha = 0.7
				}
				a, b := randomSample(rng, tA, m, k), randomSample(rng, tB, k, n)
				got, want := outputs(rng, m, n, beta)
				on(level, workers).Gemm(tA, tB, alpha, a.General, b.General, beta, got.General)
				referenceGemm(tA, tB, k, alpha, a, b, beta, want)
				checkClose(t, got, want, k, size, tA, tB, alpha, beta, workers)
			}
		}
	})
}

func TestGemmLowerAndSyrk(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		sizes := [][2]int{{333, 270}, {2, 600}}
		if !testing.Short() {
			sizes = append(sizes, [2]int{2100, 3}, [2]int{490, 75})
		}
		for n := range 60 {
			sizes = append(sizes, [2]int{n, rng.IntN(100)})
		}
		for _, size := range sizes {
			for _, routine := range []blas.Uplo{blas.All, blas.Lower, blas.Upper} {
				checkTriangleOfProduct(t, on(level, 1), rng, routine, size[0], size[1])
				if size[0] < 500 {
					checkTriangleOfProduct(t, on(level, pick(rng, 2, 3, 7)), rng, routine, size[0], size[1])
				}
			}
		}
	})
}

// checkTriangleOfProduct checks SYRK on one triangle or, given All, GemmLower.
func checkTriangleOfProduct(t *testing.T, impl Implementation, rng *rand.Rand, ul blas.Uplo, n, k int) {
	t.Helper()
	tA, tB, alpha, beta := randomOp(rng), randomOp(rng), pick(rng, 1, -0.7), randomFactor(rng)
	a, b := randomSample(rng, tA, n, k), randomSample(rng, tB, k, n)
	got, want := outputs(rng, n, n, beta)
	if ul == blas.All {
		ul = blas.Lower
		got.keep(ul)
		impl.GemmLower(tA, tB, alpha, a.General, b.General, beta, got.General)
	} else {
		b, tB = a, blas.NoTrans+blas.Trans-tA
		got.keep(ul)
		impl.Dsyrk(ul, tA, n, k, alpha, a.Data, a.Stride, beta, got.Data, got.Stride)
	}
	referenceGemm(tA, tB, k, alpha, a, b, beta, want)
	want.keep(ul)
	checkClose(t, got, want, k, n, k, ul, tA, tB, alpha, beta, impl.machine)
}

func TestSmallProductsDoNotAllocate(t *testing.T) {
	a, b, c := NewMatrix(16, 16), NewMatrix(16, 200), NewMatrix(16, 200)
	if n := testing.AllocsPerRun(10, func() { Serial.Gemm(blas.Trans, blas.NoTrans, 1, a, b, 0, c) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestMisfitsPanic(t *testing.T) {
	const no = blas.NoTrans
	square, wide, data := NewMatrix(4, 4), NewMatrix(4, 5), make([]float64, 16)
	for name, test := range map[string]struct {
		call func()
		want string
	}{
		"inner sizes":    {func() { Serial.Gemm(no, no, 1, wide, square, 0, square) }, badShapes},
		"short slice":    {func() { Serial.Dgemm(no, no, 4, 4, 4, 1, data, 4, data, 4, 0, data[1:], 4) }, badLayout},
		"short stride":   {func() { Serial.Dsyrk(blas.Lower, no, 4, 4, 1, data, 3, 0, data, 4) }, badLayout},
		"negative size":  {func() { Serial.Dgemm(no, no, 4, 4, -1, 1, data, 4, data, 4, 0, data, 4) }, badLayout},
		"no triangle":    {func() { Serial.Dtrsm(blas.Left, blas.All, no, blas.Unit, 4, 4, 1, data, 4, data, 4) }, badFlag},
		"wide triangle":  {func() { GemmLower(no, no, 1, square, wide, 0, wide) }, notSquare},
		"wide Cholesky":  {func() { Cholesky(wide) }, notSquare},
		"row past end":   {func() { Combine(square, data, wide, []int32{4}) }, badRow},
		"negative row":   {func() { Combine(square, data, wide, []int32{-1}) }, badRow},
		"narrow source":  {func() { Combine(wide, data, square, nil) }, badShapes},
		"lacking weight": {func() { Combine(square, data[:3], wide, []int32{0}) }, badShapes},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != test.want {
					t.Errorf("panic: %v, want %q", got, test.want)
				}
			}()
			test.call()
		})
	}
}
