package report

import (
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// drawTruth compares the map with the true values in a table, which has them only at its stars.
func drawTruth(o *Run) (figures []figure) {
	if o.TrueField != nil {
		return nil // the slices show it whole
	}
	for _, truth := range []struct {
		q          star.Quantity
		name, unit string
		of         func(star.Star) star.Measurement
	}{
		{star.Ray, "extinction", "mag", func(s star.Star) star.Measurement { return s.TrueExtinction }},
		{star.Point, "density", "mag/pc", func(s star.Star) star.Measurement { return s.TrueDensity }},
	} {
		var values []float64
		var at []star.Vec
		for _, s := range plot.Thin(o.Train, mostDots) {
			if value := truth.of(s); value.Present {
				values, at = append(values, value.Value), append(at, s.Position)
			}
		}
		if len(at) > 0 {
			chart := predictedChart("true", truth.name, truth.unit, values, o.Map.Means(truth.q, at))
			figures = append(figures, newFigure("Predicted against true "+truth.name, "At "+count(int64(len(at)))+" of the fitted stars.", chart.HTML()))
		}
	}
	return figures
}

type namedScores struct {
	*v1alpha1.Scores

	name, unit string
}

func truthScores(truth *v1alpha1.Truth) []namedScores {
	if truth == nil {
		return nil
	}
	all := []namedScores{{truth.Extinction, "true extinction", "mag"}, {truth.Density, "true density", "mag/pc"}}
	return slices.DeleteFunc(all, func(s namedScores) bool { return s.Scores == nil })
}

func allScores(o *Run) []namedScores {
	return append([]namedScores{{o.Result.Test, "measurements", testUnit(o)}}, truthScores(o.Result.Truth)...)
}
