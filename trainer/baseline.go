package trainer

import (
	"context"
	"encoding/gob"
	"io"
	"math"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// A baseline is the published run, against which a refit is judged.
type baseline struct {
	*v1alpha1.Result
	// stars is nil for a run that held none out, or is from before they were stored.
	stars *testStars
}

// baselineOf is nil if nothing is published.
func (f *fitter) baselineOf(ctx context.Context, published *store.Record) (*baseline, error) {
	if published == nil {
		return nil, nil
	}
	stars := new(testStars)
	err := f.location.Run(published.Run).GetSealed(ctx, testStarsName, testStarsFormat, func(r io.Reader, _ int) error {
		return gob.NewDecoder(r).Decode(stars)
	})
	if store.Absent(err) {
		return &baseline{Result: &published.Result}, nil
	}
	return &baseline{&published.Result, stars}, err
}

const testStarsName = "test-stars"

var testStarsFormat = store.Format{Kind: "test-stars", Version: 1}

// testStars are a run's held-out measurements, with what its map made of them. They are stored in
// gob: add fields, and never rename one.
type testStars struct {
	Quantity  star.Quantity
	Positions []star.Vec
	// Scales are those of the predictions, noise included.
	Values, Means, Scales []float64
	DegreesOfFreedom      float64
}

func testStarsOf(fitted *fit.Fitted) *testStars {
	t := &testStars{Quantity: star.Ray, DegreesOfFreedom: fitted.Test.DegreesOfFreedom}
	if fitted.Test.OfDensity {
		t.Quantity = star.Point
	}
	// The cases are in the order of the stars, but only those that have the measurement give one.
	cases := fitted.Test.Cases
	for _, s := range fitted.Split.Test {
		measured := s.Extinction
		if fitted.Test.OfDensity {
			measured = s.Density
		}
		if len(cases) > 0 && measured.Present && measured.Value == cases[0].Value {
			t.Positions, t.Values, t.Scales = append(t.Positions, s.Position), append(t.Values, measured.Value), append(t.Scales, cases[0].Scale)
			cases = cases[1:]
		}
	}
	t.Means = fitted.Map.Means(t.Quantity, t.Positions)
	return t
}

func (t *testStars) save(ctx context.Context, run *store.Run) error {
	if len(t.Positions) == 0 {
		return nil
	}
	return run.PutSealed(ctx, testStarsName, testStarsFormat, func(w io.Writer) error { return gob.NewEncoder(w).Encode(t) })
}

// compare scores the stars' own map and another, with the noise of the former, on the stars that are
// inside both. It reports how many those are.
func (t *testStars) compare(m fit.Map) (own, other score.Scores, count int64) {
	if t == nil {
		return own, other, 0
	}
	var ownCases, otherCases []score.Case
	for i, mean := range m.Means(t.Quantity, t.Positions) {
		if !math.IsNaN(mean + t.Means[i]) {
			c := score.Case{Value: t.Values[i], Mean: t.Means[i], Scale: t.Scales[i], Length: t.Quantity.Length(t.Positions[i])}
			ownCases = append(ownCases, c)
			c.Mean = mean
			otherCases = append(otherCases, c)
		}
	}
	if len(ownCases) == 0 {
		return own, other, 0
	}
	return score.Of(ownCases, t.DegreesOfFreedom), score.Of(otherCases, t.DegreesOfFreedom), int64(len(ownCases))
}
