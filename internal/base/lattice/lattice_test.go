package lattice_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestInterpolationReproducesPolynomials(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		box := lattice.Box{Dims: 3, Min: star.Vec{-1, -2, -0.5}, Max: star.Vec{3, 1, 0}}
		if rapid.Bool().Draw(t, "flat") {
			box.Dims, box.Min[2] = 2, 0
		}
		points, unit := rapid.IntRange(2, 5), rapid.Float64Range(0, 1)
		order := rapid.SampledFrom([]lattice.Order{lattice.Linear, lattice.Cubic}).Draw(t, "order")
		mesh := lattice.NewGrid(box, points.Draw(t, "nx"), points.Draw(t, "ny"), points.Draw(t, "nz")).Mesh(2, order)
		f := func(p star.Vec) float64 { return math.Pow((p[0]+1)*(p[1]-2)*(p[2]+3)/10, float64(order-1)) }

		var values []float64
		for _, node := range mesh.Nodes().Points() {
			values = append(values, f(node), node[1])
		}
		p, got := box.At(star.Vec{unit.Draw(t, "x"), unit.Draw(t, "y"), unit.Draw(t, "z")}), make([]float64, 2)
		mesh.Interpolate(got, values, p)
		if math.Abs(got[0]-f(p)) > 1e-10 || math.Abs(got[1]-p[1]) > 1e-10 {
			t.Fatalf("at %v: got %v, want %v and %v", p, got, f(p), p[1])
		}
	})
}

func TestNearCubic(t *testing.T) {
	for want, box := range map[[3]int]lattice.Box{
		{16, 16, 4}:  {Dims: 3, Min: star.Vec{-250, -250, -50}, Max: star.Vec{250, 250, 50}},
		{32, 32, 1}:  {Dims: 2, Min: star.Vec{-2, -2}, Max: star.Vec{2, 2}},
		{256, 2, 2}:  {Dims: 3, Max: star.Vec{1e6, 1, 1}},
		{10, 10, 10}: {Dims: 3, Max: star.Vec{1, 1, 1}},
	} {
		if got := lattice.NearCubic(box, 1024).Shape; got != want {
			t.Errorf("NearCubic(%v) has shape %v, want %v", box, got, want)
		}
	}
}

func TestBoxContainsItsSurfaceButNotNaN(t *testing.T) {
	box := lattice.Box{Dims: 3, Min: star.Vec{-1, -1, -1}, Max: star.Vec{1, 2, 3}}
	for p, want := range map[star.Vec]bool{{1, 2, 3}: true, {-1, 0, 0}: true, {0, 0, 3.0001}: false, {math.NaN(), 0, 0}: false} {
		if box.Contains(p) != want {
			t.Errorf("Contains(%v) = %t", p, !want)
		}
	}
}

func TestAround(t *testing.T) {
	var even, beam []star.Vec
	for i := range 1000 {
		u := (float64(i) + 0.5) / 1000
		even, beam = append(even, star.Vec{500*u - 250, 2*u - 0.7, 100 - 80*u}), append(beam, star.Vec{100 + 900*u})
	}
	for name, c := range map[string]struct {
		stars    []star.Vec
		min, max star.Vec
	}{
		"all stars and the Sun": {even, star.Vec{-250, -3.2, 0}, star.Vec{250, 3.8, 100}},
		"but for a few far off": {append(even, star.Vec{1e5, 0, 50}, star.Vec{0, 0, -4e4}), star.Vec{-250, -3.5, -10}, star.Vec{300, 4, 100}},
		"a beam gets some room": {beam, star.Vec{0, -5, -5}, star.Vec{1000, 5, 5}},
		"so does the Sun alone": {[]star.Vec{{}}, star.Vec{-0.005, -0.005, -0.005}, star.Vec{0.005, 0.005, 0.005}},
	} {
		box := lattice.Around(c.stars, 3)
		for axis, size := range box.Size() {
			if math.Abs(box.Min[axis]-c.min[axis]) > 0.03*size || math.Abs(box.Max[axis]-c.max[axis]) > 0.03*size {
				t.Errorf("%s: got %v, want about %v to %v", name, box, c.min, c.max)
			}
		}
	}
}
