package report

import (
	"context"
	"fmt"
	"html/template"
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
	s := section{Text: "Extinction from the Sun, in Galactic coordinates. Grey directions leave the map's box before that distance, or have no stars so far away."}
	view := allSky(o, v)
	if patch, ok := patchOf(o.Train); ok {
		view = patch.view(o)
	}
	for _, distance := range append(distances, math.Inf(1)) {
		if err := ctx.Err(); err != nil {
			return section{}, err
		}
		title := "To " + plot.Number(distance) + " pc"
		if math.IsInf(distance, 1) {
			title = "To the edge of the box"
		}
		s.Figures = append(s.Figures, newFigure(title, "", view(distance)...))
	}
	return s, nil
}

// skyView draws the extinction to a distance.
type skyView func(distance float64) []template.HTML

func allSky(o *Run, v cube.Voxels) skyView {
	// The sky has about as many pixels as a plane of the cube, and so a like share of the cost.
	height := min(max(int(1.5*math.Cbrt(float64(v.Len()))), 24), 160)
	if o.LogNormal() { // whose predictions cost little
		height *= 2
	}
	directions, outline := plot.SkyPixels(height), plot.SkyPixels(outlineHeight)
	return func(distance float64) []template.HTML {
		values := plot.Raster{Width: 2 * height, Height: height, Values: extinctions(o.Map, directions, distance)}
		seen := plot.Raster{Values: slices.Clone(values.Values)}
		hide(seen.Values, known(o.Map, directions, distance))
		shown := known(o.Map, outline, distance)
		veil := plot.NewRaster(2*outlineHeight, outlineHeight, func(i, j int) float64 {
			if shown[2*outlineHeight*j+i] {
				return 1
			}
			return 0
		})
		scale := o.scale("extinction", "mag", plot.Inferno, seen)
		return []template.HTML{plot.Sky{Scale: scale, Values: values, Known: veil}.HTML(), scale.Bar()}
	}
}

// known reports the directions in which stars constrain the map out to a distance. For the box's
// surface it is enough that they have stars at all.
func known(m fit.Map, directions []star.Vec, distance float64) []bool {
	at := make([]star.Vec, len(directions))
	for i, direction := range directions {
		if at[i] = direction.Scale(distance); math.IsInf(distance, 1) {
			at[i] = direction.Scale(min(m.Grid().Reach(direction), m.Grid().Size().Norm()) / 1000)
		}
	}
	return m.Supported(at)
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
