package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// tenthsChart shows the coverage in clear and in dusty places.
func tenthsChart(o *Run) plot.Chart {
	ideal := plot.Series{Name: "ideal", Style: plot.Guide, X: []float64{1, 10}, Y: []float64{95.45, 95.45}}
	chart := plot.Chart{
		X: plot.Axis{Name: "tenth of the stars, from clear to dusty", Min: 0.5, Max: 10.5}, Y: plot.Axis{Name: "within 2σ", Unit: "%", Min: 70, Max: 102},
		Series: []plot.Series{ideal},
	}
	for colour, scores := range allScores(o) {
		if scores.ByTenth == nil {
			continue
		}
		line := plot.Series{Name: scores.name, Style: plot.Line, Colour: colour}
		for i, share := range scores.ByTenth.TwoSigma {
			line.Add(float64(i+1), 100*share)
			chart.Y.Min = min(chart.Y.Min, 100*share-5)
		}
		chart.Series = append(chart.Series, line, markersOn(line))
	}
	return chart
}

// tenthFlaw says what is wrong in the worst tenth of that many stars, if it is more than chance.
func tenthFlaw(tenths *v1alpha1.Tenths, stars int) (flaw, finding string) {
	const ideal, leastCoverage, leastChi2, chance = 0.9545, 0.85, 0.25, 3.5
	if tenths == nil {
		return "", ""
	}
	each := float64(stars) / 10
	where := func(tenth int) string {
		switch tenth {
		case 0:
			return "the clearest tenth of the stars"
		case 9:
			return "the dustiest tenth of the stars"
		}
		return fmt.Sprintf("tenth %d of the stars, from clear to dusty", tenth+1)
	}
	if i := floats.MinIdx(tenths.TwoSigma); tenths.TwoSigma[i] < min(leastCoverage, ideal-chance*math.Sqrt(ideal*(1-ideal)/each)) {
		return "too small in places", fmt.Sprintf("only %s fall within 2σ in %s", percent(tenths.TwoSigma[i]), where(i))
	}
	if i := floats.MinIdx(tenths.Chi2); tenths.Chi2[i] < min(leastChi2, math.Exp(-chance*math.Sqrt(4/each))) {
		return "too large in places", fmt.Sprintf("the error bars are more than twice too large in %s", where(i))
	}
	return "", ""
}
