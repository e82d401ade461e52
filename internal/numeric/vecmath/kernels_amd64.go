//go:build !noasm

package vecmath

import (
	"slices"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

func (k kernels) squaredDistances(dst []float64, points Points, origin [3]float64) {
	switch simd.Level(k) {
	case simd.AVX512:
		squaredDistancesAVX512(dst, &points, &origin)
	case simd.AVX2:
		squaredDistancesAVX2(dst, &points, &origin)
	default:
		squaredDistancesPlain(dst, points, origin)
	}
}

func (k kernels) gaussian(xs []float64) {
	switch simd.Level(k) {
	case simd.AVX512:
		gaussianAVX512(xs)
	case simd.AVX2:
		gaussianAVX2(xs)
	default:
		gaussianPlain(xs)
	}
}

func (k kernels) gaussianRayAverage(dst []float64, points Points, ray Ray) {
	switch simd.Level(k) {
	case simd.AVX512:
		gaussianRayAverageAVX512(dst, &points, &ray)
	case simd.AVX2:
		gaussianRayAverageAVX2(dst, &points, &ray)
	default:
		gaussianRayAveragePlain(dst, points, ray)
	}
}

func (k kernels) surfaceRayAverage(dst []float64, points Points, ray Ray, s *Surface) {
	switch simd.Level(k) {
	case simd.AVX512:
		surfaceRayAverageAVX512(dst, &points, &ray, s)
	case simd.AVX2:
		surfaceRayAverageAVX2(dst, &points, &ray, s)
	default:
		surfaceRayAveragePlain(dst, points, ray, s)
	}
}

// momentBatch is the most samples that the assembly has room for.
const momentBatch = 16

func (k kernels) addCubicMoments(ofWeight *cubicWeights, ofValue *cubicValues, samples []Sample) {
	for batch := range slices.Chunk(samples, momentBatch) {
		switch simd.Level(k) {
		case simd.AVX512:
			addCubicMomentsAVX512(ofWeight, ofValue, &batch[0], len(batch))
		case simd.AVX2:
			addCubicMomentsAVX2(ofWeight, ofValue, &batch[0], len(batch))
		default:
			addMomentsPlain(ofWeight[:], ofValue[:], cubic, batch)
		}
	}
}

//go:noescape
func squaredDistancesAVX2(dst []float64, points *Points, origin *[3]float64)

//go:noescape
func squaredDistancesAVX512(dst []float64, points *Points, origin *[3]float64)

//go:noescape
func gaussianAVX2(xs []float64)

//go:noescape
func gaussianAVX512(xs []float64)

//go:noescape
func gaussianRayAverageAVX2(dst []float64, points *Points, ray *Ray)

//go:noescape
func gaussianRayAverageAVX512(dst []float64, points *Points, ray *Ray)

//go:noescape
func surfaceRayAverageAVX2(dst []float64, points *Points, ray *Ray, surface *Surface)

//go:noescape
func surfaceRayAverageAVX512(dst []float64, points *Points, ray *Ray, surface *Surface)

//go:noescape
func addCubicMomentsAVX2(ofWeight *cubicWeights, ofValue *cubicValues, samples *Sample, count int)

//go:noescape
func addCubicMomentsAVX512(ofWeight *cubicWeights, ofValue *cubicValues, samples *Sample, count int)
