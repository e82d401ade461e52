package dustmap_test

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/dustmap-operator/dustmap"
)

func open(t *testing.T) *dustmap.Map {
	t.Helper()
	m, err := dustmap.Open(t.Context(), "testdata/map")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestExtinctionIsTheIntegralOfDensity(t *testing.T) {
	const steps, distance = 500, 120.0
	m, along := open(t), []dustmap.Position{}
	for i := range steps {
		along = append(along, dustmap.Galactic(30, 5, (float64(i)+0.5)*distance/steps))
	}
	sum := 0.0
	for _, density := range m.Density(along...) {
		sum += density.Mean * distance / steps
	}
	if got := m.Extinction(dustmap.Galactic(30, 5, distance))[0]; !(math.Abs(got.Mean/sum-1) < 1e-5) {
		t.Errorf("got %v, want a mean of %g", got, sum)
	}
}

func TestNothingIsExtrapolated(t *testing.T) {
	outside := []dustmap.Position{
		{X: 151}, {Y: -61}, {Z: math.NaN()}, {X: math.Inf(1)}, dustmap.Galactic(0, 0, -10), dustmap.Equatorial(0, 91, 10),
	}
	for i, e := range open(t).Extinction(outside...) {
		if e.Inside || !math.IsNaN(e.Mean) || !math.IsNaN(e.Std) {
			t.Errorf("at %v: got %v", outside[i], e)
		}
	}
}

func TestConcurrentCallsAgree(t *testing.T) {
	m, at := open(t), make([]dustmap.Position, 300)
	for i := range at {
		at[i] = dustmap.Galactic(float64(i), 10, 50)
	}
	results := make([][]dustmap.Estimate, 8)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i] = append(m.Extinction(at...), m.Density(at...)...) })
	}
	group.Wait()
	want := append(m.Extinction(at...), m.Density(at...)...)
	for _, got := range results {
		if !slices.Equal(got, want) {
			t.Fatal("a concurrent call gave other values than one alone")
		}
	}
}

func TestOpenRefusesAFolderWithoutAMap(t *testing.T) {
	if m, err := dustmap.Open(t.Context(), t.TempDir()); err == nil {
		t.Errorf("got %v", m)
	}
}

func TestParseEquatorial(t *testing.T) {
	got, err := dustmap.ParseEquatorial("03:45:00", "-00 30 00", 136)
	if want := dustmap.Equatorial(56.25, -0.5, 136); err != nil || got != want {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
	if got, err := dustmap.ParseEquatorial("noon", "0", 1); err == nil {
		t.Errorf("got %v", got)
	}
}

func TestQueryAgreesWithTheSimplerCalls(t *testing.T) {
	m, at := open(t), dustmap.Galactic(30, 5, 120)
	for law, ratio := range map[dustmap.Law]float64{dustmap.WangChen2019: 0.078, dustmap.SchlaflyFinkbeiner2011: 0.310 / 2.742} {
		answers, err := m.Query(dustmap.Options{Bands: []string{"K"}, Law: law}, dustmap.Star{Position: at})
		if err != nil {
			t.Fatal(err)
		}
		if a := answers[0]; a.Extinction != m.Extinction(at)[0] || a.Density != m.Density(at)[0] || a.Supported != m.Supported(at)[0] ||
			a.TotalStd != a.Extinction.Std || math.Abs(a.Bands["K"].Mean/a.Extinction.Mean-ratio) > 1e-12 {
			t.Errorf("under %s: %+v", law, a)
		}
	}
}
