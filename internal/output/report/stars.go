package report

import (
	"html/template"

	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// mostDots bounds the points of a cloud.
const mostDots = 4000

// drawStars shows where the training stars are.
func drawStars(o *Run) []figure {
	box, stars := o.Map.Grid().Box, plot.Thin(o.Train, mostDots)
	view := func(across, up int) template.HTML {
		dots := plot.Series{Style: plot.Cloud}
		for _, s := range stars {
			dots.Add(s.Position[across], s.Position[up])
		}
		return plot.Chart{
			X: spaceAxis(across, box.Min[across], box.Max[across]), Y: spaceAxis(up, box.Min[up], box.Max[up]),
			Series: []plot.Series{dots}, Spatial: true,
		}.HTML()
	}
	sample := count(int64(len(stars))) + " of the " + count(o.Result.Stars.Train) + " fitted stars."
	figures := []figure{newFigure("Face on", sample, view(0, 1))}
	if box.Dims == 3 {
		figures = append(figures, newFigure("Edge on", "", view(0, 2), view(1, 2)))
	}
	measured := plot.Series{Style: plot.Cloud}
	for _, s := range stars {
		if s.Extinction.Present {
			measured.Add(s.Position.Norm(), s.Extinction.Value)
		}
	}
	if len(measured.X) > 0 {
		chart := plot.Chart{X: distanceAxis, Y: plot.Axis{Name: "measured extinction", Unit: "mag"}, Series: []plot.Series{measured}}
		figures = append(figures, newFigure("What they measure", "", chart.HTML()))
	}
	return figures
}

var distanceAxis = plot.Axis{Name: "distance", Unit: "pc"}
