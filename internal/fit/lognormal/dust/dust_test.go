package dust

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
)

func TestSkewedIsTheMeanSquaredErrorOfALogNormalPeak(t *testing.T) {
	const peak = 0.02
	for _, s := range []float64{1e-6, 0.1, 0.5, 0.8} {
		want := quad.Fixed(func(z float64) float64 {
			return distuv.UnitNormal.Prob(z) * math.Pow(peak*math.Expm1(s*s+s*z), 2)
		}, -10, 12, 200, nil, 0)
		if got := Skewed(peak, peak*peak*s*s); !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("at %g: got %g, want %g", s, got, want)
		}
	}
}

func TestMakeRisingIsTheIsotonicRegression(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-1, 1), 1, 8).Draw(t, "values")
		weights := rapid.SliceOfN(rapid.Float64Range(0.1, 10), len(values), len(values)).Draw(t, "weights")
		got := slices.Clone(values)
		makeRising(got, weights, nil)
		for i := range values {
			want := math.Inf(-1) // by the max-min formula
			for from := range i + 1 {
				least := math.Inf(1)
				for to := i + 1; to <= len(values); to++ {
					least = min(least, stat.Mean(values[from:to], weights[from:to]))
				}
				want = max(want, least)
			}
			if !(math.Abs(got[i]-want) < 1e-12) {
				t.Fatalf("value %d: got %g, want %g", i, got[i], want)
			}
		}
	})
}

func TestTheScatterAndTheGrainAreToldApart(t *testing.T) {
	for _, c := range []struct{ scatter, grain, freedom float64 }{{0.2, 0.05, 0}, {0, 2, 0}, {0.1, 0.5, 4}} {
		source := rand.NewPCG(1, 2)
		misses, unit := make([]miss, 40_000), distuv.StudentsT{Sigma: 1, Nu: cmp.Or(c.freedom, 1e6), Src: source}
		for i := range misses {
			clumps := distuv.LogNormal{Mu: -3, Sigma: 2, Src: source}.Rand()
			value := unit.Rand() * math.Sqrt(0.01+c.scatter*c.scatter+c.grain*clumps)
			misses[i] = miss{term{Sight{Clumps: clumps}, value, 0.01}, 1}
		}
		start := Noise{noise.Settings{Scatter: 1, LearnScatter: true, DegreesOfFreedom: c.freedom}, 0.3, 1e-10}
		if got := start.settle(misses).settle(misses); !(math.Abs(got.Scatter-c.scatter) < 0.025 && math.Abs(got.Grain/c.grain-1) < 0.08) {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}
