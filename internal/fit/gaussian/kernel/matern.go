package kernel

import "math"

var sqrt3, sqrt5 = math.Sqrt(3), math.Sqrt(5)

// Matern12 is k(t) = exp(−t), for fields that are continuous but nowhere differentiable.
var Matern12 = register(&Family{
	Name:        "Matern12",
	Correlation: func(t float64) float64 { return math.Exp(-t) },
	Slope:       func(t float64) float64 { return -math.Exp(-t) },
	Reach:       31,
	Width:       1,
	logSpectrum: maternSpectrum(0.5),
})

// Matern32 is k(t) = (1 + √3 t) exp(−√3 t), for fields that are differentiable once.
var Matern32 = register(&Family{
	Name:        "Matern32",
	Correlation: func(t float64) float64 { return (1 + sqrt3*t) * math.Exp(-sqrt3*t) },
	Slope:       func(t float64) float64 { return -3 * t * math.Exp(-sqrt3*t) },
	Reach:       20,
	Width:       1,
	logSpectrum: maternSpectrum(1.5),
})

// Matern52 is k(t) = (1 + √5 t + 5t²/3) exp(−√5 t), for fields that are differentiable twice.
var Matern52 = register(&Family{
	Name:        "Matern52",
	Correlation: func(t float64) float64 { return (1 + sqrt5*t + 5*t*t/3) * math.Exp(-sqrt5*t) },
	Slope:       func(t float64) float64 { return -5 * t / 3 * (1 + sqrt5*t) * math.Exp(-sqrt5*t) },
	Reach:       17,
	Width:       1,
	logSpectrum: maternSpectrum(2.5),
})
