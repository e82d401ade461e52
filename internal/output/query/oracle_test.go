package query_test

import (
	"errors"
	"math"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

func oracleOf(t *testing.T, m fit.Map, q query.Question) *query.Oracle {
	t.Helper()
	o, err := query.NewOracle(m, q)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestTotalStdAgreesWithASumOverTheStarsDistances(t *testing.T) {
	m, direction := exampleMap(t), star.Vec{0.8, 0.6}
	edge := m.Grid().Reach(direction)
	for _, c := range [][2]float64{{100, 0.1}, {100, 5}, {100, 25}, {15, 10}, {edge - 10, 10}} {
		distance, stdErr := c[0], c[1]
		got := oracleOf(t, m, query.Question{}).Answer([]star.Vec{direction.Scale(distance)}, []float64{stdErr})[0]
		const step = 0.02
		variance := got.Extinction.Std * got.Extinction.Std
		for z := -5.0; z < 5; z += step {
			change := m.Means(star.Ray, []star.Vec{direction.Scale(min(max(distance+z*stdErr, 0), edge))})[0] - got.Extinction.Mean
			variance += change * change * step * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
		}
		// Five nodes follow the bend at the Sun or at the edge only roughly.
		if want := math.Sqrt(variance); !(math.Abs(got.TotalStd/want-1) < 0.1) {
			t.Errorf("at %g ± %g pc: got %g, want %g", distance, stdErr, got.TotalStd, want)
		}
	}
}

// relabelled is a map in another band.
type relabelled struct {
	fit.Map
	band string
}

func (r relabelled) Band() string { return r.band }

func TestBandsStartFromThatOfTheMap(t *testing.T) {
	m := exampleMap(t)
	for _, c := range []struct {
		stated, given string
		want          float64
	}{{"G", "", 1 / 0.789}, {"A0", "", 1}, {"E(B-V)", "", 3.16}, {"", "Ks", 1 / 0.078}, {"G", "V", 1}} {
		o := oracleOf(t, relabelled{m, c.stated}, query.Question{Bands: []string{"V"}, MapBand: c.given})
		if got := o.Bands[0].Of(fit.Estimate{Mean: 1}).Mean; math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
	for _, stated := range []string{"", "my filter"} {
		if _, err := query.NewOracle(relabelled{m, stated}, query.Question{Bands: []string{"V"}}); !errors.Is(err, query.ErrMapBand) {
			t.Errorf("a map in %q gave %v", stated, err)
		}
	}
}
