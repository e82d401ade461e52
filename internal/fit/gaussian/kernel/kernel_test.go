package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
)

// tolerance is in units of the prior scale: the product of the two standard deviations.
const tolerance = 1e-6

var nodes, weights = func() (x, w []float64) {
	x, w = make([]float64, 8), make([]float64, 8)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// integrate is adaptive Gauss quadrature over [0, 1], on panels that double in width away from
// each of the given features, so that it cannot step over one.
func integrate(f func(float64) float64, width, accuracy float64, features ...float64) float64 {
	panel := func(a, b float64) (sum float64) {
		for i, s := range nodes {
			sum += (b - a) * weights[i] * f(a+s*(b-a))
		}
		return sum
	}
	var refine func(a, b, whole float64, depth int) float64
	refine = func(a, b, whole float64, depth int) float64 {
		mid := (a + b) / 2
		left, right := panel(a, mid), panel(mid, b)
		if depth == 0 || math.Abs(left+right-whole) < accuracy {
			return left + right
		}
		return refine(a, mid, left, depth-1) + refine(mid, b, right, depth-1)
	}
	edges := []float64{0, 1}
	for _, at := range features {
		edges = append(edges, min(max(at, 0), 1))
		for w := width / 4; w < 1; w *= 4 {
			edges = append(edges, min(max(at-w, 0), 1), min(max(at+w, 0), 1))
		}
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	sum := 0.0
	for i := 1; i < len(edges); i++ {
		sum += refine(edges[i-1], edges[i], panel(edges[i-1], edges[i]), 12)
	}
	return sum
}

// rayPoint is the plain average of k over the ray to x, seen from z, at unit length scale.
func rayPoint(k func(float64) float64, x, z star.Vec, accuracy float64) float64 {
	return integrate(func(s float64) float64 {
		return k(star.Vec{s*x[0] - z[0], s*x[1] - z[1], s*x[2] - z[2]}.Norm())
	}, 1/x.Norm(), accuracy, x.Dot(z)/x.Dot(x))
}

func direction(rng *rand.Rand) star.Vec {
	v := star.Vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	return v.Scale(1 / v.Norm())
}

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// beside is a point near the line through x: on it one time in four.
func beside(rng *rand.Rand, x star.Vec, fraction float64) star.Vec {
	offset := direction(rng).Scale(logUniform(rng, 1e-6, 10))
	if rng.IntN(4) == 0 {
		offset = star.Vec{}
	}
	return star.Vec{fraction*x[0] + offset[0], fraction*x[1] + offset[1], fraction*x[2] + offset[2]}
}

func covariance(k *kernel.Kernel, q star.Quantity, x, z star.Vec) float64 {
	dst := make([]float64, 1)
	k.Covariance(dst, k.Sites([]star.Vec{z}), q, x)
	return dst[0]
}

func rayRay(k *kernel.Kernel, x, y star.Vec) float64 {
	dst := make([]float64, 2)
	k.RayPairHalf(dst[:1], k.Sites([]star.Vec{y}), x)
	k.RayPairHalf(dst[1:], k.Sites([]star.Vec{x}), y)
	return dst[0] + dst[1]
}

func forEachFamily(t *testing.T, test func(t *testing.T, family *kernel.Family, rng *rand.Rand)) {
	t.Helper()
	for _, family := range kernel.Families() {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			test(t, family, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

func TestRayWithPointAgreesWithQuadrature(t *testing.T) {
	forEachFamily(t, func(t *testing.T, family *kernel.Family, rng *rand.Rand) {
		t.Helper()
		k, worst := family.New(1, kernel.Isotropic), 0.0
		for range 4000 {
			x := direction(rng).Scale(logUniform(rng, 1e-3, 2000))
			if rng.IntN(10) == 0 {
				x = direction(rng).Scale(logUniform(rng, 1e-12, 1e-3))
			}
			z := beside(rng, x, []float64{0, 1, rng.Float64(), 2*rng.Float64() - 0.5}[rng.IntN(4)])
			miss := covariance(k, star.Ray, x, z) - rayPoint(family.Correlation, x, z, 1e-12)
			worst = max(worst, math.Abs(miss)/math.Sqrt(k.Variance(star.Ray, x)))
			if !(worst < tolerance) {
				t.Fatalf("ray to %v, point %v: off by %g of the prior scale", x, z, worst)
			}
		}
		t.Logf("worst error %.1e", worst)
	})
}

func TestRayWithRayAgreesWithQuadrature(t *testing.T) {
	forEachFamily(t, func(t *testing.T, family *kernel.Family, rng *rand.Rand) {
		t.Helper()
		k, worst := family.New(1, kernel.Isotropic), 0.0
		for range 80 {
			x := direction(rng).Scale(logUniform(rng, 1e-4, 2000))
			y := beside(rng, x, []float64{1, -0.5, logUniform(rng, 1e-5, 1)}[rng.IntN(3)])
			want := integrate(func(s float64) float64 { return rayPoint(family.Correlation, x, y.Scale(s), 1e-12) },
				1/y.Norm(), 1e-11, 0, x.Dot(y)/y.Dot(y))
			scale := math.Sqrt(k.Variance(star.Ray, x) * k.Variance(star.Ray, y))
			worst = max(worst, math.Abs(rayRay(k, x, y)-want)/scale)
			if !(worst < tolerance) {
				t.Fatalf("rays to %v and %v: off by %g of the prior scale", x, y, worst)
			}
		}
		t.Logf("worst error %.1e", worst)
	})
}

func TestRayVarianceAgreesWithQuadrature(t *testing.T) {
	forEachFamily(t, func(t *testing.T, family *kernel.Family, rng *rand.Rand) {
		t.Helper()
		for range 300 {
			d := logUniform(rng, 1e-9, 1e5)
			want := integrate(func(s float64) float64 { return 2 * (1 - s) * family.Correlation(s*d) }, 1/d, 1e-14/max(d, 1), 0)
			if got := family.New(2, kernel.Isotropic).Variance(star.Ray, star.Vec{0, 2 * d}); math.Abs(got/want-1) > 1e-9 {
				t.Fatalf("length %g: got %g, want %g", d, got, want)
			}
		}
	})
}

func TestRayVarianceAgreesWithClosedForms(t *testing.T) {
	for _, d := range []float64{0.1, 1, 7, 1000} {
		for family, integral := range map[*kernel.Family]float64{
			kernel.SquaredExponential: d*math.Sqrt(math.Pi/2)*math.Erf(d/math.Sqrt2) + math.Expm1(-d*d/2),
			kernel.Matern12:           d + math.Expm1(-d),
		} {
			got, want := family.New(1, kernel.Isotropic).Variance(star.Ray, star.Vec{d}), 2*integral/(d*d)
			if math.Abs(got/want-1) > 1e-11 {
				t.Errorf("%s, length %g: got %g, want %g", family.Name, d, got, want)
			}
		}
	}
}

func TestARayOfNoLengthIsThePointAtTheSun(t *testing.T) {
	for _, family := range kernel.Families() {
		k, z := family.New(3, kernel.Isotropic), star.Vec{1, 0, 0}
		want := family.Correlation(1.0 / 3)
		if got := covariance(k, star.Ray, star.Vec{}, z); math.Abs(got-want) > 1e-14 {
			t.Errorf("%s: covariance %g, want %g", family.Name, got, want)
		}
		if got := k.Variance(star.Ray, star.Vec{}); math.Abs(got-1) > 1e-12 {
			t.Errorf("%s: variance %g, want 1", family.Name, got)
		}
	}
}

func TestStretchIntegratesTheAnisotropicKernel(t *testing.T) {
	x, z := star.Vec{30, -20, 10}, star.Vec{12, -5, 6}
	for _, family := range kernel.Families() {
		want := integrate(func(s float64) float64 {
			return family.Correlation(star.Vec{(s*x[0] - z[0]) / 20, (s*x[1] - z[1]) / 40, (s*x[2] - z[2]) / 5}.Norm())
		}, 0.1, 1e-12, 0.5)
		if got := covariance(family.New(20, star.Vec{1, 2, 0.25}), star.Ray, x, z); math.Abs(got-want) > 1e-8 {
			t.Errorf("%s: got %g, want %g", family.Name, got, want)
		}
	}
}

func TestDerivativeAgreesWithFiniteDifferences(t *testing.T) {
	const step = 1e-3
	x, z, stretch := star.Vec{3, -2, 1}, star.Vec{2, -1.5, 0.6}, star.Vec{1, 2, 0.5}
	for _, family := range kernel.Families() {
		for name, f := range map[string]func(*kernel.Kernel) float64{
			"ray":          func(k *kernel.Kernel) float64 { return covariance(k, star.Ray, x, z) },
			"point":        func(k *kernel.Kernel) float64 { return covariance(k, star.Point, x, z) },
			"ray variance": func(k *kernel.Kernel) float64 { return k.Variance(star.Ray, x) },
		} {
			at := func(logScale float64) *kernel.Kernel { return family.New(2*math.Exp(logScale), stretch) }
			if got, want := f(at(0).Derivative()), (f(at(step))-f(at(-step)))/(2*step); math.Abs(got-want) > 1e-5 {
				t.Errorf("%s, %s: got %g, want %g", family.Name, name, got, want)
			}
		}
	}
}

func TestSampledRayIsUnbiased(t *testing.T) {
	x, z := star.Vec{3, -2, 1}, star.Vec{2, -1, 0.5}
	for _, family := range kernel.Families() {
		k, dst := family.New(1.5, kernel.Isotropic), make([]float64, 2)
		got := integrate(func(shift float64) float64 {
			k.SampledRay(dst[:1], dst[1:], k.Sites([]star.Vec{z}), x, 3, shift)
			return dst[0]
		}, 1, 1e-12)
		if want := covariance(k, star.Ray, x, z); math.Abs(got-want) > 1e-8 {
			t.Errorf("%s: the mean over shifts is %g, want %g", family.Name, got, want)
		}
	}
}
