package lognormal

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

// fitted describes the last round.
func (m *model) fitted(ctx context.Context, stars *trainingSet, settled bool) (*fit.Fitted, error) {
	if err := m.record(ctx, stars); err != nil {
		return nil, err
	}
	m.lanes.Rest()
	last := m.done[len(m.done)-1]
	result := &Map{m.guide, m.noise.Grain, m.fit.Level, gridOf(m.mesh), m.Band(), support.Of(stars.Sample)}
	f := &fit.Fitted{
		Map: result, Split: stars.Split, Start: m.encodeStart,
		Result: v1alpha1.Result{
			Model: v1alpha1.ModelLogNormal, Solver: last.Solver, Grid: fit.GridResult(result.grid), ELBO: last.ELBO, ELBOError: last.ELBOError,
			Kernel: m.describePrior(result, stars.Sample), Scatter: m.noise.Scatter,
		},
		Search:   history.Search{Rounds: m.done, Spectrum: m.spectrum(), Grain: m.noise.Grain},
		Test:     fit.Test{Cases: m.noise.Cases(m.guide, stars.Test), DegreesOfFreedom: m.noise.DegreesOfFreedom},
		Warnings: []string{convergenceWarning(settled), m.ladder.warning},
		Sharper:  "a smaller grid.resolution", MemoryLimited: m.ladder.warning != "",
	}
	f.Result.Grid.Resolution = &last.Resolution
	f.Search.Kernels = []history.Kernel{{FittedKernel: f.Result.Kernel, ELBO: last.ELBO}}
	return f, nil
}

// gridOf is the regular grid whose default cube has about a voxel for each segment.
func gridOf(mesh *sightline.Mesh) lattice.Grid {
	const voxelsPerPoint, least = 8, 4096
	return lattice.NearCubic(mesh.Box, max(mesh.Len()/voxelsPerPoint, least))
}

func (m *model) spectrum() (levels []history.Level) {
	for i, deviation := range m.fit.Spectrum.Lattices {
		levels = append(levels, history.Level{Spacing: math.Ldexp(1, m.fit.Spectrum.Finest+i), Deviation: deviation})
	}
	return levels
}

// describePrior gives the figures that a stationary kernel has: the middle of the spectrum, and the
// mean and variance of the density at the stars.
func (m *model) describePrior(result *Map, sample []star.Star) v1alpha1.FittedKernel {
	var logs, powers []float64
	for _, level := range m.spectrum() {
		logs, powers = append(logs, math.Log(level.Spacing)), append(powers, level.Deviation*level.Deviation)
	}
	mean, variance := stat.PopMeanVariance(result.Means(star.Point, star.Positions(sample)), nil)
	return v1alpha1.FittedKernel{
		Type: v1alpha1.KernelCascade, LengthScale: digits.Learned(math.Exp(stat.Mean(logs, powers))),
		Variance: digits.Learned(variance), Mean: digits.Learned(mean),
	}
}

func convergenceWarning(settled bool) string {
	if settled {
		return ""
	}
	return fmt.Sprintf("the fit had not converged after %d rounds on its last mesh, so its error bars may be wrong: "+
		"leave noise.scatter out, cut wild values with catalog.cuts, or try noise.likelihood StudentT", mostRounds)
}
