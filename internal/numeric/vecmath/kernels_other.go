//go:build !amd64 || noasm

package vecmath

func (kernels) squaredDistances(dst []float64, points Points, origin [3]float64) {
	squaredDistancesPlain(dst, points, origin)
}

func (kernels) gaussian(xs []float64) {
	gaussianPlain(xs)
}

func (kernels) gaussianRayAverage(dst []float64, points Points, ray Ray) {
	gaussianRayAveragePlain(dst, points, ray)
}

func (kernels) surfaceRayAverage(dst []float64, points Points, ray Ray, s *Surface) {
	surfaceRayAveragePlain(dst, points, ray, s)
}

func (kernels) addCubicMoments(ofWeight *cubicWeights, ofValue *cubicValues, samples []Sample) {
	addMomentsPlain(ofWeight[:], ofValue[:], cubic, samples)
}
