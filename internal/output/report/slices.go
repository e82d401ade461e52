package report

import (
	"html/template"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// A large cube is thinned to keep the page small.
const mostFrames, mostPixels = 21, 400

// sliceViews is the density, plane by plane.
type sliceViews struct {
	Figures []figure
	// Heights has the z of each frame, and is empty in two dimensions.
	Heights []string
	Shown   int
}

// Last is the number of the last frame.
func (s sliceViews) Last() int { return len(s.Heights) - 1 }

// slicer cuts planes from values on voxels.
type slicer struct {
	cube.Voxels

	// levels has each frame's index along z. That of the shown frame is the Sun's.
	levels []int
	shown  int
}

// planes are the cuts of one quantity: each frame face on, and then those through the Sun edge on.
type planes struct{ faceOn, edgeOn []plot.Raster }

func drawSlices(o *Run, density *cube.Layer) sliceViews {
	s := slicer{Voxels: density.Voxels}
	stride := (s.Shape[2] + mostFrames - 1) / mostFrames
	for level := s.Sun[2] % stride; level < s.Shape[2]; level += stride {
		s.levels = append(s.levels, level)
	}
	s.shown = s.Sun[2] / stride

	mean := s.cut(func(voxel int) float64 { return float64(density.Mean[voxel]) })
	std := s.cut(func(voxel int) float64 { return float64(density.Std[voxel]) })
	s.hideUnsupported(o.Map, mean, std)
	var truth planes
	if o.TrueField != nil {
		truth = s.cut(func(voxel int) float64 {
			return o.TrueField.Density(s.Centre(voxel))
		})
	}
	shared := o.scale("density", "mag/pc", plot.Inferno, slices.Concat(mean.all(), truth.all())...)
	title := "Mean density"
	if o.LogNormal() {
		title = "Most probable density"
	}
	views := sliceViews{Shown: s.shown, Figures: []figure{s.draw(title, mean, shared)}}
	if o.TrueField != nil {
		views.Figures = append(views.Figures, s.draw("True density", truth, shared))
	}
	views.Figures = append(views.Figures, s.draw("Uncertainty", std, o.scale("standard deviation", "mag/pc", plot.Viridis, std.all()...)))
	if s.Dims == 3 {
		for _, z := range s.heights() {
			views.Heights = append(views.Heights, plot.Number(z))
		}
	}
	return views
}

func (p planes) all() []plot.Raster { return slices.Concat(p.faceOn, p.edgeOn) }

// hideUnsupported blanks the pixels that no star constrains.
func (s slicer) hideUnsupported(m fit.Map, cuts ...planes) {
	for i, voxels := range s.cut(func(voxel int) float64 { return float64(voxel) }).all() {
		at := make([]star.Vec, len(voxels.Values))
		for k, voxel := range voxels.Values {
			at[k] = s.Centre(int(voxel))
		}
		supported := m.Supported(at)
		for _, cut := range cuts {
			hide(cut.all()[i].Values, supported)
		}
	}
}

func hide(values []float64, supported []bool) {
	for k, ok := range supported {
		if !ok {
			values[k] = math.NaN()
		}
	}
}

func (s slicer) heights() (heights []float64) {
	for _, level := range s.levels {
		heights = append(heights, s.Coordinate(2, float64(level)))
	}
	return heights
}

func (s slicer) cut(value func(voxel int) float64) planes {
	p := planes{faceOn: make([]plot.Raster, len(s.levels))}
	parallel.For(parallel.Workers(), len(s.levels), func(_, frame int) {
		p.faceOn[frame] = s.plane(0, 1, [3]int{2: s.levels[frame]}, value)
	})
	if s.Dims == 3 {
		p.edgeOn = []plot.Raster{s.plane(0, 2, s.Sun, value), s.plane(1, 2, s.Sun, value)}
	}
	return p
}

// plane is the cut along two axes through a voxel.
func (s slicer) plane(across, up int, through [3]int, value func(voxel int) float64) plot.Raster {
	width, height := min(s.Shape[across], mostPixels), min(s.Shape[up], mostPixels)
	return plot.NewRaster(width, height, func(i, j int) float64 {
		through[across], through[up] = (2*i+1)*s.Shape[across]/(2*width), (2*j+1)*s.Shape[up]/(2*height)
		return value(s.Index(through))
	})
}

func (s slicer) draw(title string, p planes, scale plot.Scale) figure {
	drawings := []template.HTML{plot.Slice{X: s.axis(0), Y: s.axis(1), Scale: scale, Rasters: p.faceOn, Shown: s.shown}.HTML()}
	for across, raster := range p.edgeOn {
		edgeOn := plot.Slice{X: s.axis(across), Y: s.axis(2), Scale: scale, Rasters: []plot.Raster{raster}, Marks: s.heights(), Shown: s.shown}
		drawings = append(drawings, edgeOn.HTML())
	}
	return newFigure(title, "", append(drawings, scale.Bar())...)
}

func (s slicer) axis(axis int) plot.Axis {
	return spaceAxis(axis, s.Coordinate(axis, -0.5), s.Coordinate(axis, float64(s.Shape[axis])-0.5))
}

func spaceAxis(axis int, from, to float64) plot.Axis {
	return plot.Axis{Name: "xyz"[axis : axis+1], Unit: "pc", Min: from, Max: to}
}
