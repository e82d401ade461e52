package main

import (
	"context"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func init() { comparisons["modes"], long["modes"] = withWorkshop(compareMillionModes), true }

// compareMillionModes fits ten million stars on over a million modes, at the kernel that a million stars give.
func compareMillionModes(ctx context.Context, w *workshop, report func(result)) error {
	catalog, err := w.catalog(ctx, 10*million)
	if err != nil {
		return err
	}
	grid := lattice.NewGrid(simulate.Clouds.Box, 160, 160, 32)
	c, err := w.fit(ctx, catalog, "--kernel=Matern52", "--learn=false", "--length-scale=45", "--variance=1.4e-9",
		fmt.Sprintf("--points=%d,%d,%d", grid.Shape[0], grid.Shape[1], grid.Shape[2]))
	if err == nil {
		report(smaller(fmt.Sprintf("10^7 stars, %d modes (%.0f s): memory", iterative.Modes(grid), c.seconds), c, cost{megabytes: 8000}, 1))
	}
	return err
}
