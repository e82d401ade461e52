package vecmath

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

const epsilon = 0x1p-52

// eachLevel runs a test on every instruction set that this CPU has, for every length of a last
// register and for a long slice.
func eachLevel(t *testing.T, test func(t *testing.T, k kernels, rng *rand.Rand, n int)) {
	t.Helper()
	for _, level := range simd.Available() {
		t.Run(level.String(), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for n := range 35 {
				test(t, kernels(level), rng, n)
			}
			test(t, kernels(level), rng, 20000)
		})
	}
}

// padded returns n values amid NaN, which must still be there when the test ends.
func padded(tb testing.TB, n int, value func() float64) []float64 {
	tb.Helper()
	const margin = 9
	poison := math.Float64frombits(0x7ff0_0000_dead_beef) // signalling, so that arithmetic changes it
	memory := slices.Repeat([]float64{poison}, n+2*margin)
	values := memory[margin : margin+n : margin+n]
	for i := range values {
		values[i] = value()
	}
	tb.Cleanup(func() {
		for _, x := range slices.Concat(memory[:margin], memory[margin+n:]) {
			if math.Float64bits(x) != math.Float64bits(poison) {
				tb.Fatalf("a value beside a slice of %d was overwritten", n)
			}
		}
	})
	return values
}

// randomPoints crowd towards the origin, and reach 30 along each axis.
func randomPoints(tb testing.TB, rng *rand.Rand, n int) Points {
	tb.Helper()
	coordinate := func() float64 { return 30 * math.Pow(2*rng.Float64()-1, 5) }
	return Points{padded(tb, n, coordinate), padded(tb, n, coordinate), padded(tb, n, coordinate)}
}

func randomRay(rng *rand.Rand) Ray {
	x, y, z := rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()
	norm := math.Sqrt(x*x + y*y + z*z)
	return Ray{Unit: [3]float64{x / norm, y / norm, z / norm}, Length: 0.01 * math.Pow(3000, rng.Float64())}
}

func checkClose(t *testing.T, got, want []float64, tolerance func(i int) float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance(i)) {
			t.Fatalf("value %d of %d is %v, want %v ± %.2g", i, len(want), got[i], want[i], tolerance(i))
		}
	}
}

// rayTolerance allows an integral a few roundings of 1, and of the squared distance from which the
// one across the ray is found by subtraction.
func rayTolerance(points Points, ray Ray) func(i int) float64 {
	return func(i int) float64 {
		along, across2 := ray.Place(points.X[i], points.Y[i], points.Z[i])
		return 6 * epsilon * (1 + along*along + across2) / ray.Length
	}
}

// bump is a surface with no symmetry between its axes, and slopes below 1.
func bump() *Surface {
	x, y := Octaves{Finest: -26, Split: 1, Limit: 400}, Octaves{Finest: -13, Split: 2, Limit: 20}
	return NewSurface(x, y, func(dst []float64, x float64, ys []float64) {
		for j, y := range ys {
			dst[j] = math.Tanh(y) / (1 + x)
		}
	})
}

func TestSquaredDistances(t *testing.T) {
	eachLevel(t, func(t *testing.T, k kernels, rng *rand.Rand, n int) {
		t.Helper()
		points, got, want := randomPoints(t, rng, n), padded(t, n, math.NaN), make([]float64, n)
		k.squaredDistances(got, points, [3]float64{1, -2, 3})
		for i := range want {
			x, y, z := points.X[i]-1, points.Y[i]+2, points.Z[i]-3
			want[i] = x*x + y*y + z*z
		}
		checkClose(t, got, want, func(i int) float64 { return 2 * epsilon * want[i] })
	})
}

func TestGaussian(t *testing.T) {
	eachLevel(t, func(t *testing.T, k kernels, rng *rand.Rand, n int) {
		t.Helper()
		got, want := padded(t, n, func() float64 { return 800 * math.Pow(rng.Float64(), 3) }), make([]float64, n)
		copy(got, []float64{0, 5e-324, 690, 690.001, 1e300, math.Inf(1)})
		for i, x := range got {
			if x <= 690 {
				want[i] = math.Exp(-x / 2)
			}
		}
		k.gaussian(got)
		checkClose(t, got, want, func(i int) float64 { return 2 * epsilon * want[i] })
	})
}

// A point on the line of a long ray isolates one error function.
func TestErrorFunctionIsAccurateEverywhere(t *testing.T) {
	eachLevel(t, func(t *testing.T, k kernels, rng *rand.Rand, n int) {
		t.Helper()
		const length = 64
		// Short mantissas square exactly, which keeps the points on the line.
		xs := padded(t, n, func() float64 { return float64(float32(12 * math.Pow(2*rng.Float64()-1, 3))) })
		got, want := make([]float64, n), make([]float64, n)
		k.gaussianRayAverage(got, Points{xs, want, want}, Ray{Unit: [3]float64{1}, Length: length})
		for i, x := range xs {
			want[i] = math.Sqrt(math.Pi/2) * math.Erfc(-x/math.Sqrt2) / length
		}
		checkClose(t, got, want, func(int) float64 { return 3 * epsilon / length })
	})
}

func TestRayAveragesAgreeWithThePlainOnes(t *testing.T) {
	surface := bump()
	eachLevel(t, func(t *testing.T, k kernels, rng *rand.Rand, n int) {
		t.Helper()
		points, ray, got, want := randomPoints(t, rng, n), randomRay(rng), padded(t, n, math.NaN), make([]float64, n)
		k.gaussianRayAverage(got, points, ray)
		gaussianRayAveragePlain(want, points, ray)
		checkClose(t, got, want, rayTolerance(points, ray))
		k.surfaceRayAverage(got, points, ray, surface)
		surfaceRayAveragePlain(want, points, ray, surface)
		checkClose(t, got, want, rayTolerance(points, ray))
	})
}

func TestVectorPathsKeepNaN(t *testing.T) {
	points, ray := Points{[]float64{math.NaN()}, []float64{1}, []float64{1}}, Ray{Unit: [3]float64{0, 1}, Length: 1}
	for _, level := range simd.Available() {
		if level == simd.Plain || level == simd.NEON { // both run the plain loops here
			continue
		}
		got := []float64{math.NaN(), 0, 0}
		kernels(level).gaussian(got[:1])
		kernels(level).gaussianRayAverage(got[1:2], points, ray)
		kernels(level).surfaceRayAverage(got[2:], points, ray, bump())
		if slices.ContainsFunc(got, func(x float64) bool { return !math.IsNaN(x) }) {
			t.Errorf("%v: got %v", level, got)
		}
	}
}

func randomSamples(rng *rand.Rand, n int) []Sample {
	samples := make([]Sample, n)
	for i := range samples {
		samples[i] = Sample{[3]float64{rng.Float64(), rng.Float64(), rng.Float64()}, rng.Float64(), rng.Float64()}
	}
	return samples
}

func TestCubicMomentsAreSumsOfPowers(t *testing.T) {
	eachLevel(t, func(t *testing.T, k kernels, rng *rand.Rand, n int) {
		t.Helper()
		samples := randomSamples(rng, min(n, 100))
		check := func(got, want []float64, powers int, factor func(Sample) float64) {
			for m := range want {
				for _, s := range samples {
					want[m] += factor(s) * math.Pow(s.U[0], float64(m/powers/powers)) *
						math.Pow(s.U[1], float64(m/powers%powers)) * math.Pow(s.U[2], float64(m%powers))
				}
			}
			checkClose(t, got, want, func(m int) float64 { return 16 * epsilon * want[m] })
		}
		ofWeight, ofValue := padded(t, len(cubicWeights{}), rng.Float64), padded(t, len(cubicValues{}), rng.Float64)
		oldWeight, oldValue := slices.Clone(ofWeight), slices.Clone(ofValue)
		k.addCubicMoments((*cubicWeights)(ofWeight), (*cubicValues)(ofValue), samples)
		check(ofWeight, oldWeight, 7, func(s Sample) float64 { return s.Weight })
		check(ofValue, oldValue, 4, func(s Sample) float64 { return s.Value })
	})
}

func BenchmarkKernels(b *testing.B) {
	const n = 1024
	rng, surface := rand.New(rand.NewPCG(1, 2)), bump()
	uniform := func() float64 { return 10*rng.Float64() - 5 }
	points, ray := Points{padded(b, n, uniform), padded(b, n, uniform), padded(b, n, uniform)}, randomRay(rng)
	dst, samples := make([]float64, n), randomSamples(rng, n)
	var ofWeight cubicWeights
	var ofValue cubicValues
	for _, loop := range []struct {
		name string
		run  func(kernels)
	}{
		{"SquaredDistances", func(k kernels) { k.squaredDistances(dst, points, ray.Unit) }},
		{"Gaussian", func(k kernels) { k.gaussian(dst) }},
		{"GaussianRayAverage", func(k kernels) { k.gaussianRayAverage(dst, points, ray) }},
		{"SurfaceRayAverage", func(k kernels) { k.surfaceRayAverage(dst, points, ray, surface) }},
		{"AddMoments", func(k kernels) { k.addCubicMoments(&ofWeight, &ofValue, samples) }},
	} {
		for _, level := range simd.Available() {
			b.Run(loop.name+"/"+level.String(), func(b *testing.B) {
				for b.Loop() {
					loop.run(kernels(level))
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/n, "ns/value")
			})
		}
	}
}
