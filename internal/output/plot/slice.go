package plot

import (
	"fmt"
	"html/template"
)

// Slice is a plane through space, in colour. It may have frames, of which the page shows one at a
// time: the elements with that number as their data-frame.
type Slice struct {
	// X and Y reach to the outer edges of the pixels.
	X, Y  Axis
	Scale Scale
	// Rasters has one for each frame, or one for all.
	Rasters []Raster
	// Marks has, for each frame, the Y at which a line crosses the plane.
	Marks []float64
	// Shown is the frame that is seen at first.
	Shown int
	// OfSky marks a patch of the sky, which has no Sun in it.
	OfSky bool
}

// HTML draws the slice.
func (s Slice) HTML() template.HTML {
	c := newCanvas(fmt.Sprintf("%s over %s and %s", s.Scale.Name, s.X.Name, s.Y.Name), s.X, s.Y, trueToScale(s.X, s.Y), bottom)
	for i, r := range s.Rasters {
		c.image(s.Scale.paint(r), s.frame(i, len(s.Rasters)))
	}
	for i, mark := range s.Marks {
		_, y := c.at(0, mark)
		c.add(`<path class="mark" %s d="M%g %.1fh%g"/>`, s.frame(i, len(s.Marks)), left, y, innerWidth)
	}
	c.frame(false)
	if !s.OfSky {
		c.sun()
	}
	return c.end()
}

func (s Slice) frame(i, of int) string {
	switch {
	case of == 1:
		return ""
	case i == s.Shown:
		return fmt.Sprintf(`data-frame="%d"`, i)
	}
	return fmt.Sprintf(`data-frame="%d" hidden`, i)
}
