package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// randomTriangle is well conditioned, and has poison wherever it must not be read.
func randomTriangle(rng *rand.Rand, n int, ul blas.Uplo, d blas.Diag) sample {
	a := randomSample(rng, blas.NoTrans, n, n)
	a.set(func(i, j int, old float64) float64 {
		switch {
		case i != j:
			return old / math.Sqrt(float64(n))
		case d == blas.Unit:
			return poison
		default:
			return 2 + old
		}
	})
	a.keep(ul)
	return a
}

func TestTrsmAndTrmm(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		sizes := [][2]int{{1, 1}, {1, 9}, {7, 1}, {8, 24}, {13, 101}, {131, 5}}
		if !testing.Short() {
			sizes = append(sizes, [2]int{127, 530}, [2]int{421, 110}, [2]int{210, 333})
		}
		for _, size := range sizes {
			for variant := range 8 {
				side := []blas.Side{blas.Left, blas.Right}[variant&1]
				ul := []blas.Uplo{blas.Lower, blas.Upper}[variant>>1&1]
				op := []blas.Transpose{blas.NoTrans, blas.Trans}[variant>>2]
				checkTriangular(t, on(level, pick(rng, 1, 2, 3)), rng, side, ul, op, size[0], size[1])
			}
		}
	})
}

func checkTriangular(t *testing.T, impl Implementation, rng *rand.Rand, side blas.Side, ul blas.Uplo, op blas.Transpose, order, others int) {
	t.Helper()
	m, n := order, others
	if side == blas.Right {
		m, n = n, m
	}
	for i, routine := range []func(blas.Float64, blas.Side, blas.Uplo, blas.Transpose, blas.Diag, int, int, float64, []float64, int, []float64, int){
		blas.Float64.Dtrsm, blas.Float64.Dtrmm,
	} {
		d, alpha := pick(rng, blas.NonUnit, blas.NonUnit, blas.Unit), pick(rng, 1, 1, 1, -0.7, 0.3, 0)
		a := randomTriangle(rng, order, ul, d)
		got, want := outputs(rng, m, n, alpha)
		routine(impl, side, ul, op, d, m, n, alpha, a.Data, a.Stride, got.Data, got.Stride)
		routine(reference, side, ul, op, d, m, n, alpha, a.Data, a.Stride, want.Data, want.Stride)
		checkClose(t, got, want, order, []string{"TRSM", "TRMM"}[i], m, n, side, ul, op, d, alpha, impl.machine)
	}
}

func TestTrsv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n, ul, op, d := 1+rng.IntN(40), pick(rng, blas.Lower, blas.Upper), randomOp(rng), pick(rng, blas.Unit, blas.NonUnit)
		a := randomTriangle(rng, n, ul, d)
		got, want := outputs(rng, 1, n, 1)
		Serial.Dtrsv(ul, op, d, n, a.Data, a.Stride, got.Data, 1)
		reference.Dtrsv(ul, op, d, n, a.Data, a.Stride, want.Data, 1)
		checkClose(t, got, want, n, n, ul, op, d)
	}
}

// smoothCovariance is a squared-exponential kernel on a line, whose condition number is near 10⁹.
func smoothCovariance(rng *rand.Rand, n int) sample {
	a := randomSample(rng, blas.NoTrans, n, n)
	a.set(func(i, j int, _ float64) float64 {
		if i == j {
			return 1 + 1e-8
		}
		return math.Exp(-float64((i-j)*(i-j)) / 50)
	})
	a.keep(blas.Lower)
	return a
}

// Cholesky is backward stable: however ill-conditioned a is, L·Lᵀ is a to within rounding.
func TestCholeskyMultipliesBack(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		for _, n := range []int{1, 2, 15, 16, 17, 24, 33, 97, 130, 100 + trials(510)} {
			want := smoothCovariance(rng, n)
			got := want.clone()
			if !on(level, 3).Cholesky(got.General) {
				t.Fatalf("order %d: refused", n)
			}
			// From the last value back, each is replaced after its last use.
			for i := n - 1; i >= 0; i-- {
				for j := i; j >= 0; j-- {
					got.Data[i*got.Stride+j] = reference.Ddot(j+1, got.Data[i*got.Stride:], 1, got.Data[j*got.Stride:], 1)
				}
			}
			checkClose(t, got, want, 1, "order", n)
		}
	})
}

func TestCholeskyRefuses(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		const n = 50
		for _, bad := range []float64{-2, math.NaN(), math.Inf(1), math.Inf(-1)} {
			for _, place := range [][2]int{{0, 0}, {1, 0}, {n - 1, 0}, {30, 29}, {n - 1, n - 1}} {
				a := smoothCovariance(rng, n)
				a.Data[place[0]*a.Stride+place[1]] = bad
				if on(level, 1).Cholesky(a.General) {
					t.Errorf("accepted %v at %v", bad, place)
				}
			}
		}
	})
}
