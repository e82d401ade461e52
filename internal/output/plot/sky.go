package plot

import (
	"fmt"
	"html/template"
	"image/color"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// SkyPixels lists the unit vector at each pixel of a raster twice as wide as it is high, in Hammer's
// equal-area projection with l = 0 in the middle and l rising to the left. Pixels that are too far
// outside the ellipse to show have the zero vector.
func SkyPixels(height int) []star.Vec {
	directions, margin := make([]star.Vec, 2*height*height), 1+4/float64(height)
	for k := range directions {
		u, v := 1-(float64(k%(2*height))+0.5)/float64(height), 2*(float64(k/(2*height))+0.5)/float64(height)-1
		if r2 := u*u + v*v; r2 < min(margin*margin, 1.9) {
			directions[k] = SkyDirection(u, v)
		}
	}
	return directions
}

// SkyDirection is the unit vector that Hammer's projection puts at a place in the unit circle, with u
// towards l = 90°.
func SkyDirection(u, v float64) star.Vec {
	r2 := u*u + v*v
	half := star.Vec{1 - r2, u * math.Sqrt(2-r2), v * math.Sqrt(2-r2)} // Lambert's projection gives half the longitude
	cosB := math.Hypot(half[0], half[1])
	return star.Vec{(half[0]*half[0] - half[1]*half[1]) / cosB, 2 * half[0] * half[1] / cosB, half[2]}
}

// hammer projects degrees of longitude and latitude into the unit circle.
func hammer(l, b float64) (u, v float64) {
	sinL, cosL := math.Sincos(l * math.Pi / 360)
	sinB, cosB := math.Sincos(b * math.Pi / 180)
	w := math.Sqrt(1 + cosB*cosL)
	return cosB * sinL / w, sinB / w
}

// Sky is values over all directions, on rasters of [SkyPixels].
type Sky struct {
	Scale  Scale
	Values Raster
	// Known is zero where the values are to be hidden. It may have finer pixels.
	Known Raster
}

var veil = color.Palette{grey, color.Transparent}

// HTML draws the sky with its graticule.
func (s Sky) HTML() template.HTML {
	c := newCanvas(s.Scale.Name+" over the sky", Axis{Min: 1, Max: -1}, Axis{Min: -1, Max: 1}, innerWidth/2, 8)
	c.image(s.Scale.paint(s.Values), `class="sky"`)
	c.image(picture(s.Known, veil, func(known float64) uint8 { return uint8(known) }), `class="sky"`)
	for l := -120.0; l <= 120; l += 60 {
		c.curve(func(t float64) (float64, float64) { return hammer(l, 90*t) })
		x, y := c.at(hammer(l, -30))
		c.text(x, y+12, "middle onimage", fmt.Sprint(math.Mod(l+360, 360), "°"))
	}
	for b := -60.0; b <= 60; b += 30 {
		c.curve(func(t float64) (float64, float64) { return hammer(180*t, b) })
		x, y := c.at(hammer(180, b))
		c.text(x-6-math.Abs(b)/10, y+4-b/12, "end", decimal(b, 2)+"°")
	}
	c.add(`<ellipse class="axis" cx="%g" cy="%g" rx="%g" ry="%g"/>`, left+innerWidth/2, top+c.height/2, innerWidth/2, c.height/2)
	return c.end()
}

// curve draws a line of the graticule, for t from −1 to 1.
func (c *canvas) curve(point func(t float64) (u, v float64)) {
	const steps = 16
	line := Series{Style: Line}
	for i := -steps; i <= steps; i++ {
		line.Add(point(float64(i) / steps))
	}
	c.add(`<g class="graticule">`)
	c.series(line)
	c.add(`</g>`)
}
