package kernel

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// SquaredExponential is k(t) = exp(−t²/2), for infinitely smooth fields.
var SquaredExponential = register(&Family{
	Name:        "SquaredExponential",
	Correlation: func(t float64) float64 { return math.Exp(-t * t / 2) },
	Slope:       func(t float64) float64 { return -t * math.Exp(-t*t/2) },
	Reach:       8.5,
	Width:       1,
	Separable:   true,
	vectorised:  &vectorised{ofSquares: vecmath.Gaussian, rayAverage: vecmath.GaussianRayAverage},
	logSpectrum: func(omega float64, dims int) float64 { return (float64(dims)*math.Log(2*math.Pi) - omega*omega) / 2 },
})
