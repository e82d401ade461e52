package trainer_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

const (
	logNormal = "model: LogNormal"
	// coarse keeps a LogNormal fit quick, and twoMeshes is the least that climbs.
	coarse, twoMeshes = "grid: {resolution: 7.5}", "grid: {resolution: 3.75}"
)

var galaxy = simulate.Galaxy(0)

func galaxyStars(count int64, seed uint64) []star.Star {
	return simulate.Catalog{Field: galaxy, Stars: count, Noise: galaxy.Noise, Seed: seed}.All()
}

// skyCSV writes stars by longitude, latitude and distance.
func skyCSV(stars []star.Star) []byte {
	text := []byte("l,b,distance,distance_error,extinction,extinction_error,true_extinction\n")
	for _, s := range stars {
		x := s.Position
		text = fmt.Appendf(text, "%v,%v,%v,%v,%v,%v,%v\n", math.Mod(math.Atan2(x[1], x[0])*180/math.Pi+360, 360), math.Asin(x[2]/x.Norm())*180/math.Pi,
			x.Norm(), s.DistanceError, s.Extinction.Value, s.Extinction.Error, s.TrueExtinction.Value)
	}
	return text
}

func skyTable(t *testing.T, stars []star.Star) string {
	t.Helper()
	return fmt.Sprintf("catalog: {url: %q, distanceUnit: pc}", write(t, t.TempDir(), "stars.csv", skyCSV(stars)))
}

func openMap(t *testing.T, url string) fit.Map {
	t.Helper()
	m, _, err := mapstore.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// apart is the rms difference of two maps' extinctions, in standard deviations.
func apart(t *testing.T, a, b *v1alpha1.Result) float64 {
	t.Helper()
	at, sum, count := star.Positions(galaxyStars(2000, 99)), 0.0, 0.0
	other := openMap(t, b.URL).Means(star.Ray, at)
	for i, e := range openMap(t, a.URL).Predict(star.Ray, at) {
		if z := (e.Mean - other[i]) / e.Std; !math.IsNaN(z) {
			sum, count = sum+z*z, count+1
		}
	}
	return math.Sqrt(sum / count)
}

// make paper has this at full size.
func TestLogNormalRecoversGalaxyWithNoSettings(t *testing.T) {
	testenv.Slow(t)
	catalog := simulated("Galaxy", 12_000, 1)
	got, gaussian := mustFit(t, dustMap(t, logNormal, catalog)), mustFit(t, dustMap(t, catalog, "grid: {points: [12, 12, 6]}"))
	truth := got.Truth.Extinction
	if !(truth.RMSE < 0.7*gaussian.Truth.Extinction.RMSE && slices.Min(truth.ByTenth.TwoSigma) >= 0.85 && slices.Min(truth.ByTenth.Chi2) > 0.25) {
		t.Errorf("got %+v by tenths %+v, where Gaussian has %+v", truth, truth.ByTenth, gaussian.Truth.Extinction)
	}
	if rounds := details(t, got.URL).Rounds; got.Model != v1alpha1.ModelLogNormal || len(got.Warnings) > 0 || len(rounds) < 2 ||
		rounds[0].Stars >= got.Stars.Train || rounds[len(rounds)-1].Stars != got.Stars.Train {
		t.Errorf("got %+v after %+v; want stars held out to choose the mesh, and then fitted", got, rounds)
	}
	checkDraws(t, openMap(t, got.URL), galaxyStars(12_000, 1))
}

func checkDraws(t *testing.T, m fit.Map, stars []star.Star) {
	t.Helper()
	const draws, steps = 40, 50
	sampler, err := m.Sampler(draws, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range stars[:50] {
		line := make([]star.Vec, steps)
		for i := range line {
			line[i] = s.Position.Scale(float64(i+1) / steps)
		}
		extinctions := sampler.Draw(star.Ray, line).Data
		for i, density := range sampler.Draw(star.Point, line).Data {
			if !(density > 0 && extinctions[i] > 0) || (i >= draws && extinctions[i] < extinctions[i-draws]) {
				t.Fatalf("towards %v, a draw has the density %g and the extinction %g, or falls", s.Position, density, extinctions[i])
			}
		}
	}
	// A draw misses the truth by √2 times what the map does, since each has an error of its own.
	at := star.Positions(stars)
	values, ofDraws, ofMap := sampler.Draw(star.Ray, at).Data, 0.0, 0.0
	for i, mean := range m.Means(star.Ray, at) {
		ofMap += math.Abs(mean - stars[i].TrueExtinction.Value)
		for _, value := range values[draws*i:][:draws] {
			ofDraws += math.Abs(value-stars[i].TrueExtinction.Value) / draws
		}
	}
	if ratio := ofDraws / ofMap; !(ratio > 1.15 && ratio < 1.7) {
		t.Errorf("the draws miss by %.2f times what the map does", ratio)
	}
}

func TestAStoppedLogNormalFitEndsAsIfItWereNot(t *testing.T) {
	lines := []string{logNormal, skyTable(t, galaxyStars(600, 1))}
	want, dm := mustFit(t, dustMap(t, lines...)), dustMap(t, lines...)
	for stops := 0; ; stops++ {
		// The first mesh has no checkpoint, and takes about 230 reports.
		got, err := fitUntil(t, dm, []int{260, 60}[min(stops, 1)])
		if err == nil {
			if distance := apart(t, got, want); stops < 2 || !(distance < 0.01) {
				t.Errorf("after %d stops the maps are %g standard deviations apart", stops, distance)
			}
			return
		} else if !errors.Is(err, context.Canceled) || stops > 20 {
			t.Fatal(err)
		}
	}
}

func TestLogNormalShardsGiveTheUnshardedMap(t *testing.T) {
	dir := t.TempDir()
	for i, part := range slices.Collect(slices.Chunk(galaxyStars(72_000, 1), 24_000)) { // more than a pass keeps
		write(t, dir, fmt.Sprint(i, ".csv"), skyCSV(part))
	}
	lines := []string{logNormal, table(filepath.Join(dir, "*.csv")), coarse}
	got, turns := fitSharded(t, dustMap(t, append(lines, "shards: 2")...), func(int) {})
	if distance := apart(t, got, mustFit(t, dustMap(t, lines...))); turns < 2 || !(distance < 0.05) {
		t.Errorf("after %d turns the maps are %g standard deviations apart", turns, distance)
	}
}

func TestALogNormalRefitStartsFromThePublishedMap(t *testing.T) {
	stars, dir := galaxyStars(10_000, 1), t.TempDir()
	lines := []string{logNormal, table(write(t, dir, "stars.csv", skyCSV(stars[:9900]))), twoMeshes}
	dm, iterations := dustMap(t, lines...), 0
	count := func() *v1alpha1.Result {
		iterations = 0
		got, err := trainer.Fit(t.Context(), dm, trainer.Options{Progress: func(v1alpha1.Progress) { iterations++ }})
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	count()
	first := iterations
	write(t, dir, "stars.csv", skyCSV(stars))
	got := count()
	fresh := mustFit(t, dustMap(t, lines...))
	if distance := apart(t, got, fresh); 4*iterations > first || !(distance < 0.3) {
		t.Errorf("%d iterations after %d, for a map %g standard deviations from a first fit's", iterations, first, distance)
	}
	if !(math.Abs(got.ELBO-fresh.ELBO) < 3*fresh.ELBOError) {
		t.Errorf("its ELBO is %g, and a first fit's %g ± %g", got.ELBO, fresh.ELBO, fresh.ELBOError)
	}
	if err := os.Remove(filepath.Join(got.URL, "start")); err != nil {
		t.Fatal(err)
	}
	write(t, dir, "stars.csv", skyCSV(stars[1:]))
	if count(); 2*iterations < first {
		t.Errorf("%d iterations with nothing to start from", iterations)
	}
}

func TestALogNormalRefitChoosesItsMeshAgainAfterGrowth(t *testing.T) {
	stars, dir := galaxyStars(400, 1), t.TempDir()
	dm := dustMap(t, logNormal, table(write(t, dir, "stars.csv", skyCSV(stars[:200]))))
	mustFit(t, dm)
	write(t, dir, "stars.csv", skyCSV(stars[:280]))
	fitLogged(t, dm, "starting from the published map")
	write(t, dir, "stars.csv", skyCSV(stars))
	fitLogged(t, dm, "laying sight lines")
}

func TestLogNormalAllowsForRealErrors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	spoiled := func(spoil func(s *star.Star)) string {
		stars := galaxyStars(12_000, 1)
		for i := range stars {
			spoil(&stars[i])
		}
		return skyTable(t, stars)
	}
	fitOf := func(lines ...string) *v1alpha1.Result {
		return mustFit(t, dustMap(t, append(lines, logNormal, coarse)...))
	}
	if got := fitOf(spoiled(func(s *star.Star) { s.Extinction.Value += 0.2 * rng.NormFloat64() })); !(math.Abs(got.Scatter-0.2) < 0.015) {
		t.Errorf("a scatter of %g, want 0.2", got.Scatter)
	}
	wild := spoiled(func(s *star.Star) {
		if rng.IntN(30) == 0 {
			s.Extinction.Value += 5
		}
	})
	if robust, plain := fitOf(wild, "noise: {likelihood: StudentT}").Truth.Extinction, fitOf(wild).Truth.Extinction; !(robust.RMSE < plain.RMSE/2) {
		t.Errorf("an RMSE of %g with StudentT, and %g without", robust.RMSE, plain.RMSE)
	}
	blurred := spoiled(func(s *star.Star) {
		if s.DistanceError = 0.01 * s.Position.Norm(); rng.IntN(4) == 0 {
			s.DistanceError *= 30
		}
		s.Position = s.Position.Scale(math.Exp(rng.NormFloat64() * s.DistanceError / s.Position.Norm()))
		s.Extinction = star.Measured(s.TrueExtinction.Value, 0.01)
	})
	if with, without := fitOf(blurred).Test, fitOf(blurred, "noise: {distanceErrors: false}").Test; !(with.LogLikelihood > without.LogLikelihood+0.03) {
		t.Errorf("a log-likelihood of %g with distance errors, and %g without", with.LogLikelihood, without.LogLikelihood)
	}
}

func TestLogNormalAnswersBesideAFieldFromItsPrior(t *testing.T) {
	stars := slices.DeleteFunc(galaxyStars(60_000, 1), func(s star.Star) bool { return s.Position.Dot(star.Vec{0.6, 0.8, 0}) < 0.99*s.Position.Norm() })
	got := mustFit(t, dustMap(t, logNormal, skyTable(t, stars), "grid: {resolution: 1}"))
	m, at := openMap(t, got.URL), []star.Vec{{150, 200, 0}, {250, 10, 0}}
	e := m.Predict(star.Ray, at)
	if !slices.Equal(m.Supported(at), []bool{true, false}) || !(e[1].Mean > 0 && e[1].Std > e[1].Mean && e[0].Std < e[0].Mean) || !warns(got, "of the box") {
		t.Errorf("supported %v, estimates %v, warnings %q", m.Supported(at), e, got.Warnings)
	}
}

func TestOddCatalogsGiveAFiniteLogNormalMap(t *testing.T) {
	testenv.Slow(t)
	for name, change := range map[string]func(i int, s *star.Star){
		"no dust":       func(_ int, s *star.Star) { s.Extinction.Value = 0 },
		"negative dust": func(_ int, s *star.Star) { s.Extinction.Value = -s.TrueExtinction.Value },
		"no errors":     func(_ int, s *star.Star) { s.Extinction.Error = 0 },
		"tiny errors":   func(_ int, s *star.Star) { s.Extinction.Error = 1e-12 },
		"one direction": func(_ int, s *star.Star) { s.Position = star.Vec{0.6, 0, 0.8}.Scale(s.Position.Norm()) },
		"one place":     func(_ int, s *star.Star) { s.Position = star.Vec{100, 20, 3} },
		"far halo":      func(_ int, s *star.Star) { s.Position = s.Position.Scale(50) },
	} {
		for _, count := range []int64{1, 60} {
			stars := galaxyStars(count, 1)
			for i := range stars {
				change(i, &stars[i])
			}
			got, err := trainer.Fit(t.Context(), dustMap(t, logNormal, skyTable(t, stars)), trainer.Options{})
			if err != nil {
				t.Errorf("%s, %d stars: %v", name, count, err)
			} else if e := openMap(t, got.URL).Predict(star.Ray, []star.Vec{stars[0].Position.Scale(0.5)})[0]; !(e.Mean > 0 && e.Std > 0 && e.Mean+e.Std < 100) {
				t.Errorf("%s, %d stars: got %+v", name, count, e)
			}
		}
	}
}

func TestLogNormalKeepsWithinMemory(t *testing.T) {
	catalog, little := skyTable(t, galaxyStars(12_000, 1)), trainer.Options{Memory: 420 << 20}
	if got, err := trainer.Fit(t.Context(), dustMap(t, logNormal, catalog), little); err != nil || !got.MemoryLimited || !warns(got, "might be sharper") {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, resolution := range []string{"1", "1.0e-9"} {
		_, err := trainer.Fit(t.Context(), dustMap(t, logNormal, catalog, "grid: {resolution: "+resolution+"}"), little)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), "use a larger grid.resolution") {
			t.Errorf("at %s°: got %v", resolution, err)
		}
	}
}

func TestWhichModelRuns(t *testing.T) {
	stars, flat := skyTable(t, galaxyStars(40, 1)), table(write(t, t.TempDir(), "flat.csv", csvOf(paperStars(40))))
	gaussianMap := dustMap(t, stars)
	mustFit(t, gaussianMap)
	stopped := dustMap(t, stars)
	if _, err := fitUntil(t, stopped, 4); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	for _, c := range []struct {
		dm     *v1alpha1.DustMap
		choose bool
		want   v1alpha1.Model
		says   string
	}{
		{dustMap(t, stars), false, v1alpha1.ModelGaussian, ""},
		{dustMap(t, stars), true, v1alpha1.ModelLogNormal, "using model LogNormal"},
		{dustMap(t, flat, inParsecs), true, v1alpha1.ModelGaussian, "two coordinates"},
		{gaussianMap, true, v1alpha1.ModelGaussian, "unchanged"},
		{stopped, true, v1alpha1.ModelGaussian, "holds a Gaussian map"},
		{dustMap(t, stars, "model: Gaussian", storedAt(gaussianMap.Spec.Storage.URL)), false, v1alpha1.ModelGaussian, "unchanged"},
	} {
		var log strings.Builder
		got, err := trainer.Fit(t.Context(), c.dm, trainer.Options{ChooseModel: c.choose, Log: slog.New(slog.NewTextHandler(&log, nil))})
		if err != nil || got.Model != c.want || !strings.Contains(log.String(), c.says) {
			t.Errorf("got %+v and %v, want %s and %q in:\n%s", got, err, c.want, c.says, &log)
		}
	}
	if _, err := trainer.Fit(t.Context(), dustMap(t, logNormal, flat, inParsecs), trainer.Options{}); !fault.IsInput(err) {
		t.Errorf("LogNormal on a flat table: %v", err)
	}
}
