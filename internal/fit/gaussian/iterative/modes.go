package iterative

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// modes are the products of one wave along each axis, numbered with the last axis varying fastest.
type modes struct {
	dims int
	axes [3]waves
}

// waves are the modes of one axis: cosines and sines about its centre in turn, up to the highest
// frequency that the grid's spacing holds.
//
// The sine modes of a box vanish at its walls, so the box needs a margin of a length scale or two,
// which for a thin map is many times the map. But a wave feels a wall only within about its own
// length. So each gets the margin that it needs: wave j has the frequency at which
//
//	π j = size·ω + padding·asinh(ω·longest),
//
// and is normalised for the width π·dj/dω. That serves every length scale up to longest and somewhat
// beyond, at the cost of about ten more waves.
type waves struct {
	centre      float64
	frequencies []float64
	// weights are the squared amplitudes, 2/width.
	weights []float64
	// cutoff is the frequency above which the spectrum is left out.
	cutoff float64
}

// padding leaves the prior variance within 3% on the faces of the box, and far closer inside.
const padding = 5

// Modes is the number of inducing variables for a grid.
func Modes(grid lattice.Grid) int { return newModes(grid).len() }

func newModes(grid lattice.Grid) *modes {
	m, size := &modes{dims: grid.Dims}, grid.Size()
	for axis := range m.axes {
		m.axes[axis] = waves{frequencies: []float64{0}, weights: []float64{1}}
		if axis < grid.Dims {
			m.axes[axis] = newWaves(size[axis], grid.Spacing()[axis], max(size[0], size[1], size[2])/2)
			m.axes[axis].centre = grid.Min[axis] + size[axis]/2
		}
	}
	return m
}

func newWaves(size, spacing, longest float64) (w waves) {
	number := func(omega float64) float64 { return (size*omega + padding*math.Asinh(omega*longest)) / math.Pi }
	width := func(omega float64) float64 { return size + padding*longest/math.Hypot(1, omega*longest) }
	frequency := func(j float64) (omega float64) {
		for range 30 { // Newton's method climbs a concave function from below
			omega += math.Pi * (j - number(omega)) / width(omega)
		}
		return omega
	}
	count := int(number(math.Pi / spacing))
	for j := 1; j <= count; j++ {
		omega := frequency(float64(j))
		w.frequencies, w.weights = append(w.frequencies, omega), append(w.weights, 2/width(omega))
	}
	w.cutoff = frequency(float64(count) + 0.5)
	return w
}

// at is wave j at x, with an amplitude of one.
func (w *waves) at(j int, x float64) float64 {
	return math.Cos(w.frequencies[j]*(x-w.centre) - float64(j%2)*math.Pi/2)
}

func (m *modes) len() int {
	return len(m.axes[0].frequencies) * len(m.axes[1].frequencies) * len(m.axes[2].frequencies)
}

// inPlane calls f for each mode made of wave i of the first axis, with its frequency in stretched
// coordinates and its squared amplitude.
func (m *modes) inPlane(i int, stretch star.Vec, f func(index int, frequency, weight float64)) {
	x, y, z := &m.axes[0], &m.axes[1], &m.axes[2]
	index := i * len(y.frequencies) * len(z.frequencies)
	for j := range y.frequencies {
		for k := range z.frequencies {
			omega := star.Vec{x.frequencies[i] * stretch[0], y.frequencies[j] * stretch[1], z.frequencies[k] * stretch[2]}
			f(index, omega.Norm(), x.weights[i]*y.weights[j]*z.weights[k])
			index++
		}
	}
}

// synthesis takes the modes' amplitudes to weight·ρ(shrink·x) at the nodes.
func (m *modes) synthesis(nodes lattice.Grid, shrink, weight float64) separable {
	var s separable
	for axis := range m.axes {
		w, at, spacing := &m.axes[axis], nodes.Axis(axis), nodes.Spacing()[axis]
		s.set(axis, len(at), len(w.frequencies), func(node, j int) float64 {
			return weight * sharpening(w.frequencies[j]*spacing) * w.at(j, shrink*at[node])
		})
		weight = 1
	}
	return s
}

// sharpening is the factor on a wave's values at the nodes that makes straight lines between them fit
// it best, given its change of phase from one node to the next.
func sharpening(phase float64) float64 {
	return 3 * sincSquared(phase/2) / (2 + math.Cos(phase))
}

func sincSquared(x float64) float64 {
	if x == 0 {
		return 1
	}
	sinc := math.Sin(x) / x
	return sinc * sinc
}

// separable is an operator with one matrix for each axis, and its transpose.
type separable struct{ forward, backward lanes.Kronecker }

func (s *separable) set(axis, rows, cols int, at func(row, col int) float64) {
	s.forward[axis] = lanes.NewMatrix(rows, cols, at)
	s.backward[axis] = lanes.NewMatrix(cols, rows, func(col, row int) float64 { return at(row, col) })
}
