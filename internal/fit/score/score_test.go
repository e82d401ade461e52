package score_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dustmap-operator/dustmap/internal/fit/score"
)

func TestScoresOfTwoCasesByHand(t *testing.T) {
	got := score.Of([]score.Case{{Value: 1, Mean: 2, Scale: 1, Length: 1}, {Value: 7, Mean: 2, Scale: 2, Length: 2}}, 0)
	want := score.Scores{
		RMSE: math.Sqrt(13), BaselineRMSE: math.Sqrt(2.5), // a uniform density of 3 misses by 2 and 1
		Chi2: 3.625, LogLikelihood: -3.625/2 - math.Log(2*math.Pi)/2 - math.Ln2/2, Coverage: [4]float64{0, 0.5, 0.5, 1},
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-14, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestRightPredictionsScoreIdeallyWhateverTheirTails(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for degreesOfFreedom, draw := range map[float64]func() float64{
		0: distuv.Normal{Sigma: 2, Src: source}.Rand, 3: distuv.StudentsT{Sigma: 2, Nu: 3, Src: source}.Rand,
	} {
		source.Seed(1, 2)
		cases := make([]score.Case, 40_000)
		for i := range cases {
			cases[i] = score.Case{Value: 5 + draw(), Mean: 5, Scale: 2, Length: 1}
		}
		got := score.Of(cases, degreesOfFreedom)
		if math.Abs(got.Chi2-1) > 0.03 || !cmp.Equal(got.Coverage, [4]float64{0.383, 0.683, 0.955, 0.997}, cmpopts.EquateApprox(0, 0.01)) {
			t.Errorf("%g degrees of freedom: %+v", degreesOfFreedom, got)
		}
	}
}
