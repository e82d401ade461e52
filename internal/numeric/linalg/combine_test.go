package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

func TestCombine(t *testing.T) {
	eachLevel(t, func(t *testing.T, level simd.Level, rng *rand.Rand) {
		t.Helper()
		for shape := range (CombineRows + 1) * 100 {
			rows, cols := shape/100, shape%100
			src := randomSample(rng, blas.NoTrans, 9, cols)
			picks := make([]int32, rng.IntN(20))
			weights := make([]float64, CombineRows*len(picks))
			for i := range weights {
				picks[i/CombineRows], weights[i] = rng.Int32N(9), rng.Float64()
			}
			got, want := outputs(rng, rows, cols, 0)
			machine{level: level}.combine(got.General, weights, src.General, picks)
			want.set(func(r, j int, _ float64) (sum float64) {
				for k, row := range picks {
					sum += weights[k*CombineRows+r] * src.Data[int(row)*src.Stride+j]
				}
				return sum
			})
			checkClose(t, got, want, len(picks), rows, cols, picks)
		}
	})
}
