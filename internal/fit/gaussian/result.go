package gaussian

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
)

// fitted describes the last round.
func (m *model) fitted(stars *trainingSet, settled bool) *fit.Fitted {
	won, noise := m.contest.winner, &m.weighing.model
	f := &fit.Fitted{
		Map: &Map{Field: won.Field, grid: m.grid, band: m.Band(), support: support.Of(stars.Sample)}, Split: stars.Split,
		Result: v1alpha1.Result{
			Model: v1alpha1.ModelGaussian, Solver: m.contest.solver, Grid: fit.GridResult(m.grid), ELBO: won.ELBO, ELBOError: won.ELBOError,
			Kernel: m.fittedKernel(won.Field.Prior()), Scatter: noise.Scatter,
		},
		Search: m.search(stars.ELBOOffset),
		Test:   fit.Test{Cases: noise.Cases(star.Ray, stars.Test, won.Field), DegreesOfFreedom: noise.DegreesOfFreedom},
		Unused: unusedSettings(m.Spec, m.contest.solver), Sharper: "more grid.points", MemoryLimited: m.refinement.memoryLimited,
	}
	if f.Test.Cases == nil {
		f.Test.Cases = noise.Cases(star.Point, stars.Test, won.Field)
		f.Test.OfDensity = f.Test.Cases != nil
	}
	f.Warnings = slices.Concat([]string{m.lengthScaleWarning(f.Result.Kernel), m.refinement.warning, settlingWarning(settled)}, won.Warnings)
	return f
}

func (m *model) fittedKernel(p gp.Prior) v1alpha1.FittedKernel {
	return v1alpha1.FittedKernel{
		Type: v1alpha1.KernelType(p.Family), LengthScale: p.LengthScale, Stretch: m.Spec.Kernel.Stretch, Variance: p.Variance, Mean: p.Mean,
	}
}

func (m *model) search(elboOffset float64) history.Search {
	s := history.Search{Rounds: m.done, Kernels: m.contest.kernels}
	for _, elbo := range m.contest.winner.Epochs {
		s.Epochs = append(s.Epochs, elbo+elboOffset)
	}
	for _, trial := range m.contest.winner.Trials {
		if !math.IsInf(trial.ELBO, 0) {
			s.LengthScales = append(s.LengthScales, history.LengthScale{LengthScale: trial.LengthScale, ELBO: trial.ELBO + elboOffset, Rough: trial.Rough})
		}
	}
	return s
}
