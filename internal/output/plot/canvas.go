// Package plot draws charts and images as SVG for a web page. The page's style sheet gives lines
// and text their colours, by class, so that one drawing serves a light page and a dark one.
package plot

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

// Every drawing is equally wide, and has the same margins, so that those above each other line up.
const (
	width       = 400.0
	left, right = 56.0, 14.0
	top, bottom = 8.0, 42.0
	innerWidth  = width - left - right
)

// canvas is an SVG element that is being written, with a rectangle in which values are plotted.
type canvas struct {
	strings.Builder

	x, y   Axis
	height float64 // of the rectangle
}

// newCanvas starts a drawing. Its description is for those who cannot see it.
func newCanvas(description string, x, y Axis, innerHeight, below float64) *canvas {
	c := &canvas{x: x, y: y, height: innerHeight}
	c.add(`<svg viewBox="0 0 %g %.0f" role="img" aria-label="%s">`, width, top+innerHeight+below, html.EscapeString(description))
	return c
}

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) end() template.HTML { return template.HTML(c.String() + "</svg>") }

// at is where a pair of values is drawn.
func (c *canvas) at(x, y float64) (float64, float64) {
	return left + innerWidth*c.x.place(x), top + c.height*(1-c.y.place(y))
}

func (c *canvas) text(x, y float64, class, text string) {
	c.add(`<text x="%.1f" y="%.1f" class="%s">%s</text>`, x, y, class, html.EscapeString(text))
}

// frame draws the rectangle and both axes. With grid, their ticks cross it.
func (c *canvas) frame(grid bool) {
	ticks, title := c.y.ticks(min(max(int(c.height/32), 2), 7))
	for _, t := range ticks {
		y := top + c.height*(1-t.place)
		c.add(`<path class="axis" d="M%g %.1fh-4"/>`, left, y)
		if c.text(left-7, y+4, "end", t.text); grid {
			c.add(`<path class="grid" d="M%g %.1fh%g"/>`, left, y, innerWidth)
		}
	}
	c.add(`<g transform="translate(12 %.1f) rotate(-90)">`, top+c.height/2)
	c.text(0, 0, "middle title", title)
	c.add(`</g>`)
	c.horizontalAxis(grid)
}

func (c *canvas) horizontalAxis(grid bool) {
	ticks, title := c.x.ticks(7)
	for _, t := range ticks {
		x := left + innerWidth*t.place
		c.add(`<path class="axis" d="M%.1f %.1fv4"/>`, x, top+c.height)
		if c.text(x, top+c.height+17, "middle", t.text); grid {
			c.add(`<path class="grid" d="M%.1f %gv%.1f"/>`, x, top, c.height)
		}
	}
	c.text(left+innerWidth/2, top+c.height+35, "middle title", title)
	c.add(`<rect class="axis" x="%g" y="%g" width="%g" height="%.1f"/>`, left, top, innerWidth, c.height)
}

// image fills the rectangle with a picture.
func (c *canvas) image(uri, attributes string) {
	c.add(`<image x="%g" y="%g" width="%g" height="%.1f" preserveAspectRatio="none" %s href="%s"/>`,
		left, top, innerWidth, c.height, attributes, uri)
}

// sun marks the origin.
func (c *canvas) sun() {
	x, y := c.at(0, 0)
	c.add(`<g class="sun" transform="translate(%.1f %.1f)"><circle r="4.5"/><circle r="4.5"/><circle r="0.7"/></g>`, x, y)
}

// trueToScale is the height at which both axes have one scale, within what a page has room for.
func trueToScale(x, y Axis) float64 {
	return min(max(innerWidth*(y.Max-y.Min)/(x.Max-x.Min), 40), 1.25*innerWidth)
}
