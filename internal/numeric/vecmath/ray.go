package vecmath

import "math"

// Ray is a segment that starts at the origin.
type Ray struct {
	Unit   [3]float64
	Length float64
}

// Place returns how far along the ray's line a point lies, and its squared distance from that line.
func (r Ray) Place(x, y, z float64) (along, across2 float64) {
	along = x*r.Unit[0] + y*r.Unit[1] + z*r.Unit[2]
	return along, max(x*x+y*y+z*z-along*along, 0)
}

// GaussianRayAverage sets dst[i] to the average of exp(−r²/2) over a ray of positive length, where
// r is the distance to point i. With a and p the point's place along and across the ray, that is
//
//	√(π/2) exp(−p²/2) (erf((length−a)/√2) + erf(a/√2)) / length.
//
// The error of the sum of error functions is absolute: about 1e-15.
func GaussianRayAverage(dst []float64, points Points, ray Ray) {
	best.gaussianRayAverage(dst, points.Slice(0, len(dst)), ray)
}

func gaussianRayAveragePlain(dst []float64, points Points, ray Ray) {
	scale := math.Sqrt(math.Pi/2) / ray.Length
	for i := range dst {
		along, across2 := ray.Place(points.X[i], points.Y[i], points.Z[i])
		span := math.Erf((ray.Length-along)/math.Sqrt2) + math.Erf(along/math.Sqrt2)
		dst[i] = scale * gaussian(across2) * span
	}
}

// RayAverage is [GaussianRayAverage] for any radial function, given s(p², t), its integral over a
// length t ≥ 0 from the closest approach of a line that passes at p. Extending s to be odd in t,
//
//	dst[i] = (s(p², length−a) + s(p², a)) / length.
func (s *Surface) RayAverage(dst []float64, points Points, ray Ray) {
	best.surfaceRayAverage(dst, points.Slice(0, len(dst)), ray, s)
}

func surfaceRayAveragePlain(dst []float64, points Points, ray Ray, s *Surface) {
	for i := range dst {
		along, across2 := ray.Place(points.X[i], points.Y[i], points.Z[i])
		rest := ray.Length - along
		sum := math.Copysign(1, rest)*s.At(across2, math.Abs(rest)) + math.Copysign(1, along)*s.At(across2, math.Abs(along))
		dst[i] = sum / ray.Length
	}
}
