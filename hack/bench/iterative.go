package main

import (
	"context"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func init() { comparisons["iterative"] = withWorkshop(compareIterative) }

// oneBlock is as many samples as one block of the Iterative solver holds.
const oneBlock = 14

// compareIterative times one solve of the same stars at the same kernel, from their summary.
func compareIterative(ctx context.Context, w *workshop, report func(result)) error {
	catalog, err := w.catalog(ctx, million)
	if err != nil {
		return err
	}
	problem, data := cloudsProblem(millionClouds(), 80, 80, 24)
	costs, err := inTurns(1,
		func() (cost, error) {
			began := time.Now()
			_, err := iterative.Solve(ctx, problem, data, oneBlock)
			return cost{seconds: time.Since(began).Seconds()}, err
		},
		peer(ctx, "spectral", catalog),
	)
	if err == nil {
		report(faster("Iterative solve on 80×80×24, against numpy", costs[0], costs[1], 4))
	}
	return err
}

// millionClouds are the stars of a workshop's catalog of a million.
func millionClouds() []gp.Observation {
	stars := simulate.Catalog{Field: simulate.Clouds, Stars: million, Noise: simulate.Clouds.Noise, Seed: 1}.All()
	observations, _ := new(weights.Model).Observe(nil, stars)
	return observations
}

// cloudsProblem has the kernel that peers.py uses.
func cloudsProblem(observations []gp.Observation, points ...int) (*gp.Problem, *iterative.Data) {
	grid := lattice.NewGrid(simulate.Clouds.Box, points...)
	s := moments.New(iterative.Mesh(grid))
	s.Add(observations)
	return &gp.Problem{
		Grid: grid, Family: kernel.Matern52, LengthScale: 40, Variance: 1e-9, Stretch: kernel.Isotropic, Monitor: gp.Unmonitored{},
	}, iterative.NewData(s, false)
}
