package sky

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// HEALPix is the NSIDE of that division of the sky, a power of two. Its pixels are numbered in the
// nested order (Górski et al. 2005, ApJ 622, 759).
type HEALPix int

// Len is the number of pixels.
func (h HEALPix) Len() int { return 12 * int(h) * int(h) }

// Angle is the square root of a pixel's area, in radians.
func (h HEALPix) Angle() float64 { return math.Sqrt(4 * math.Pi / float64(h.Len())) }

// Centre is the unit vector of a pixel.
//
// In the HEALPix projection, with units of 45°, the twelve base pixels are diamonds of width 2 in
// three rows of four. The even bits of a pixel's number within its diamond count to the north-east,
// and the odd bits to the north-west.
func (h HEALPix) Centre(pixel int) star.Vec {
	n := int(h)
	base, within := pixel/(n*n), pixel%(n*n)
	row, column := base/4, base%4
	east, west := (float64(evenBits(within))+0.5)/float64(n), (float64(evenBits(within>>1))+0.5)/float64(n)
	across, up := east-west, east+west-float64(row)

	z := 2 * up / 3
	if fromPole := 2 - math.Abs(up); fromPole < 1 { // in the caps, meridians meet at the diamonds' tips
		z, across = math.Copysign(1-fromPole*fromPole/3, up), across/fromPole
	}
	sin, cos := math.Sincos((float64(2*column+1-row%2) + across) * math.Pi / 4)
	r := math.Sqrt((1 - z) * (1 + z))
	return star.Vec{r * cos, r * sin, z}
}

// evenBits packs bits 0, 2, 4 and so on of x.
func evenBits(x int) (packed int) {
	for place := 0; x != 0; place, x = place+1, x>>2 {
		packed |= x & 1 << place
	}
	return packed
}
