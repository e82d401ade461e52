package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// drawSearch shows how the ELBO led to the published kernel.
func drawSearch(o *Run) (figures []figure) {
	if o.LogNormal() {
		return []figure{spectrumFigure(o.Details.Spectrum)}
	}
	gain := plot.Axis{Name: "ELBO less the map's", Unit: "nats"}
	if len(o.Details.LengthScales) > 1 {
		tried := plot.Series{Name: "tried", Style: plot.Markers}
		rough := plot.Series{Name: "tried on a coarser summary", Style: plot.Markers, Colour: 2}
		for _, trial := range o.Details.LengthScales {
			series := &tried
			if trial.Rough {
				series = &rough
			}
			series.Add(trial.LengthScale, trial.ELBO-o.Result.ELBO)
		}
		chosen := plot.Series{Name: "chosen", Style: plot.Markers, Colour: 1, X: []float64{o.Result.Kernel.LengthScale}, Y: []float64{0}}
		chart := plot.Chart{X: plot.Axis{Name: "length scale", Unit: "pc", Log: true}, Y: gain, Series: []plot.Series{rough, tried, chosen}}
		figures = append(figures, newFigure("ELBO by length scale", "The evidence lower bound picks the kernel: higher is better.", chart.HTML()))
		if len(rough.X) > 0 && len(tried.X) > 2 { // the wide scan hides the last steps
			chart.Series = []plot.Series{tried, chosen}
			figures = append(figures, newFigure("Near the top", "", chart.HTML()))
		}
	}
	if len(o.Details.Epochs) > 0 {
		line := plot.Series{Style: plot.Line}
		for i, elbo := range o.Details.Epochs {
			line.Add(float64(i+1), elbo-o.Result.ELBO)
		}
		chart := plot.Chart{X: plot.Axis{Name: "epoch"}, Y: gain, Series: []plot.Series{line, markersOn(line)}}
		figures = append(figures, newFigure("ELBO by epoch", "A curve that still rises at its end needs more epochs.", chart.HTML()))
	}
	return figures
}

func spectrumFigure(levels []history.Level) figure {
	line := plot.Series{Style: plot.Line}
	for _, level := range levels {
		line.Add(level.Spacing, level.Deviation)
	}
	chart := plot.Chart{
		X: plot.Axis{Name: "scale", Unit: "pc", Log: true}, Y: plot.Axis{Name: "deviation of ln ρ", Max: 1.1 * slices.Max(line.Y)},
		Series: []plot.Series{line, markersOn(line)},
	}
	return newFigure("The learned spectrum", "How much each octave of scales makes the density vary.", chart.HTML())
}

// kernelTable compares the families, the best first.
func kernelTable(o *Run) table {
	t := table{Head: []string{"Kernel", "ELBO (nats)", "Below the best", "Length scale (pc)", "Prior σ (mag/pc)", "Prior mean (mag/pc)"}}
	kernels := slices.SortedStableFunc(slices.Values(o.Details.Kernels), func(a, b history.Kernel) int { return cmp.Compare(b.ELBO, a.ELBO) })
	for _, k := range kernels {
		t.add(string(k.Type), nats(k.ELBO), nats(kernels[0].ELBO-k.ELBO), plot.Number(k.LengthScale), plot.Number(math.Sqrt(k.Variance)), plot.Number(k.Mean))
	}
	return t
}

func roundTable(o *Run) table {
	t := table{Head: []string{"Round", "Solver", "Grid points", "Scatter (mag)", "ELBO (nats)"}}
	if o.LogNormal() {
		t.Head = []string{"Resolution (°)", "Segments", "Stars", "Scatter (mag)", "ELBO (nats)"}
	}
	for i, round := range o.Details.Rounds {
		elbo := nats(round.ELBO)
		if round.ELBOError > 0 {
			elbo += " ± " + nats(round.ELBOError)
		}
		if o.LogNormal() {
			t.add(plot.Number(round.Resolution), count(int64(round.Segments)), count(round.Stars), plot.Number(round.Scatter), elbo)
		} else {
			t.add(strconv.Itoa(i+1), string(round.Solver), shape(round.Points), plot.Number(round.Scatter), elbo)
		}
	}
	return t
}

func nats(elbo float64) string { return strings.Replace(fmt.Sprintf("%.1f", elbo), "-", "−", 1) }

func shape(points []int32) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(points), "[]"), " ", " × ")
}
