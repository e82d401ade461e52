package cube

import (
	"context"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// DefaultShells makes the shells 2% of their distance thick at a quarter of the way out.
const DefaultShells = 200

// The finest pixels and the most shells.
const mostNSide, mostShells = 8192, 10_000

// leastDensity, in mag/pc, stands in for none. dustmaps interpolates logarithms, so zero would spread NaN.
const leastDensity = 1e-9

// Shells are spheres around the Sun, each cut into the same pixels.
type Shells struct {
	Pixels sky.HEALPix
	// Edges bound the shells, in pc, from zero up.
	Edges []float64
}

// Around returns that many shells which reach the farthest corner of a box. Their edges grow as squares,
// so that the nearest are thin and the first ends next to the Sun.
func Around(box lattice.Box, nside, count int) (Shells, error) {
	switch {
	case box.Dims != 3:
		return Shells{}, fault.Inputf("--healpix needs a map of three dimensions; export this one as a cube")
	case nside < 1 || nside > mostNSide || nside&(nside-1) != 0:
		return Shells{}, fault.Inputf("--healpix is %d, and must be a power of two up to %d, such as 64", nside, mostNSide)
	case count < 2 || count > mostShells:
		return Shells{}, fault.Inputf("--shells is %d, and must be from 2 to %d", count, mostShells)
	}
	s := Shells{Pixels: sky.HEALPix(nside), Edges: make([]float64, count+1)}
	for k := range s.Edges {
		s.Edges[k] = box.Farthest() * math.Pow(float64(k)/float64(count), 2)
	}
	return s, nil
}

// Count is the number of shells.
func (s Shells) Count() int { return len(s.Edges) - 1 }

// Len is the number of pixels in all of them.
func (s Shells) Len() int { return s.Count() * s.Pixels.Len() }

// Bytes is the size of the values of [Sphere]s with that many draws, or with none.
func (s Shells) Bytes(draws int) int64 {
	if draws == 0 {
		draws = 2 // the mean and the standard deviation
	}
	return 4 * int64(s.Len()) * int64(draws)
}

// Sphere is a map's density in shells. Values are in mag/pc, by shell and then by pixel. Each is the
// average along the pixel's central sight line, so that sums give the map's own extinctions. There is no
// dust beyond the map's box.
type Sphere struct {
	Shells
	// Mean and Std are empty if there are Draws, which has whole maps one after the other.
	Mean, Std, Draws []float32
	// Raised is the largest amount, in mag, by which a sum exceeds the map's extinction because that falls
	// with distance.
	Raised float64
}

// Draws says how many whole maps to draw, and picks them.
type Draws struct {
	Count int
	Seed  uint64
}

// SampleShells predicts in each pixel of each shell, and tells progress the share that is done.
func SampleShells(ctx context.Context, m fit.Map, s Shells, draws Draws, progress func(done float64)) (*Sphere, error) {
	sphere := &Sphere{Shells: s}
	fill := sphere.fillEstimates
	if draws.Count > 0 {
		sampler, err := m.Sampler(draws.Count, draws.Seed)
		if err != nil {
			return nil, err
		}
		sphere.Draws = make([]float32, draws.Count*s.Len())
		fill = func(_ fit.Map, b beams) { sphere.fillDraws(sampler, b) }
	} else {
		sphere.Mean, sphere.Std = make([]float32, s.Len()), make([]float32, s.Len())
	}
	const blockValues = 16 << 10
	step := max(blockValues/s.Count(), 1)
	for from := 0; from < s.Pixels.Len(); from += step {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		to := min(from+step, s.Pixels.Len())
		fill(m, s.beams(m.Grid().Box, from, to))
		progress(float64(to) / float64(s.Pixels.Len()))
	}
	return sphere, nil
}

// beams are the sight lines of a run of pixels, as far as they are in a box.
type beams struct {
	firstPixel int
	// starts has the index of each sight line's first shell in ends and middles, and then their length.
	starts        []int
	ends, middles []star.Vec
}

func (s Shells) beams(box lattice.Box, from, to int) beams {
	b := beams{firstPixel: from, starts: []int{0}}
	for pixel := from; pixel < to; pixel++ {
		direction := s.Pixels.Centre(pixel)
		reach := box.Reach(direction)
		for k := 0; k < s.Count() && s.Edges[k] < reach; k++ {
			end := min(s.Edges[k+1], reach)
			b.ends, b.middles = append(b.ends, direction.Scale(end)), append(b.middles, direction.Scale((s.Edges[k]+end)/2))
		}
		b.starts = append(b.starts, len(b.ends))
	}
	return b
}

func (s *Sphere) fillEstimates(m fit.Map, b beams) {
	extinctions, densities := m.Means(star.Ray, b.ends), m.Predict(star.Point, b.middles)
	s.differentiate(s.Mean, b, func(i int) float64 { return extinctions[i] })
	for line := range len(b.starts) - 1 {
		for shell, density := range densities[b.starts[line]:b.starts[line+1]] {
			s.Std[shell*s.Pixels.Len()+b.firstPixel+line] = float32(density.Std)
		}
	}
}

func (s *Sphere) fillDraws(sampler fit.Sampler, b beams) {
	extinctions := sampler.Draw(star.Ray, b.ends)
	for k := range extinctions.Cols {
		s.differentiate(s.Draws[k*s.Len():], b, func(i int) float64 { return extinctions.Data[i*extinctions.Stride+k] })
	}
}

// differentiate stores the densities that add up to the extinction at each of the beams' ends. Where that
// falls, the sum waits for it to catch up, and so does not stay too high for the rest of the way.
func (s *Sphere) differentiate(densities []float32, b beams, extinction func(end int) float64) {
	for line := range len(b.starts) - 1 {
		var sum float64
		for shell := range s.Count() {
			depth, density := s.Edges[shell+1]-s.Edges[shell], leastDensity
			if end := b.starts[line] + shell; end < b.starts[line+1] {
				target := extinction(end)
				density, s.Raised = max((target-sum)/depth, leastDensity), max(s.Raised, sum-target)
			}
			densities[shell*s.Pixels.Len()+b.firstPixel+line] = float32(density)
			sum += density * depth
		}
	}
}
