package picture_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/picture"
)

var box = lattice.Box{Dims: 3, Min: star.Vec{-100, -50, -30}, Max: star.Vec{300, 50, 30}}

// ramp has 10^(x/100) of each quantity, and stars within an angle of l = 0.
type ramp struct {
	fit.Map
	radius float64
}

func (ramp) Grid() lattice.Grid { return lattice.NewGrid(box, 2, 2, 2) }

func (ramp) Means(_ star.Quantity, at []star.Vec) []float64 {
	means := make([]float64, len(at))
	for i, x := range at {
		if means[i] = math.NaN(); box.Contains(x) {
			means[i] = math.Pow(10, x[0]/100)
		}
	}
	return means
}

func (r ramp) Supported(at []star.Vec) (supported []bool) {
	for _, x := range at {
		supported = append(supported, math.Acos(x[0]/x.Norm()) <= r.radius*math.Pi/180)
	}
	return supported
}

func TestTheSkyIsInHammersProjection(t *testing.T) {
	// It has x = 2√2 cos b sin(l/2)/w and y = √2 sin b/w, with w² = 1 + cos b cos(l/2).
	for _, c := range []struct {
		sky        picture.Sky
		u, v, l, b float64
	}{
		{picture.Sky{Zoom: 1}, -math.Sqrt(0.5 / (1 + math.Sqrt(0.5))), 0, 90, 0},
		{picture.Sky{Zoom: 1}, 0.25 * math.Sqrt(3/1.25), math.Sqrt(0.75 / 1.25), 240, 60},
		{picture.Sky{L: 170, B: -15, Zoom: 2}, 0, 0, 170, -15},
		{picture.Sky{L: 170, B: -15, Zoom: 2}, 0, 1 / math.Sqrt(1+math.Sqrt(0.75)), 170, 15},
	} {
		c.sky.Distance = 1000
		want := catalog.Galactic(c.l, c.b)
		for q, distance := range map[star.Quantity]float64{star.Point: 1000, star.Ray: box.Reach(want)} {
			if got, ok := c.sky.Locator(box, q)(c.u, c.v); !ok || math.Abs(got.Dot(want)-distance) > 1e-9 || math.Abs(got.Norm()-distance) > 1e-9 {
				t.Errorf("%+v shows %v, want %v", c, got, want.Scale(distance))
			}
		}
	}
}

func TestColoursFollowTheLogarithm(t *testing.T) {
	var file bytes.Buffer
	p := picture.Picture{View: picture.Plane{Zoom: 1}, Quantity: star.Point, Scale: picture.Scale{Min: 10, Max: 100}, Width: 400}
	if err := p.Write(t.Context(), &file, ramp{radius: 90}); err != nil {
		t.Fatal(err)
	}
	got, err := png.Decode(&file)
	if err != nil || got.Bounds() != image.Rect(0, 0, 400, 400) {
		t.Fatal(got, err)
	}
	last := len(picture.Colours) - 1
	for pixel, want := range map[image.Point]color.Color{ // a pixel is a pc, and the Sun is at (100, 200)
		{150, 200}: picture.Colours[0], {250, 170}: picture.Colours[int(math.Round(0.505*float64(last)))], {399, 249}: picture.Colours[last],
		{250, 149}: color.Transparent, {50, 200}: color.Gray{Y: 48},
	} {
		if got := got.At(pixel.X, pixel.Y); color.NRGBAModel.Convert(got) != color.NRGBAModel.Convert(want) {
			t.Errorf("%v is %v, want %v", pixel, got, want)
		}
	}
}

func TestASurveyFindsWhereTheStarsAre(t *testing.T) {
	// The sky at a zoom of 8 reaches 10° above its middle.
	for radius, zoom := range map[float64]float64{180: 1, 8: 8} {
		o := picture.Survey(ramp{radius: radius})
		if scale := o.Scales[star.Ray]; o.Zoom != zoom || o.Sight[0] < 100 || scale.Max < 900 || scale.Max > 1000 || scale.Min < 9 {
			t.Errorf("with stars within %g°, got %+v", radius, o)
		}
	}
}
