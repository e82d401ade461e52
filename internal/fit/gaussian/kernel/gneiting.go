package kernel

import "math"

// Gneiting is k(t) = (1+t)⁻³ ((1−t) cos πt + sin(πt)/π) for t < 1, and zero beyond. It is rough,
// and its length scale is its whole support.
var Gneiting = register(&Family{
	Name:        "Gneiting",
	Correlation: gneiting,
	Slope: func(t float64) float64 {
		if t >= 1 {
			return 0
		}
		return -math.Pi*(1-t)*math.Sin(math.Pi*t)/((1+t)*(1+t)*(1+t)) - 3*gneiting(t)/(1+t)
	},
	Reach: 1,
	Width: 0.2,
})

func gneiting(t float64) float64 {
	if t >= 1 {
		return 0
	}
	sin, cos := math.Sincos(math.Pi * t)
	return ((1-t)*cos + sin/math.Pi) / ((1 + t) * (1 + t) * (1 + t))
}
