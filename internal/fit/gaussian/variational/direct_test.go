package variational

import (
	"math"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var (
	square = lattice.NewGrid(simulate.Paper2D.Box, 12, 11)
	slab   = lattice.NewGrid(simulate.Clouds.Box, 9, 8, 3)
)

// starByStar approximates nothing, however many the observations.
func starByStar(observations []gp.Observation) *Data {
	return &Data{
		totals: gp.Total(observations),
		exact:  []design{newDiagonal(star.Ray, observations), newDiagonal(star.Point, observations)},
	}
}

// summarised uses the coarsest mesh that any grid gets.
func summarised(grid lattice.Grid, observations []gp.Observation) *Data {
	s := moments.New(grid.Mesh(2, lattice.Cubic))
	s.Add(observations)
	return NewData(s, nil)
}

func direct(tb testing.TB, problem *gp.Problem, data *Data) *gp.Fit {
	tb.Helper()
	fit, err := Direct(tb.Context(), problem, data)
	if err != nil {
		tb.Fatal(err)
	}
	return fit
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for an emulated processor")
	}
}

func TestDirectAgreesWithTheReference(t *testing.T) {
	skipIfShort(t)
	for _, family := range kernel.Families() {
		tolerance := 1e-4 // that of the reference's quadrature
		if family == kernel.SquaredExponential {
			tolerance = 1e-6
		}
		for field, problem := range map[*simulate.Field]*gp.Problem{
			simulate.Paper2D: gptest.Fixed(square, family, 0.5, 2), simulate.Clouds: gptest.Fixed(slab, family, 70, 1e-9),
		} {
			t.Run(family.Name+"/"+field.Name, func(t *testing.T) {
				problem.ZeroMean = field == simulate.Clouds
				stars, at := gptest.Extinctions(field, 300, 1), gptest.Positions(field.Box, 40, 2)
				want, got := gptest.Reference(t, problem, false, stars, at), direct(t, problem, starByStar(stars))
				if !(math.Abs(got.ELBO/want.ELBO-1) < 1e-6) {
					t.Errorf("ELBO %.9g, want %.9g", got.ELBO, want.ELBO)
				}
				for _, q := range star.Quantities {
					if gap := gptest.Predict(got.Field, q, at).From(want.Predictions[q]); !gap.Within(tolerance) {
						t.Errorf("quantity %d: %+v", q, gap)
					}
				}
			})
		}
	}
}

func requireSummaryTolerance(t *testing.T, field gp.Field, at []star.Vec, want func(star.Quantity) gptest.Prediction) {
	t.Helper()
	for _, q := range star.Quantities {
		gap := gptest.Predict(field, q, at).From(want(q))
		if t.Logf("quantity %d: %+v", q, gap); !(gap.MeanInStds < 0.05 && gap.Std < 0.02) {
			t.Error("the summary moves the means by over 0.05 standard deviations, or those by over 2%")
		}
	}
}

func TestSummaryAgreesWithTheReference(t *testing.T) {
	skipIfShort(t)
	for field, problem := range map[*simulate.Field]*gp.Problem{
		simulate.Paper2D: gptest.Fixed(lattice.NewGrid(simulate.Paper2D.Box, 20, 20), kernel.SquaredExponential, 0.4, 2),
		simulate.Clouds:  gptest.Fixed(lattice.NewGrid(simulate.Clouds.Box, 16, 16, 4), kernel.SquaredExponential, 40, 1e-9),
	} {
		t.Run(field.Name, func(t *testing.T) {
			stars, at := gptest.Extinctions(field, 30_000, 1), gptest.Positions(field.Box, 300, 2)
			want, got := gptest.Reference(t, problem, false, stars, at), direct(t, problem, summarised(problem.Grid, stars))
			if !(math.Abs(got.ELBO-want.ELBO) < 1) {
				t.Errorf("ELBO %.2f, want %.2f within a nat", got.ELBO, want.ELBO)
			}
			requireSummaryTolerance(t, got.Field, at, func(q star.Quantity) gptest.Prediction { return want.Predictions[q] })
		})
	}
}

func TestSummaryOfMixedMeasurementsAgreesWithStarByStar(t *testing.T) {
	observations := slices.Concat(gptest.Extinctions(simulate.Paper2D, 5000, 1), gptest.Densities(simulate.Paper2D, 2000, 2, 2))
	problem, at := gptest.Fixed(square, kernel.Matern52, 0.8, 2), gptest.Positions(square.Box, 200, 3)
	problem.Stretch = star.Vec{1, 1.5, 1}
	want := direct(t, problem, starByStar(observations)).Field
	requireSummaryTolerance(t, direct(t, problem, summarised(square, observations)).Field, at,
		func(q star.Quantity) gptest.Prediction { return gptest.Predict(want, q, at) })
}

func TestKroneckerWhiteningAgreesWithCholesky(t *testing.T) {
	plain := *kernel.SquaredExponential
	plain.Separable = false
	data := starByStar(gptest.Extinctions(simulate.Clouds, 500, 1))
	for _, lengthScale := range []float64{20, 70, 400} {
		fast, slow := gptest.Fixed(slab, kernel.SquaredExponential, lengthScale, 1e-9), gptest.Fixed(slab, &plain, lengthScale, 1e-9)
		fast.Stretch, slow.Stretch = star.Vec{1, 2, 0.5}, star.Vec{1, 2, 0.5}
		gptest.RequireSame(t, direct(t, fast, data).Field, direct(t, slow, data).Field, slab.Box, 1e-6)
	}
}

func TestELBOClosesOnTheEvidenceAsTheGridIsRefined(t *testing.T) {
	skipIfShort(t)
	observations := slices.Concat(gptest.Extinctions(simulate.Paper2D, 200, 1), gptest.Densities(simulate.Paper2D, 20, 1, 2))
	for _, family := range kernel.Families() {
		problem := gptest.Fixed(square, family, 0.6, 2)
		full, err := exact.Solve(t.Context(), problem, observations)
		if err != nil {
			t.Fatal(err)
		}
		var gaps []float64
		for _, points := range []int{3, 5, 9, 17, 33} { // each grid holds the one before
			problem.Grid = lattice.NewGrid(square.Box, points, points)
			gaps = append(gaps, full.ELBO-direct(t, problem, starByStar(observations)).ELBO)
		}
		slices.Reverse(gaps)
		if !(gaps[0] > 0 && slices.IsSorted(gaps) && gaps[0] < gaps[len(gaps)-1]/10) {
			t.Errorf("%s: from the finest grid to the coarsest, the gaps are %v", family.Name, gaps)
		}
	}
}

func TestLearnedKernelBeatsEveryOtherOnAScan(t *testing.T) {
	skipIfShort(t)
	data := summarised(square, gptest.Extinctions(simulate.Paper2D, 20_000, 1))
	for _, family := range []*kernel.Family{kernel.SquaredExponential, kernel.Gneiting} {
		learned := gptest.Fixed(square, family, 0, 0)
		learned.Learn = true
		best := direct(t, learned, data)
		for width := 0.15; width < 4; width *= 1.3 {
			for variance := 0.1; variance < 200; variance *= 2 {
				if elbo := direct(t, gptest.Fixed(square, family, width, variance), data).ELBO; !(elbo < best.ELBO+0.5) {
					t.Fatalf("width %g and variance %g give %.2f, but %+v gives %.2f", width, variance, elbo, best.Field.Prior(), best.ELBO)
				}
			}
		}
	}
}

func TestSearchResumesFromEveryCheckpoint(t *testing.T) {
	data := summarised(square, gptest.Extinctions(simulate.Paper2D, 3000, 1))
	problem, recorder := gptest.Fixed(square, kernel.SquaredExponential, 0, 0), &gptest.Recorder{}
	problem.Learn, problem.Monitor = true, recorder
	want := direct(t, problem, data)
	for i, state := range recorder.States {
		resumed := &gptest.Recorder{From: state}
		problem.Monitor = resumed
		if got := direct(t, problem, data); got.ELBO != want.ELBO || got.Field.Prior() != want.Field.Prior() {
			t.Errorf("from checkpoint %d: %+v, want %+v", i, got.Field.Prior(), want.Field.Prior())
		}
		if got, left := len(resumed.States), len(recorder.States)-i-1; got != left {
			t.Errorf("from checkpoint %d: made %d trials, want the %d that were left", i, got, left)
		}
	}
}

func TestDrawsHaveThePosteriorsMoments(t *testing.T) {
	fit := direct(t, gptest.Fixed(square, kernel.SquaredExponential, 0.6, 2), starByStar(gptest.Extinctions(simulate.Paper2D, 500, 1)))
	gptest.RequireHonestDraws(t, fit.Field, square.Box)
}

func BenchmarkStatistics(b *testing.B) {
	grid := lattice.NewGrid(simulate.Clouds.Box, 16, 16, 4)
	data := summarised(grid, gptest.Extinctions(simulate.Clouds, 50_000, 1))
	for _, family := range kernel.Families() {
		b.Run(family.Name, func(b *testing.B) {
			for b.Loop() {
				direct(b, gptest.Fixed(grid, family, 40, 1e-9), data)
			}
		})
	}
}
