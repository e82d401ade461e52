package report

import (
	"html/template"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// patch is a field that would be lost in a picture of the whole sky. Its angles are in degrees.
type patch struct{ l, b, halfWidth, halfHeight float64 }

func angles(x star.Vec) (l, b float64) {
	return math.Atan2(x[1], x[0]) * 180 / math.Pi, math.Atan2(x[2], math.Hypot(x[0], x[1])) * 180 / math.Pi
}

// patchOf returns the field that the stars are in, if it is small and clear of the poles.
func patchOf(stars []star.Star) (p patch, ok bool) {
	const widest, narrowest, margin = 30, 0.01, 1.2
	var middle star.Vec
	for _, s := range plot.Thin(stars, mostDots) {
		floats.Add(middle[:], s.Position[:])
	}
	p.l, p.b = angles(middle)
	for _, s := range plot.Thin(stars, mostDots) {
		l, b := angles(s.Position)
		p.halfWidth, p.halfHeight = max(p.halfWidth, math.Abs(math.Remainder(l-p.l, 360))), max(p.halfHeight, math.Abs(b-p.b))
	}
	p.l, p.halfWidth, p.halfHeight = math.Mod(p.l+360, 360), margin*max(p.halfWidth, narrowest), margin*max(p.halfHeight, narrowest)
	return p, max(p.halfWidth, p.halfHeight) < widest && math.Abs(p.b)+p.halfHeight < 90
}

func (p patch) view(o *Run) skyView {
	const side = 128
	x := plot.Axis{Name: "Galactic longitude", Unit: "deg", Min: p.l + p.halfWidth, Max: p.l - p.halfWidth}
	y := plot.Axis{Name: "latitude", Unit: "deg", Min: p.b - p.halfHeight, Max: p.b + p.halfHeight}
	directions := make([]star.Vec, side*side)
	for k := range directions {
		u, v := (float64(k%side)+0.5)/side, (float64(k/side)+0.5)/side
		directions[k] = catalog.Galactic(x.Min+u*(x.Max-x.Min), y.Min+v*(y.Max-y.Min))
	}
	return func(distance float64) []template.HTML {
		values := plot.Raster{Width: side, Height: side, Values: extinctions(o.Map, directions, distance)}
		hide(values.Values, known(o.Map, directions, distance))
		scale := o.scale("extinction", "mag", plot.Inferno, values)
		return []template.HTML{plot.Slice{X: x, Y: y, Scale: scale, Rasters: []plot.Raster{values}, OfSky: true}.HTML(), scale.Bar()}
	}
}
