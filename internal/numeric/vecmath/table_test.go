package vecmath

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestTablesFollowAKinkedFunction(t *testing.T) {
	axis := Octaves{Finest: -30, Split: 2, Limit: 20}
	f := func(x, y float64) float64 { return math.Exp(-math.Hypot(x, y)) }
	curve := NewCurve(axis, func(x float64) float64 { return f(x, 0.5) })
	surface := NewSurface(axis, axis, func(dst []float64, x float64, ys []float64) {
		for j, y := range ys {
			dst[j] = f(x, y)
		}
	})
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		x, y := 25*math.Pow(rng.Float64(), 6), 25*math.Pow(rng.Float64(), 6)
		if got, want := curve.At(x), f(min(x, 20), 0.5); math.Abs(got-want) > 1e-9 {
			t.Fatalf("curve at %g = %g, want %g", x, got, want)
		}
		if got, want := surface.At(x, y), f(min(x, 20), min(y, 20)); math.Abs(got-want) > 1e-9 {
			t.Fatalf("surface at (%g, %g) = %g, want %g", x, y, got, want)
		}
	}
}
