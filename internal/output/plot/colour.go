package plot

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"sync"
)

// Perceptually uniform colour maps, interpolated from 17 colours each of those that Smith and van
// der Walt designed for Matplotlib.
var (
	Inferno = palette(0x000004, 0x0b0724, 0x210c4a, 0x3d0965, 0x57106e, 0x71196e, 0x8a226a, 0xa32c61, 0xbc3754,
		0xd24644, 0xe45a31, 0xf1731d, 0xf98e09, 0xfcac11, 0xf9cb35, 0xf2ea69, 0xfcffa4)
	Viridis = palette(0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e, 0x21918c,
		0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725)
)

// A palette has that many shades, and then grey for what is unknown.
const shades = 255

var grey = color.NRGBA{0x8a, 0x8f, 0x98, 0xff}

func palette(anchors ...uint32) color.Palette {
	colours := make(color.Palette, shades)
	for i := range colours {
		place := float64(i) / (shades - 1) * float64(len(anchors)-1)
		below := min(int(place), len(anchors)-2)
		mix := func(shift int) uint8 {
			a, b := float64(uint8(anchors[below]>>shift)), float64(uint8(anchors[below+1]>>shift))
			return uint8(math.Round(a + (b-a)*(place-float64(below))))
		}
		colours[i] = color.NRGBA{mix(16), mix(8), mix(0), 0xff}
	}
	return append(colours, grey)
}

// Raster is an array of values, row by row from the bottom.
type Raster struct {
	Width, Height int
	Values        []float64
}

// NewRaster asks for the value in each column i of each row j.
func NewRaster(width, height int, value func(i, j int) float64) Raster {
	r := Raster{width, height, make([]float64, width*height)}
	for k := range r.Values {
		r.Values[k] = value(k%width, k/width)
	}
	return r
}

// Scale turns values into colours.
type Scale struct {
	Axis

	Palette color.Palette
}

// NewScale spans the rasters' values, but for the highest and the lowest thousandth of them. It gives
// at most a sixth of its colours to negative values, which in a dust map are noise.
func NewScale(name, unit string, palette color.Palette, rasters ...Raster) Scale {
	values := sortedSample(rasters)
	s := Scale{Axis{Name: name, Unit: unit}, palette}
	if n := len(values); n > 0 {
		s.Min, s.Max = values[n/1000], values[n-1-n/1000]
	}
	if s.Max > 0 {
		s.Min = max(s.Min, -s.Max/5)
	}
	s.Min, s.Max = widen(s.Min, s.Max)
	return s
}

// NewLogScale is for positive values. It spans up to three and a half decades, down from the highest
// thousandth of them.
func NewLogScale(name, unit string, palette color.Palette, rasters ...Raster) Scale {
	const widest, narrowest = 3000, 1.2
	values := slices.DeleteFunc(sortedSample(rasters), func(x float64) bool { return x <= 0 })
	s := Scale{Axis{Name: name, Unit: unit, Min: 0.1, Max: 1, Log: true}, palette}
	if n := len(values); n > 0 {
		s.Max = values[n-1-n/1000]
		s.Min = min(max(values[n/50], s.Max/widest), s.Max/narrowest)
	}
	return s
}

func sortedSample(rasters []Raster) (values []float64) {
	for _, r := range rasters {
		values = append(values, Thin(r.Values, 1+20_000/len(rasters))...)
	}
	values = slices.DeleteFunc(values, func(x float64) bool { return !finite(x) })
	slices.Sort(values)
	return values
}

// Bar draws the scale.
func (s Scale) Bar() template.HTML {
	c := newCanvas("Colour scale of "+s.Name, s.Axis, Axis{}, 11, bottom)
	ramp := NewRaster(shades, 1, func(i, _ int) float64 { return float64(i) })
	c.image(picture(ramp, s.Palette, func(shade float64) uint8 { return uint8(shade) }), "")
	c.horizontalAxis(false)
	return c.end()
}

// paint returns the data URI of a raster's picture. NaN is grey.
func (s Scale) paint(r Raster) string {
	return picture(r, s.Palette, func(value float64) uint8 {
		if math.IsNaN(value) {
			return shades
		}
		if place := s.place(value); place > 0 {
			return uint8(math.Round(min(place, 1) * (shades - 1)))
		}
		return 0
	})
}

func picture(r Raster, palette color.Palette, shade func(float64) uint8) string {
	pixels := image.NewPaletted(image.Rect(0, 0, r.Width, r.Height), palette)
	for k, value := range r.Values {
		pixels.SetColorIndex(k%r.Width, r.Height-1-k/r.Width, shade(value))
	}
	var file bytes.Buffer
	if err := encoder.Encode(&file, pixels); err != nil {
		panic(err) // only an empty raster can fail
	}
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())
}

// encoder reuses its compressors, each of which is far larger than one of our pictures.
var encoder = png.Encoder{BufferPool: &encoderPool{}}

type encoderPool struct{ pool sync.Pool }

func (p *encoderPool) Get() *png.EncoderBuffer {
	buffer, _ := p.pool.Get().(*png.EncoderBuffer)
	return buffer
}

func (p *encoderPool) Put(buffer *png.EncoderBuffer) { p.pool.Put(buffer) }
