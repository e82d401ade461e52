package iterative

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var (
	paperBox  = simulate.Paper2D.Box
	paperGrid = lattice.NewGrid(paperBox, 24, 24)
)

// samples are those of the fits that are held against another solver.
const samples = 46

// requireAgreement holds the means to 0.15 standard deviations, and the standard deviations and the
// ELBO to their Monte Carlo errors.
func requireAgreement(t *testing.T, got, want *gp.Fit, at []star.Vec) {
	t.Helper()
	for _, q := range star.Quantities {
		gap := gptest.Predict(got.Field, q, at).From(gptest.Predict(want.Field, q, at))
		// One map's rms error scatters about its expectation, since neighbouring errors are alike.
		expected := 1 / math.Sqrt(2*samples)
		t.Logf("quantity %d: means off by %.3f, standard deviations by %.3f of an expected %.3f", q, gap.MeanInStds, gap.StdRMS, expected)
		if !(gap.MeanInStds < 0.15 && gap.StdRMS < 1.3*expected) {
			t.Errorf("quantity %d: %+v", q, gap)
		}
	}
	if t.Logf("ELBO %.1f ± %.1f against %.1f", got.ELBO, got.ELBOError, want.ELBO); !(math.Abs(got.ELBO-want.ELBO) < 4*got.ELBOError) {
		t.Error("the ELBOs differ")
	}
}

func TestAgreesWithDirect(t *testing.T) {
	extinctions, densities := gptest.Extinctions(simulate.Paper2D, 5000, 1), gptest.Densities(simulate.Paper2D, 1000, 2, 2)
	smooth := func(change func(*gp.Problem)) *gp.Problem {
		p := gptest.Fixed(paperGrid, kernel.SquaredExponential, 0.4, 1)
		change(p)
		return p
	}
	for name, c := range map[string]struct {
		problem      *gp.Problem
		observations []gp.Observation
	}{
		"smooth":          {smooth(func(*gp.Problem) {}), extinctions},
		"zero mean":       {smooth(func(p *gp.Problem) { p.ZeroMean, p.Variance = true, 9 }), extinctions},
		"stretched":       {smooth(func(p *gp.Problem) { p.Stretch = star.Vec{2, 0.8, 1} }), extinctions},
		"densities":       {smooth(func(*gp.Problem) {}), densities},
		"both quantities": {smooth(func(*gp.Problem) {}), slices.Concat(extinctions, densities)},
		"Matern52":        {gptest.Fixed(paperGrid, kernel.Matern52, 0.6, 1), extinctions},
		"three dimensions": {
			gptest.Fixed(lattice.NewGrid(simulate.Clouds.Box, 16, 16, 5), kernel.SquaredExponential, 70, 2e-9),
			gptest.Extinctions(simulate.Clouds, 3000, 1),
		},
	} {
		t.Run(name, func(t *testing.T) {
			requireAgreement(t, solve(t, c.problem, c.observations, samples), solveDirectly(t, c.problem, c.observations),
				gptest.Positions(c.problem.Grid.Box, 500, 3))
		})
	}
}

// No grid that Direct can take converges for the rough kernels.
func TestEveryKernelAgreesWithTheExactProcess(t *testing.T) {
	observations := gptest.Extinctions(simulate.Paper2D, 600, 1)
	for _, family := range kernel.Families() {
		t.Run(family.Name, func(t *testing.T) {
			p := gptest.Fixed(paperGrid, family, 0.5, 2)
			want, err := exact.Solve(t.Context(), p, observations)
			if err != nil {
				t.Fatal(err)
			}
			requireAgreement(t, solve(t, p, observations, samples), want, gptest.Positions(paperBox, 200, 3))
		})
	}
}

func TestLearnsTheKernelThatDirectDoes(t *testing.T) {
	observations := gptest.Extinctions(simulate.Paper2D, 60_000, 1)
	for _, family := range []*kernel.Family{kernel.SquaredExponential, kernel.Matern52} {
		p := gptest.Fixed(paperGrid, family, 0, 0)
		p.Learn = true
		best := solveDirectly(t, p, observations)
		for _, start := range []gp.Trial{{}, {LengthScale: 0.06, Variance: 100}, {LengthScale: 4, Variance: 1e-3}} {
			p.LengthScale, p.Variance = start.LengthScale, start.Variance
			fit := solve(t, p, observations, 14)
			found := fit.Field.Prior()
			// Direct judges the kernel, since its ELBO has no error.
			loss := best.ELBO - solveDirectly(t, gptest.Fixed(paperGrid, family, found.LengthScale, found.Variance), observations).ELBO
			if t.Logf("from %+v: %d trials, %.2f nats short", start, len(fit.Trials), loss); !(loss < 2) || fit.Warnings != nil {
				t.Errorf("found %+v, want %+v; warnings %q", found, best.Field.Prior(), fit.Warnings)
			}
		}
	}
}

// clumped has clusters and pencil beams, with weights that span four orders of magnitude.
func clumped(clumps, each int) (observations []gp.Observation) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i, centre := range gptest.Positions(paperBox, clumps, 1) {
		sigma := 20 * math.Pow(10, -2*rng.Float64())
		for range each {
			x := centre.Scale(1 - [2]float64{0.002, 0.9}[i%2]*rng.Float64())
			extinction, _ := simulate.Paper2D.At(x)
			observations = append(observations, gp.Observation{Position: x, Value: extinction + sigma*rng.NormFloat64(), Weight: 1 / (sigma * sigma)})
		}
	}
	return observations
}

func TestClumpedStarsAgreeWithDirect(t *testing.T) {
	p := gptest.Fixed(lattice.NewGrid(paperBox, 30, 30), kernel.SquaredExponential, 0.4, 1)
	for _, observations := range [][]gp.Observation{clumped(1, 1), clumped(3, 50), clumped(60, 30)} {
		for _, fit := range withAndWithoutPreconditioner(t, p, observations) {
			requireAgreement(t, fit, solveDirectly(t, p, observations), gptest.Positions(paperBox, 500, 3))
		}
	}
}

func withAndWithoutPreconditioner(t *testing.T, p *gp.Problem, observations []gp.Observation) (fits [2]*gp.Fit) {
	t.Helper()
	data := dataOn(Mesh(p.Grid), false, observations)
	for i, spare := range []int64{plenty, 0} {
		var err error
		p.SpareMemory = spare
		if fits[i], err = Solve(t.Context(), p, data, samples); err != nil {
			t.Fatal(err)
		}
	}
	return fits
}

func TestThePreconditionerSparesIterationsAndChangesNoMap(t *testing.T) {
	p := gptest.Fixed(lattice.NewGrid(paperBox, 40, 40), kernel.Matern12, 1, 100)
	fits, at := withAndWithoutPreconditioner(t, p, gptest.Extinctions(simulate.Paper2D, 100_000, 1)), gptest.Positions(paperBox, 500, 3)
	if t.Logf("%d iterations against %d", fits[0].Iterations, fits[1].Iterations); 2*fits[0].Iterations > fits[1].Iterations {
		t.Error("it spared under half")
	}
	for _, q := range star.Quantities {
		if gap := gptest.Predict(fits[0].Field, q, at).From(gptest.Predict(fits[1].Field, q, at)); !(gap.MeanInStds < 0.05 && gap.StdRMS < 0.01) {
			t.Errorf("quantity %d: %+v", q, gap)
		}
	}
	if !(math.Abs(fits[0].ELBO-fits[1].ELBO) < 3*fits[1].ELBOError) {
		t.Errorf("the ELBO is %g, and %g ± %g without it", fits[0].ELBO, fits[1].ELBO, fits[1].ELBOError)
	}
}

// One strong beam among many modes is where rounding most threatens the estimate of log det A.
func TestAPencilBeamHasTheELBOOfDirect(t *testing.T) {
	rng, beam := rand.New(rand.NewPCG(1, 1)), make([]gp.Observation, 1000)
	for i := range beam {
		x := star.Vec{1.9, 1 + 0.03*rng.Float64()}.Scale(rng.Float64())
		extinction, _ := simulate.Paper2D.At(x)
		beam[i] = gp.Observation{Position: x, Value: extinction + 0.1*rng.NormFloat64(), Weight: 100}
	}
	p := gptest.Fixed(lattice.NewGrid(paperBox, 130, 130), kernel.SquaredExponential, 0.4, 100)
	fits := withAndWithoutPreconditioner(t, p, beam)
	p.Grid = lattice.NewGrid(paperBox, 30, 30)
	for _, fit := range fits {
		requireAgreement(t, fit, solveDirectly(t, p, beam), gptest.Positions(paperBox, 500, 3))
	}
}

func TestFeaturelessDustGivesAUniformMap(t *testing.T) {
	for _, density := range []float64{0, 3} {
		observations := gptest.Extinctions(simulate.Paper2D, 2000, 1)
		for i := range observations {
			observations[i].Value = density * observations[i].Length()
		}
		p := gptest.Fixed(paperGrid, kernel.Matern32, 0, 0)
		p.Learn = true
		fit := solve(t, p, observations, 14)
		got := gptest.Predict(fit.Field, star.Point, gptest.Positions(paperBox, 50, 2))
		if !(math.Abs(slices.Min(got.Mean)-density) < 1e-3 && math.Abs(slices.Max(got.Mean)-density) < 1e-3 && slices.Max(got.Std) < 0.1) {
			t.Errorf("density %g: got %+v", density, got)
		}
	}
}

func TestASolveThatCannotConvergeGivesNoFit(t *testing.T) {
	p := gptest.Fixed(paperGrid, kernel.Matern12, 0.5, 1e12)
	if fit, err := Solve(t.Context(), p, dataOn(coarseMesh(p), false, clumped(60, 30)), 14); !errors.Is(err, ErrNotConverged) || fit != nil {
		t.Errorf("got %v", err)
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := gptest.Fixed(paperGrid, kernel.Matern32, 0.5, 1)
	if _, err := Solve(ctx, p, dataOn(coarseMesh(p), false, clumped(10, 10)), 14); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestResumingAndThreadsChangeNothing(t *testing.T) {
	observations, recorder := gptest.Extinctions(simulate.Paper2D, 30_000, 1), &gptest.Recorder{}
	p := gptest.Fixed(paperGrid, kernel.SquaredExponential, 2, 0)
	p.Learn, p.Monitor = true, recorder
	want := solve(t, p, observations, 30)
	if len(recorder.States) < 2 {
		t.Fatalf("only %d states were kept", len(recorder.States))
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, state := range recorder.States {
		p.Monitor = &gptest.Recorder{From: state}
		got := solve(t, p, observations, 30)
		gptest.RequireSame(t, got.Field, want.Field, paperBox, 0)
		if got.ELBO != want.ELBO || !slices.Equal(got.Trials, want.Trials) || got.Iterations >= want.Iterations {
			t.Errorf("resumed with trials %v in %d iterations, want %v in under %d", got.Trials, got.Iterations, want.Trials, want.Iterations)
		}
	}
}

func TestDrawsFollowThePosterior(t *testing.T) {
	p := gptest.Fixed(paperGrid, kernel.SquaredExponential, 0.5, 1)
	gptest.RequireHonestDraws(t, solve(t, p, gptest.Extinctions(simulate.Paper2D, 2000, 1), 30).Field, paperBox)
}
