package trainer

import (
	"fmt"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// warnings lists the reasons to doubt a result, the gravest first. Each says what to try.
func (f *fitter) warnings(s *solution, r *v1alpha1.Result) []string {
	all := slices.Concat([]string{
		baselineWarning(r.Test),
		chi2Warning(r.Test, r.Stars.Test, f.spec.Noise),
		fillingWarning(s.Grid.Box, s.split.Sample),
		scatterWarning(s),
		f.lengthScaleWarning(s, r.Kernel),
		s.Refinement.Warning,
		settlingWarning(s),
		outsideWarning(s.split),
		star.RowLimitWarning(s.split.AtRowLimit),
		repeatsWarning(s.split.Repeats),
		zeroErrorWarning(s.split.ZeroErrors),
	}, s.Contest.Winner.Warnings, f.source.Describe().Warnings, unusedSettings(f.spec, s.Contest.Solver))
	return slices.DeleteFunc(all, func(warning string) bool { return warning == "" })
}

func baselineWarning(test *v1alpha1.Scores) string {
	if test == nil || test.RMSE < test.BaselineRMSE {
		return ""
	}
	return fmt.Sprintf("the map does not beat uniform dust on the test stars (RMSE %.3g against %.3g): "+
		"check catalog.columns and catalog.distanceUnit, or use more stars", test.RMSE, test.BaselineRMSE)
}

func chi2Warning(test *v1alpha1.Scores, stars int64, noise v1alpha1.Noise) string {
	if test == nil {
		return ""
	}
	switch limit := score.Chi2Limit(stars); {
	case test.Chi2 > limit && noise.Scatter != nil:
		return fmt.Sprintf("test χ² is %.3g, far above 1, so the error bars are too small: leave noise.scatter out to learn it", test.Chi2)
	case test.Chi2 > limit:
		return fmt.Sprintf("test χ² is %.3g, far above 1, so the error bars are too small: "+
			"try noise.likelihood StudentT, more grid.points, or catalog.cuts on quality", test.Chi2)
	case test.Chi2 < 1/limit:
		return fmt.Sprintf("test χ² is %.3g, far below 1, so the error bars are too large: "+
			"check that the error columns hold standard deviations, and lower noise.scatter if it is set", test.Chi2)
	}
	return ""
}

// fillingWarning looks for stars in each of a few parts of the box. A pencil beam passes every test,
// whatever the map holds beside it.
func fillingWarning(box lattice.Box, stars []star.Star) string {
	mesh, filled := lattice.NewGrid(box, 2, 2, 2).Mesh(4, lattice.Linear), map[[3]int]bool{}
	for _, s := range stars {
		cell, _ := mesh.Locate(s.Position)
		filled[cell] = true
	}
	if 2*len(filled) >= mesh.Len() {
		return ""
	}
	return fmt.Sprintf("the stars lie in only %d%% of the box, and the scores say nothing of the rest, where the map is a guess: "+
		"use it only near the stars, or add stars in other directions", 100*len(filled)/mesh.Len())
}

func scatterWarning(s *solution) string {
	var stated []float64
	for _, star := range s.split.Sample {
		if star.Extinction.Present {
			stated = append(stated, star.Extinction.Error)
		}
	}
	slices.Sort(stated)
	if !s.Noise.LearnScatter || len(stated) == 0 || s.Noise.Scatter <= 3*stated[len(stated)/2] {
		return ""
	}
	return fmt.Sprintf("the learned scatter of %.3g mag dwarfs the catalog's median error of %.3g mag: its errors are too small, "+
		"or the dust is finer than the map; try more grid.points, catalog.cuts on quality, or noise.likelihood StudentT",
		s.Noise.Scatter, stated[len(stated)/2])
}

func (f *fitter) lengthScaleWarning(s *solution, k v1alpha1.FittedKernel) string {
	problem := f.problem(kernel.Named(string(k.Type)), s.Grid)
	_, longest := problem.Range()
	switch {
	case s.Contest.Solver != v1alpha1.SolverExact && k.LengthScale < 1.4*problem.Resolution():
		return fmt.Sprintf("the grid limits the map: the length scale of %.3g pc is near or below its spacing of %.3g pc, "+
			"so finer dust is missed and the error bars may be too small; use more grid.points or a smaller box", k.LengthScale, s.Grid.WidestSpacing())
	case problem.Learn && k.LengthScale > 0.95*longest:
		return fmt.Sprintf("the grid limits the map: the length scale of %.3g pc is the longest that its box allows, "+
			"so either the stars show little structure or the grid is too coarse for this kernel; use more stars, more grid.points or a wider box", k.LengthScale)
	}
	return ""
}

func settlingWarning(s *solution) string {
	if s.settled {
		return ""
	}
	return fmt.Sprintf("the stars' weights had not settled after %d rounds: set noise.scatter, or cut wild values with catalog.cuts", maxRounds)
}

func outsideWarning(split *tally.Split) string {
	outside := split.Skipped[star.SkipOutsideGrid]
	if outside <= split.Usable {
		return ""
	}
	return fmt.Sprintf("%d of %d stars are outside the grid and were skipped: check catalog.distanceUnit, "+
		"or widen grid.min and grid.max", outside, outside+split.Usable)
}

func repeatsWarning(repeats tally.Repeats) string {
	if repeats.Count == 0 {
		return ""
	}
	about := ""
	if repeats.Estimated {
		about = "about "
	}
	return fmt.Sprintf("%s%d stars repeat the id of another, and each counts as a measurement of its own: "+
		"remove the duplicates, or name a unique column as catalog.columns.id", about, repeats.Count)
}

func zeroErrorWarning(count int64) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%d extinctions have an error of zero and are weighted by the scatter alone: "+
		"if zero means unknown, drop them with catalog.cuts", count)
}

func unusedSettings(spec v1alpha1.DustMapSpec, solver v1alpha1.Solver) (unused []string) {
	if spec.Training.StochasticSettings != (v1alpha1.StochasticSettings{}) && solver != v1alpha1.SolverStochastic {
		unused = append(unused, fmt.Sprintf("the %s solver ran, and has no use for the Stochastic solver's settings: "+
			"remove them, or set training.solver to Stochastic", solver))
	}
	if spec.Training.Samples != nil && solver != v1alpha1.SolverIterative && !budget.Refines(spec) {
		unused = append(unused, fmt.Sprintf("the %s solver ran, and has no use for training.samples: "+
			"remove it, or set training.solver to Iterative", solver))
	}
	if spec.Noise.DegreesOfFreedom != nil && spec.Noise.Likelihood != v1alpha1.LikelihoodStudentT {
		unused = append(unused, "noise.degreesOfFreedom had no effect: remove it, or set noise.likelihood to StudentT")
	}
	return unused
}
