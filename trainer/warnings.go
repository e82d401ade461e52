package trainer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// warnings lists the reasons to doubt a result, the gravest first. Each says what to try.
func (f *fitter) warnings(fitted *fit.Fitted, r *v1alpha1.Result) []string {
	split := fitted.Split
	all := slices.Concat([]string{
		baselineWarning(r.Test),
		chi2Warning(r.Test, r.Stars.Test, f.spec.Noise, fitted.Sharper),
		supportWarning(fitted.Map),
		scatterWarning(fitted, f.spec.Noise),
	}, fitted.Warnings, []string{
		outsideWarning(split),
		star.RowLimitWarning(split.AtRowLimit),
		cmp.Or(copiesWarning(split, f.source.Segments()), repeatsWarning(split.Repeats)),
		zeroErrorWarning(split.ZeroErrors),
	}, f.source.Describe().Warnings, fitted.Unused, []string{freedomWarning(f.spec.Noise)})
	return slices.DeleteFunc(all, func(warning string) bool { return warning == "" })
}

func baselineWarning(test *v1alpha1.Scores) string {
	if test == nil || test.RMSE < test.BaselineRMSE {
		return ""
	}
	return fmt.Sprintf("the map does not beat uniform dust on the test stars (RMSE %.3g against %.3g): "+
		"check catalog.columns and catalog.distanceUnit, or use more stars", test.RMSE, test.BaselineRMSE)
}

func chi2Warning(test *v1alpha1.Scores, stars int64, noise v1alpha1.Noise, sharper string) string {
	if test == nil {
		return ""
	}
	switch limit := score.Chi2Limit(stars); {
	case test.Chi2 > limit && noise.Scatter != nil:
		return fmt.Sprintf("test χ² is %.3g, far above 1, so the error bars are too small: leave noise.scatter out to learn it", test.Chi2)
	case test.Chi2 > limit:
		return fmt.Sprintf("test χ² is %.3g, far above 1, so the error bars are too small: try %s", test.Chi2, remedies(noise, sharper))
	case test.Chi2 < 1/limit:
		return fmt.Sprintf("test χ² is %.3g, far below 1, so the error bars are too large: "+
			"check that the error columns hold standard deviations, and lower noise.scatter if it is set", test.Chi2)
	}
	return ""
}

// supportWarning probes the whole box. A pencil beam passes every test, whatever the map holds beside it.
func supportWarning(m fit.Map) string {
	const probes = 2000
	// A ball of stars supports three quarters of its box, and one field up to two thirds.
	const enough = 0.7
	at := make([]star.Vec, probes)
	for i := range at {
		u := float64(i) + 0.5
		at[i] = m.Grid().At(star.Vec{u / probes, math.Mod(u*math.Phi, 1), math.Mod(u*math.Sqrt2, 1)})
	}
	supported := len(slices.DeleteFunc(m.Supported(at), func(ok bool) bool { return !ok }))
	if supported >= enough*probes {
		return ""
	}
	return fmt.Sprintf("the stars lie in only %d%% of the box, and the scores say nothing of the rest, where the map is a guess: "+
		"use it only where a query gives map_supported, or add stars in other directions", max(100*supported/probes, 1))
}

func scatterWarning(fitted *fit.Fitted, noise v1alpha1.Noise) string {
	var stated []float64
	for _, star := range fitted.Split.Sample {
		if star.Extinction.Present {
			stated = append(stated, star.Extinction.Error)
		}
	}
	slices.Sort(stated)
	if noise.Scatter != nil || len(stated) == 0 || fitted.Result.Scatter <= 3*stated[len(stated)/2] {
		return ""
	}
	return fmt.Sprintf("the learned scatter of %.3g mag dwarfs the catalog's median error of %.3g mag: its errors are too small, "+
		"or the dust is finer than the map; try %s", fitted.Result.Scatter, stated[len(stated)/2], remedies(noise, fitted.Sharper))
}

// remedies are those for stars that miss the map by too much, less any that is in use.
func remedies(noise v1alpha1.Noise, sharper string) string {
	if noise.Likelihood == v1alpha1.LikelihoodStudentT {
		return sharper + ", or catalog.cuts on quality"
	}
	return sharper + ", catalog.cuts on quality, or noise.likelihood StudentT"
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

func freedomWarning(noise v1alpha1.Noise) string {
	if noise.DegreesOfFreedom == nil || noise.Likelihood == v1alpha1.LikelihoodStudentT {
		return ""
	}
	return "noise.degreesOfFreedom had no effect: remove it, or set noise.likelihood to StudentT"
}
