package trainer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
)

// noiseStars are too many to be held, so that each round is a pass.
const noiseStars = 30_000

func fitStars(t *testing.T, stars []star.Star, lines ...string) *v1alpha1.Result {
	t.Helper()
	return mustFit(t, dustMap(t, append(lines, table(write(t, t.TempDir(), "stars.csv", csvOf(stars))), inParsecs, smallGrid)...))
}

func TestUnderstatedErrorsAreMadeUpByTheScatter(t *testing.T) {
	stars := paperStars(noiseStars)
	clean := fitStars(t, stars)
	for _, stated := range []float64{0.2, 1e-9, 1e-160, 0} {
		for i := range stars {
			stars[i].Extinction.Error = stated
		}
		got := fitStars(t, stars)
		if ratio := got.Truth.Extinction.RMSE / clean.Truth.Extinction.RMSE; !(ratio < 1.15 && math.Abs(got.Scatter-2) < 0.06) || !warns(got, "dwarfs") {
			t.Errorf("stated error %g: RMSE %.3f of that with right errors, scatter %g, warnings %q", stated, ratio, got.Scatter, got.Warnings)
		}
	}
}

func TestAFewErrorsOfZeroDoNotTakeOver(t *testing.T) {
	stars := paperStars(noiseStars)
	clean := fitStars(t, stars)
	for i := range 5 {
		stars[i].Extinction.Error = 0
	}
	if got := fitStars(t, stars); got.Truth.Extinction.RMSE > 1.15*clean.Truth.Extinction.RMSE || got.Stars.Skipped != 0 || !warns(got, "error of zero") {
		t.Errorf("RMSE %g against %g, %+v, warnings %q", got.Truth.Extinction.RMSE, clean.Truth.Extinction.RMSE, got.Stars, got.Warnings)
	}
	if got := fitStars(t, stars, "noise: {scatter: 0}"); got.Stars.SkippedBy["noError"] != 5 {
		t.Errorf("with no scatter: %+v, want them skipped", got.Stars)
	}
}

func TestStudentTShrugsOffWildValues(t *testing.T) {
	rng, clean := rand.New(rand.NewPCG(1, 2)), paperStars(noiseStars)
	wild := slices.Clone(clean)
	for i := 0; i < len(wild); i += 20 {
		wild[i].Extinction.Value += 60 * 2 * rng.Float64()
	}
	want := fitStars(t, clean).Truth.Extinction.RMSE
	robust, fooled := fitStars(t, wild, "noise: {likelihood: StudentT}"), fitStars(t, wild)
	t.Logf("RMSE %.3f clean, %.3f StudentT, %.3f Gaussian", want, robust.Truth.Extinction.RMSE, fooled.Truth.Extinction.RMSE)
	if !(robust.Truth.Extinction.RMSE < 1.3*want && fooled.Truth.Extinction.RMSE > 3*want && robust.ELBO > fooled.ELBO) || warns(robust, "settled") {
		t.Errorf("ELBOs %g and %g, warnings %q", robust.ELBO, fooled.ELBO, robust.Warnings)
	}
}

func TestDistanceErrorsCutTheErrorByAThird(t *testing.T) {
	rng, field := rand.New(rand.NewPCG(1, 2)), simulate.Clouds
	text := []byte("l,b,distance,distance_error,extinction,extinction_error\n")
	for i, s := range (simulate.Catalog{Field: field, Stars: noiseStars, Noise: 0.0005}).All() {
		x, d := s.Position, s.Position.Norm()
		spread := 0.2 * d * float64(i%2)
		text = fmt.Appendf(text, "%v,%v,%v,%v,%v,0.0005\n", math.Atan2(x[1], x[0])*180/math.Pi, math.Asin(x[2]/d)*180/math.Pi,
			d+spread*rng.NormFloat64(), spread, s.Extinction.Value)
	}
	path, at := write(t, t.TempDir(), "stars.csv", text), gptest.Positions(field.Box, 2000, 1)
	rmse := func(setting string) (sum float64) {
		result := mustFit(t, dustMap(t, table(path), inParsecs, setting, "grid: {min: [-250, -250, -50], max: [250, 250, 50], points: [16, 16, 4]}"))
		m, _, err := mapstore.Open(t.Context(), result.URL)
		if err != nil {
			t.Fatal(err)
		}
		for i, estimate := range m.Predict(star.Ray, at) {
			truth, _ := field.At(at[i])
			sum += (estimate.Mean - truth) * (estimate.Mean - truth) / float64(len(at))
		}
		return math.Sqrt(sum)
	}
	with, without := rmse("noise: {}"), rmse("noise: {distanceErrors: false}")
	if t.Logf("RMSE %.3g with, %.3g without", with, without); !(with < without*2/3) {
		t.Error("want a third less")
	}
}
