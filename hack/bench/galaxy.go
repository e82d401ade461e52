package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
)

func init() {
	comparisons["cascade"] = withWorkshop(compareCascade)
	comparisons["iterations"] = withWorkshop(countIterations)
}

// A map of Galaxy is scored on the true extinctions of stars that it never saw.
const testStars, testSeed = 20_000, 2

// fitGalaxy fits a catalog of Galaxy into a place, and scores the map.
func (w *workshop) fitGalaxy(ctx context.Context, catalog, out string, flags ...string) (cost, error) {
	c, err := w.run(ctx, nil, append([]string{"fit", catalog, "--out", out}, flags...)...)
	if err != nil {
		return c, err
	}
	m, record, err := mapstore.Open(ctx, out)
	if err != nil {
		return c, err
	}
	field := simulate.Galaxy(0)
	stars := simulate.Catalog{Field: field, Stars: testStars, Noise: field.Noise, Seed: testSeed}.All()
	stars = slices.DeleteFunc(stars, func(s star.Star) bool { return !m.Grid().Contains(s.Position) })
	for i, mean := range m.Means(star.Ray, star.Positions(stars)) {
		c.rmse = math.Hypot(c.rmse, mean-stars[i].TrueExtinction.Value)
	}
	c.rmse /= math.Sqrt(float64(len(stars)))
	err = json.Unmarshal(record.Details, &c.details)
	return c, err
}

// compareCascade times LogNormal against the numpy reference of the same model, on sight lines as far apart.
func compareCascade(ctx context.Context, w *workshop, report func(result)) error {
	catalog, err := w.simulate(ctx, "Galaxy", 100_000, 1)
	if err != nil {
		return err
	}
	test, err := w.simulate(ctx, "Galaxy", testStars, testSeed)
	if err != nil {
		return err
	}
	costs, err := inTurns(1,
		func() (cost, error) { return w.fitGalaxy(ctx, catalog, w.newMap(), "--resolution=1.875") },
		peer(ctx, "cascade", catalog, test),
	)
	if err != nil {
		return err
	}
	report(faster("LogNormal, 10^5 stars, against numpy", costs[0], costs[1], 8))
	report(closer("Its RMSE", costs[0], costs[1], 0.91))
	return nil
}

// countIterations adds up those of a whole fit by the Iterative solver, on dust that is hard for it.
func countIterations(ctx context.Context, w *workshop, report func(result)) error {
	const mostIterations, unpreconditionedRMSE = 4000, 0.0405
	catalog, err := w.simulate(ctx, "Galaxy", 300_000, 1)
	if err != nil {
		return err
	}
	c, err := w.fitGalaxy(ctx, catalog, w.newMap(), "--points=41,41,21", "--kernel=Matern12")
	if err != nil {
		return err
	}
	iterations := 0
	for _, round := range c.details.Rounds {
		iterations += round.Iterations
	}
	report(result{
		work: fmt.Sprintf("Iterative, 3·10^5 stars (%.0f s): iterations", c.seconds),
		ours: fmt.Sprint(iterations), theirs: fmt.Sprint(mostIterations), ratio: mostIterations / float64(iterations), target: 1,
	})
	report(closer("Its RMSE, against the limit", c, cost{rmse: unpreconditionedRMSE}, 1))
	return nil
}
