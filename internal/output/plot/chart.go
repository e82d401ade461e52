package plot

import (
	"html"
	"html/template"
	"math"
	"slices"
)

// Style is how a series is drawn. It is also a class of the style sheet.
type Style string

// The styles.
const (
	Line    Style = "line"
	Guide   Style = "guide" // a line to compare with
	Markers Style = "markers"
	Cloud   Style = "cloud" // very many points
)

// Series is points that belong together.
type Series struct {
	// Name, if there is one, is shown in the legend.
	Name  string
	Style Style
	// Colour picks one of the page's four.
	Colour int
	X, Y   []float64
}

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// Chart is series on a pair of axes.
type Chart struct {
	X, Y   Axis
	Series []Series
	// Diagonal gives both axes one range, and draws the line on which they are equal.
	Diagonal bool
	// Spatial gives both axes one scale, and marks the Sun.
	Spatial bool
}

// HTML draws the chart and its legend.
func (ch Chart) HTML() template.HTML {
	var xs, ys []float64
	for _, s := range ch.Series {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	if ch.Diagonal {
		xs = slices.Concat(xs, ys)
		ys = xs
	}
	x, y, height := ch.X.covering(xs), ch.Y.covering(ys), 230.0
	if ch.Spatial {
		height = trueToScale(x, y)
	}
	c := newCanvas(y.Name+" against "+x.Name, x, y, height, bottom)
	c.frame(true)
	for _, s := range ch.Series {
		c.series(s)
	}
	if ch.Diagonal {
		c.series(Series{Style: Guide, X: []float64{x.Min, x.Max}, Y: []float64{y.Min, y.Max}})
	}
	if ch.Spatial {
		c.sun()
	}
	return c.end() + ch.legend()
}

// series draws one path. A point is a line of no length with round ends.
func (c *canvas) series(s Series) {
	c.add(`<path class="%s c%d" d="`, s.Style, s.Colour)
	drawn, move := map[[2]float64]bool{}, "M"
	for i := range s.X {
		x, y := c.at(s.X[i], s.Y[i])
		switch pixel := [2]float64{math.Round(x), math.Round(y)}; {
		case !finite(x + y):
			move = "M"
		case s.Style == Line || s.Style == Guide:
			c.add("%s%.1f %.1f", move, x, y)
			move = "L"
		case !drawn[pixel]:
			c.add("M%.1f %.1fh0", x, y)
			drawn[pixel] = true
		}
	}
	c.add(`"/>`)
}

func (ch Chart) legend() template.HTML {
	var entries canvas
	for _, s := range ch.Series {
		if s.Name != "" && len(s.X) > 0 {
			entries.add(`<li><i class="%s c%d"></i>%s</li>`, s.Style, s.Colour, html.EscapeString(s.Name))
		}
	}
	if entries.Len() == 0 {
		return ""
	}
	return template.HTML(`<ul class="legend">` + entries.String() + "</ul>")
}
