package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// drawTests shows how the map fares on the held-out stars.
func drawTests(o *Run) []figure {
	if len(o.Test.Cases) == 0 {
		return nil
	}
	z := make([]float64, len(o.Test.Cases))
	for i, c := range o.Test.Cases {
		z[i] = c.Z(o.Test.DegreesOfFreedom)
	}
	figures := []figure{
		newFigure("Predicted against measured", "Each star scatters about the dashed line by its own noise and the map's error.",
			measuredChart(o).HTML()),
		newFigure("Quantiles of the z-scores", "Honest error bars follow the dashed line. A steeper curve means that they are too small; bent ends mean outliers.",
			quantileChart(z).HTML()),
		newFigure("Coverage", "The share of the stars that lie within a number of standard deviations.", coverageChart(z).HTML()),
	}
	if o.Result.Test.ByTenth != nil {
		figures = append(figures, newFigure("Coverage in voids and in clouds", "The stars in tenths by what the map predicts for them.", tenthsChart(o).HTML()))
	}
	if !o.Test.OfDensity {
		figures = append(figures, newFigure("Error by distance", "The map should lie below uniform dust, and near what its error bars expect.",
			distanceChart(o.Test.Cases, o.Test.DegreesOfFreedom).HTML()))
	}
	return figures
}

func measuredChart(o *Run) plot.Chart {
	var values, means []float64
	for _, c := range plot.Thin(o.Test.Cases, mostDots) {
		values, means = append(values, c.Value), append(means, c.Mean)
	}
	quantity := "extinction"
	if o.Test.OfDensity {
		quantity = "density"
	}
	return predictedChart("measured", quantity, testUnit(o), values, means)
}

func predictedChart(kind, quantity, unit string, values, predicted []float64) plot.Chart {
	return plot.Chart{
		X: plot.Axis{Name: kind + " " + quantity, Unit: unit}, Y: plot.Axis{Name: "predicted " + quantity, Unit: unit},
		Series: []plot.Series{{Style: plot.Cloud, X: values, Y: predicted}}, Diagonal: true,
	}
}

func quantileChart(z []float64) plot.Chart {
	dots := plot.Series{Style: plot.Markers}
	for i, value := range slices.Sorted(slices.Values(z)) {
		dots.Add(distuv.UnitNormal.Quantile((float64(i)+0.5)/float64(len(z))), value)
	}
	ends := []float64{dots.X[0], dots.X[len(z)-1]}
	return plot.Chart{
		X: plot.Axis{Name: "normal quantile", Unit: "σ"}, Y: plot.Axis{Name: "z-score", Unit: "σ"},
		Series: []plot.Series{dots, {Style: plot.Guide, X: ends, Y: ends}},
	}
}

func coverageChart(z []float64) plot.Chart {
	const widest, steps = 4, 80
	sizes := make([]float64, len(z))
	for i := range z {
		sizes[i] = math.Abs(z[i])
	}
	slices.Sort(sizes)
	found, ideal := plot.Series{Name: "test stars", Style: plot.Line}, plot.Series{Name: "ideal", Style: plot.Guide}
	for i := range steps + 1 {
		level := widest * float64(i) / steps
		within, _ := slices.BinarySearch(sizes, level)
		found.Add(level, 100*float64(within)/float64(len(z)))
		ideal.Add(level, 100*math.Erf(level/math.Sqrt2))
	}
	return plot.Chart{
		X: plot.Axis{Name: "half-width of the interval", Unit: "σ", Max: widest}, Y: plot.Axis{Name: "stars within it", Unit: "%", Max: 103},
		Series: []plot.Series{found, ideal},
	}
}

// distanceChart has the rms errors in bins of equally many stars.
func distanceChart(cases []score.Case, degreesOfFreedom float64) plot.Chart {
	const mostBins, fewestInBin = 10, 20
	byDistance := slices.SortedFunc(slices.Values(cases), func(a, b score.Case) int { return cmp.Compare(a.Length, b.Length) })
	uniform, bins := score.UniformDensity(cases), min(max(len(cases)/fewestInBin, 1), mostBins)
	fitted := plot.Series{Name: "the map", Style: plot.Line}
	baseline := plot.Series{Name: "uniform dust", Style: plot.Line, Colour: 1}
	expected := plot.Series{Name: "expected", Style: plot.Guide}
	widening := 1.0 // from a prediction's scale to its standard deviation
	if degreesOfFreedom > 2 {
		widening = math.Sqrt(degreesOfFreedom / (degreesOfFreedom - 2))
	}
	for i := range bins {
		bin := byDistance[i*len(cases)/bins : (i+1)*len(cases)/bins]
		distance := bin[len(bin)/2].Length
		fitted.Add(distance, rms(bin, func(c score.Case) float64 { return c.Value - c.Mean }))
		baseline.Add(distance, rms(bin, func(c score.Case) float64 { return c.Value - uniform*c.Length }))
		expected.Add(distance, widening*rms(bin, func(c score.Case) float64 { return c.Scale }))
	}
	highest := slices.Max(slices.Concat(fitted.Y, baseline.Y, expected.Y))
	return plot.Chart{
		X: distanceAxis, Y: plot.Axis{Name: "rms error", Unit: "mag", Max: 1.08 * highest},
		Series: []plot.Series{fitted, baseline, expected, markersOn(fitted), markersOn(baseline)},
	}
}

func markersOn(line plot.Series) plot.Series {
	return plot.Series{Style: plot.Markers, Colour: line.Colour, X: line.X, Y: line.Y}
}

func rms(cases []score.Case, of func(score.Case) float64) float64 {
	sum := 0.0
	for _, c := range cases {
		sum += of(c) * of(c)
	}
	return math.Sqrt(sum / float64(len(cases)))
}

func scoreTable(o *Run) table {
	t := table{Head: []string{"Against", "RMSE", "Uniform dust", "χ²", "Within ½σ", "1σ", "2σ", "3σ", "Log likelihood"}}
	if o.Result.Test == nil {
		return t
	}
	share := func(x float64) string { return fmt.Sprintf("%.1f%%", 100*x) }
	for _, s := range allScores(o) {
		c := s.Coverage
		t.add(s.name+" ("+s.unit+")", plot.Number(s.RMSE), plot.Number(s.BaselineRMSE), plot.Number(s.Chi2),
			share(c.HalfSigma), share(c.OneSigma), share(c.TwoSigma), share(c.ThreeSigma), plot.Number(s.LogLikelihood))
	}
	t.add("ideally", "", "", "1", "38.3%", "68.3%", "95.4%", "99.7%", "")
	return t
}
