package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func init() {
	comparisons["steps"] = compareSteps
	comparisons["segments"] = withWorkshop(compareTenMillion)
}

// compareTenMillion fits ten million stars of Galaxy on as many segments.
func compareTenMillion(ctx context.Context, w *workshop, report func(result)) error {
	catalog, err := w.simulate(ctx, "Galaxy", 10*million, 1)
	if err != nil {
		return err
	}
	c, err := w.fitGalaxy(ctx, catalog, w.newMap(), "--resolution=0.6522")
	if err != nil {
		return err
	}
	last := c.details.Rounds[len(c.details.Rounds)-1]
	work := fmt.Sprintf("10^7 stars, %.2g segments (%.0f s, RMSE %.4f)", float64(last.Segments), c.seconds, c.rmse)
	report(smaller(work, c, cost{megabytes: 16_000}, 1))
	return nil
}

// compareSteps holds a step of LogNormal, with a star for each segment, against a time that grows as the
// segments from that of the first mesh, and its iterations against the memory's bandwidth.
func compareSteps(ctx context.Context, report func(result)) error {
	const iterations = 10
	bandwidth, perSegment := triadBandwidth(), 0.0
	for _, segments := range []float64{1e6, 1e7} {
		e, err := galaxyEnsemble(segments)
		if err != nil {
			return err
		}
		step, iteration := math.Inf(1), math.Inf(1)
		for range 2 { // the first step also takes its memory from the system
			began := time.Now()
			last := began
			if _, err := e.Step(ctx, iterations, false, func() {
				iteration, last = min(iteration, time.Since(last).Seconds()), time.Now()
			}); err != nil {
				return err
			}
			step = min(step, time.Since(began).Seconds())
		}
		size := float64(e.Mesh.Len())
		report(ofBandwidth(fmt.Sprintf("Sweeps of %.2g segments, against a triad", size), float64(e.Traffic())/iteration, bandwidth))
		if perSegment == 0 {
			perSegment = step / size
			continue
		}
		report(faster("Their step, against linear growth", cost{seconds: step}, cost{seconds: perSegment * size}, 0.9))
	}
	return nil
}

// galaxyEnsemble has at least that many segments, and as many stars.
func galaxyEnsemble(segments float64) (*ensemble.Ensemble, error) {
	field := simulate.Galaxy(0)
	stars := simulate.Catalog{Field: field, Stars: million, Noise: field.Noise, Seed: 1}.All()
	layout := sightline.Around(field.Box, stars[:testStars], false)
	for layout.Segments() < segments {
		layout.Parts++
	}
	mesh := sightline.New(layout)
	summary, observations := sightline.NewSummary(mesh), make([]sightline.Observation, len(stars))
	// Further stars stand in front of the first million, which is quicker than to simulate them.
	for share := 1.0; float64(summary.Count()) < segments; share *= 0.97 {
		for i, s := range stars {
			beam, _ := mesh.Aim(s.Position)
			observations[i] = sightline.Observation{
				Beam: beam, Distance: share * s.Position.Norm(), Value: share * s.Extinction.Value, Weight: math.Pow(s.Extinction.Error, -2),
			}
		}
		summary.Add(observations)
	}
	e, err := ensemble.New(mesh, ensemble.State{Level: 1e-3, Spectrum: cascade.FirstSpectrum()}, 1)
	if err == nil {
		e.Observe(summary.Data())
	}
	return e, err
}
