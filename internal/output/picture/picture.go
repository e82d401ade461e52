// Package picture paints views of a map as PNG images, in colours that stay the same from view to view.
package picture

import (
	"context"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// View says what each place of a picture shows.
type View interface {
	// Aspect is the picture's width over its height.
	Aspect() int
	// Locator returns the position that is shown at a place, if any. Places run from −1 to 1, to the right and upwards.
	Locator(box lattice.Box, q star.Quantity) func(u, v float64) (at star.Vec, ok bool)
}

// Scale is a logarithmic range of values.
type Scale struct{ Min, Max float64 }

// A palette has the clear colour, then that many shades in colour, and as many in grey.
const shades = 127

// Colours are those of a scale from its bottom to its top, at equal steps.
var Colours = func() (colours color.Palette) {
	for i := range shades {
		colours = append(colours, plot.Inferno[2*i])
	}
	return colours
}()

var palette = func() color.Palette {
	p := append(color.Palette{color.Transparent}, Colours...)
	for i := range shades {
		const darkest, lightest = 48, 136
		p = append(p, color.Gray{Y: uint8(darkest + (lightest-darkest)*i/shades)})
	}
	return p
}()

// shade is a value's index in the palette. What is not positive is at the bottom of the scale.
func (s Scale) shade(value float64, supported bool) uint8 {
	if math.IsNaN(value) {
		return 0
	}
	place := math.Log(min(max(value, s.Min), s.Max)/s.Min) / math.Log(s.Max/s.Min)
	shade := 1 + uint8(math.Round(place*(shades-1)))
	if !supported {
		shade += shades
	}
	return shade
}

// Picture is one quantity in one view.
type Picture struct {
	View     View
	Quantity star.Quantity
	Scale    Scale
	// Width is in pixels, and at least the view's aspect.
	Width int
}

// Write paints a map. The picture is clear outside the map, and grey where no star constrains it.
func (p Picture) Write(ctx context.Context, w io.Writer, m fit.Map) error {
	const blockSize = 4096
	width, height := p.Width, p.Width/p.View.Aspect()
	canvas, locate := image.NewPaletted(image.Rect(0, 0, width, height), palette), p.View.Locator(m.Grid().Box, p.Quantity)
	at, pixels := make([]star.Vec, 0, blockSize), make([]int, 0, blockSize)
	for from := 0; from < len(canvas.Pix); from += blockSize {
		if err := ctx.Err(); err != nil {
			return err
		}
		at, pixels = at[:0], pixels[:0]
		for pixel := from; pixel < min(from+blockSize, len(canvas.Pix)); pixel++ {
			u, v := float64(2*(pixel%width)+1)/float64(width)-1, 1-float64(2*(pixel/width)+1)/float64(height)
			if x, ok := locate(u, v); ok {
				at, pixels = append(at, x), append(pixels, pixel)
			}
		}
		supported := m.Supported(at)
		for i, value := range m.Means(p.Quantity, at) {
			canvas.Pix[pixels[i]] = p.Scale.shade(value, supported[i])
		}
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas)
}
