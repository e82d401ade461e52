package weights_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
)

// behindUniformDust are stars behind a density of 2, with a stated error of 0.1 and the given misses.
func behindUniformDust(count int, miss func() float64) []star.Star {
	stars := make([]star.Star, count)
	for i := range stars {
		d := 1 + float64(i%7)
		stars[i] = star.Star{Position: star.Vec{0, d}, Extinction: star.Measured(2*d+miss(), 0.1)}
	}
	return stars
}

var rightMap = weights.Uniform(behindUniformDust(7, func() float64 { return 0 }))

func TestLearnsTheScatter(t *testing.T) {
	source := rand.NewPCG(1, 2)
	for _, c := range []struct {
		name          string
		model         weights.Model
		miss          func() float64
		want          float64
		wantAnotherGo bool
	}{
		{"right errors", weights.Model{Settings: noise.Settings{LearnScatter: true}}, distuv.Normal{Sigma: 0.1, Src: source}.Rand, 0, false},
		{"errors too large", weights.Model{Settings: noise.Settings{LearnScatter: true}}, distuv.Normal{Sigma: 0.01, Src: source}.Rand, 0, false},
		{"errors too small", weights.Model{Settings: noise.Settings{LearnScatter: true}}, distuv.Normal{Sigma: math.Hypot(0.1, 0.3), Src: source}.Rand, 0.3, true},
		{"already learned", weights.Model{Settings: noise.Settings{LearnScatter: true, Scatter: 0.3}}, distuv.Normal{Sigma: math.Hypot(0.1, 0.3), Src: source}.Rand, 0.3, false},
		{"given", weights.Model{Settings: noise.Settings{Scatter: 0.2}}, distuv.Normal{Sigma: 5, Src: source}.Rand, 0.2, false},
		{"heavy tails", weights.Model{Settings: noise.Settings{LearnScatter: true, DegreesOfFreedom: 3}}, distuv.StudentsT{Sigma: math.Hypot(0.1, 0.3), Nu: 3, Src: source}.Rand, 0.3, true},
	} {
		sample := behindUniformDust(weights.SampleSize, c.miss)
		next := c.model.Next(rightMap, sample, false)
		if again := !weights.Settled(c.model, next, sample); math.Abs(next.Scatter-c.want) > 0.03*c.want || again != c.wantAnotherGo {
			t.Errorf("%s: scatter %g, want %g; another round: %t", c.name, next.Scatter, c.want, again)
		}
	}
}

func TestZeroErrorsKeepTheScatterAboveZero(t *testing.T) {
	sample := behindUniformDust(1000, distuv.Normal{Sigma: 0.1, Src: rand.NewPCG(1, 2)}.Rand)
	if next := (&weights.Model{Settings: noise.Settings{LearnScatter: true}}).Next(rightMap, sample, true); next.Scatter < 0.02 {
		t.Errorf("scatter %g", next.Scatter)
	}
}

func TestWeights(t *testing.T) {
	stars := []star.Star{{
		Position: star.Vec{3, 4}, DistanceError: 0.5, Extinction: star.Measured(13, 0.3), Density: star.Measured(2, 0.5),
	}}
	for _, c := range []struct {
		name                string
		model               weights.Model
		extinction, density float64
	}{
		{"stated", weights.Model{Settings: noise.Settings{DistanceErrors: true}}, 1 / 0.09, 4},
		{"scatter", weights.Model{Settings: noise.Settings{Scatter: 0.4}}, 4, 4},
		{"distance errors", weights.Model{Settings: noise.Settings{Scatter: 0.4, DistanceErrors: true}, Guide: rightMap}, 1 / 1.25, 4},
		{"distance errors turned off", weights.Model{Settings: noise.Settings{Scatter: 0.4}, Guide: rightMap}, 4, 4},
		{"coarse", weights.Model{Settings: noise.Settings{Scatter: 0.4, DistanceErrors: true}, Guide: rightMap, Coarse: true}, 1638.0 / 2048, 4},
		{"coarse without a guide", weights.Model{Coarse: true}, 1 / 0.09, 4},
		{"Student t", weights.Model{Settings: noise.Settings{Scatter: 0.4, DegreesOfFreedom: 4}, Guide: rightMap}, 5.0 / (1 + 9), 5},
	} {
		got, _ := c.model.Observe(nil, stars)
		if len(got) != 2 || math.Abs(got[0].Weight-c.extinction) > 1e-12 || math.Abs(got[1].Weight-c.density) > 1e-12 {
			t.Errorf("%s: got %+v, want weights %g and %g", c.name, got, c.extinction, c.density)
		}
	}
}

// unseenDust is a map that knows only its prior, whose mean is 0 and whose variance is 1.
type unseenDust struct {
	gp.Field
	lengthScale float64
}

func (u unseenDust) Prior() gp.Prior {
	return gp.Prior{Family: kernel.SquaredExponential.Name, LengthScale: u.lengthScale, Stretch: star.Vec{1, 3, 1}, Variance: 1}
}

func (unseenDust) Predict(_ star.Quantity, _ []star.Vec, mean, variance []float64) {
	for i := range mean {
		mean[i], variance[i] = 0, 1
	}
}

// Over a normal error σ, the integral of such dust has the variance 2ℓ(√(ℓ² + σ²) − ℓ).
func TestDustAveragesOutOverALargeDistanceError(t *testing.T) {
	const alongY = 30
	model := weights.Model{Settings: noise.Settings{DistanceErrors: true}, Guide: unseenDust{lengthScale: alongY / 3}}
	for sigma, tolerance := range map[float64]float64{0.3: 1e-4, 10: 0.1, 30: 0.1, 100: 0.1, 3000: 0.01, 1e9: 1e-4} {
		got, _ := model.Observe(nil, []star.Star{{Position: star.Vec{0, 5000}, DistanceError: sigma, Extinction: star.Measured(1, 0)}})
		if want := 2 * alongY * (math.Hypot(alongY, sigma) - alongY); !(math.Abs(got[0].Weight*want-1) < tolerance) {
			t.Errorf("an error of %g adds a variance of %g, want %g", sigma, 1/got[0].Weight, want)
		}
	}
}

// With a map that has no variance, the bound is the t likelihood itself.
func TestOffsetTurnsTheGaussianLikelihoodIntoStudents(t *testing.T) {
	for _, miss := range []float64{0, 0.05, 6} {
		model := weights.Model{Settings: noise.Settings{DegreesOfFreedom: 4}, Guide: rightMap}
		observations, offset := model.Observe(nil, behindUniformDust(1, func() float64 { return miss }))
		got := distuv.Normal{Sigma: 1 / math.Sqrt(observations[0].Weight)}.LogProb(miss) + offset
		if want := (distuv.StudentsT{Sigma: 0.1, Nu: 4}).LogProb(miss); math.Abs(got-want) > 1e-12 {
			t.Errorf("a miss of %g: got %g, want %g", miss, got, want)
		}
	}
}
