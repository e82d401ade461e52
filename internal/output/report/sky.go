package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// outlineHeight is that of the raster that outlines the directions in which the box ends too soon.
const outlineHeight = 200

// drawSky shows the extinction in all directions, at a few distances and at the box's surface.
func drawSky(ctx context.Context, o *Run, v cube.Voxels) (section, error) {
	distances := skyDistances(o)
	if v.Dims == 2 {
		return drawHorizon(o.Map, distances), nil
	}
	// The sky has about as many pixels as a plane of the cube, and so a like share of the cost.
	height := min(max(int(1.5*math.Cbrt(float64(v.Len()))), 24), 160)
	directions, outline := plot.SkyPixels(height), plot.SkyPixels(outlineHeight)
	s := section{Text: "Mean extinction from the Sun, in Galactic coordinates. Grey directions leave the map's box before that distance."}
	for _, distance := range append(distances, math.Inf(1)) {
		if err := ctx.Err(); err != nil {
			return section{}, err
		}
		title, needed := "To "+plot.Number(distance)+" pc", distance
		if math.IsInf(distance, 1) {
			title, needed = "To the edge of the box", 0
		}
		known := plot.NewRaster(2*outlineHeight, outlineHeight, func(i, j int) float64 {
			if o.Map.Grid().Reach(outline[2*outlineHeight*j+i]) < needed {
				return 0
			}
			return 1
		})
		values := plot.Raster{Width: 2 * height, Height: height, Values: extinctions(o.Map, directions, distance)}
		var seen plot.Raster
		for i, direction := range directions {
			if o.Map.Grid().Reach(direction) >= needed {
				seen.Values = append(seen.Values, values.Values[i])
			}
		}
		scale := plot.NewScale("extinction", "mag", plot.Inferno, seen)
		s.Figures = append(s.Figures, newFigure(title, "", plot.Sky{Scale: scale, Values: values, Known: known}.HTML(), scale.Bar()))
	}
	return s, nil
}

// skyDistances are round distances within which a few, a quarter and most of the stars lie.
func skyDistances(o *Run) (distances []float64) {
	var all []float64
	for _, s := range plot.Thin(o.Train, mostDots) {
		if d := s.Position.Norm(); d > 0 {
			all = append(all, d)
		}
	}
	if len(all) == 0 {
		return nil
	}
	slices.Sort(all)
	for _, share := range []float64{0.02, 0.25, 0.7} {
		distances = append(distances, digits.Round(all[int(share*float64(len(all)))], 2))
	}
	return slices.Compact(distances)
}

// extinctions are the means out to a distance, or to the box's surface where that is nearer. They are
// NaN for a zero direction.
func extinctions(m fit.Map, directions []star.Vec, distance float64) []float64 {
	at := make([]star.Vec, len(directions))
	for i, direction := range directions {
		if at[i] = (star.Vec{math.NaN()}); direction != (star.Vec{}) {
			at[i] = direction.Scale(min(distance, m.Grid().Reach(direction)))
		}
	}
	return m.Means(star.Ray, at)
}

// drawHorizon is the sky of a flat map: a circle.
func drawHorizon(m fit.Map, distances []float64) section {
	chart := plot.Chart{X: plot.Axis{Name: "Galactic longitude", Unit: "°", Min: 360}, Y: plot.Axis{Name: "extinction", Unit: "mag"}}
	for colour, distance := range distances {
		line := plot.Series{Name: fmt.Sprintf("to %s pc", plot.Number(distance)), Style: plot.Line, Colour: colour}
		var at []star.Vec
		for l := range 361 {
			line.X, at = append(line.X, float64(l)), append(at, catalog.Galactic(float64(l), 0).Scale(distance))
		}
		line.Y = m.Means(star.Ray, at)
		chart.Series = append(chart.Series, line)
	}
	return section{
		Text:    "Mean extinction from the Sun. A line breaks where it leaves the map's box.",
		Figures: []figure{newFigure("Around the plane", "", chart.HTML())},
	}
}
