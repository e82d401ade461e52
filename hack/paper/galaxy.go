package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func init() {
	register(experiment{"galaxy", 1, galaxy})
	register(experiment{"million", 2, million})
	register(experiment{"edenhofer", 3, throughEdenhofer})
}

const recoveryHeader = "Resolution | Extinction RMSE (mag) | Density correlation | Within 2σ, worst tenth | χ² by tenths | Least density (mag/pc)"

// target is the accuracy that a map must have.
type target struct{ rmse, correlation float64 }

// recovery scores a map on stars that the fit never saw, and returns the cells of recoveryHeader.
func (l *lab) recovery(name string, f fitted, field *simulate.Field, want target) string {
	const leastCoverage, leastChi2 = 0.85, 0.25
	if f.model == nil {
		return ""
	}
	stars := simulate.Catalog{Field: field, Stars: either[int64](l, 50_000, 1000), Noise: field.Noise, Seed: 1000}.All()
	stars = slices.DeleteFunc(stars, func(s star.Star) bool { return !f.model.Grid().Contains(s.Position) })
	var cases []score.Case
	var truths []float64
	for i, e := range f.model.Predict(star.Ray, star.Positions(stars)) {
		cases = append(cases, score.Case{Value: stars[i].TrueExtinction.Value, Mean: e.Mean, Scale: e.Std})
		truths = append(truths, stars[i].TrueDensity.Value)
	}
	densities := f.model.Means(star.Point, star.Positions(stars))
	rmse, correlation := score.Of(cases, 0).RMSE, stat.Correlation(densities, truths, nil)
	var coverages, chi2s []float64
	for _, tenth := range score.Tenths(cases, 0) {
		coverages, chi2s = append(coverages, tenth.Coverage[2]), append(chi2s, tenth.Chi2)
	}
	mark := func(met bool, what string) string { return l.require(met, "%s: the %s misses its target", name, what) }
	return fmt.Sprintf("%.2f° | %.4f%s | %.3f%s | %.0f%%%s | %.1f to %.1f%s | %.0e%s", *f.Grid.Resolution,
		rmse, mark(rmse < want.rmse, "RMSE"), correlation, mark(correlation > want.correlation, "correlation"),
		100*slices.Min(coverages), mark(slices.Min(coverages) >= leastCoverage, "coverage"),
		slices.Min(chi2s), slices.Max(chi2s), mark(slices.Min(chi2s) > leastChi2, "width of the error bars"),
		slices.Min(densities), mark(slices.Min(densities) > 0, "least density"))
}

func (l *lab) galaxies(stars, seeds int, want target) (rows []string) {
	for seed := range either(l, seeds, 1) {
		f := l.fit(l.logNormal(), simulated("Galaxy", either(l, stars, 1000)+testStars, seed+1), fmt.Sprintf("catalog: {simulated: {fieldSeed: %d}}", seed))
		name := fmt.Sprintf("Galaxy %d with %d stars", seed, stars)
		rows = append(rows, fmt.Sprint(seed, " | ", l.recovery(name, f, simulate.Galaxy(uint64(seed)), want)))
	}
	return rows
}

func galaxy(l *lab, s *section) {
	rows := l.galaxies(100_000, 3, target{0.022, 0.94})
	s.say("## Galaxy, 10⁵ stars")
	s.say("Turbulent dust in a disc, seen with errors of about 0.06 mag. Each row has other clouds, and is scored on 50,000 other\n" +
		"stars. The targets are an RMSE under 0.022 and a correlation over 0.94. In every tenth of the stars by predicted\n" +
		"extinction, 85%% or more should lie within 2σ, and χ² should be above 0.25. A few dense cores, smaller than the\n" +
		"distance between stars, hold most of the density's variance, and so decide its correlation.")
	s.table("Field seed | "+recoveryHeader, rows)
}

func million(l *lab, s *section) {
	rows := l.galaxies(1_000_000, 2, target{0.011, 0.96})
	s.say("## Galaxy, 10⁶ stars")
	s.say("The targets are an RMSE under 0.011, a correlation over 0.96, and the same coverage.")
	s.table("Field seed | "+recoveryHeader, rows)
}

func throughEdenhofer(l *lab, s *section) {
	field, path := l.edenhofer(), filepath.Join(l.dir, "edenhofer.csv")
	if l.err != nil {
		return
	}
	var text bytes.Buffer
	stars := simulate.Catalog{Field: field, Stars: either[int64](l, 300_000, 1000) + testStars, Noise: field.Noise, Seed: 1}
	l.fail(cmp.Or(stars.WriteCSV(l.ctx, &text), os.WriteFile(path, text.Bytes(), 0o600)))
	row := l.recovery("Edenhofer's dust", l.fit(l.logNormal(), table(path)), field, target{0.06, 0.86})
	s.say("## Dust that no prior of ours made")
	s.say("3·10⁵ stars, placed and measured as in Galaxy, behind a copy of the map of Edenhofer et al. 2024 (A&A 685, A82;\n" +
		"CC BY 4.0; `av_per_pc_cache.npz` in ajw278/HerbigLifetime). The targets are an RMSE under 0.06, a correlation over\n" +
		"0.86, and the same coverage.")
	s.table(recoveryHeader, []string{row})
}
