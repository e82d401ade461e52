package kernel

import (
	"math"
	"testing"
)

func TestQuadratureGivesTheClosedFormsOfSpectra(t *testing.T) {
	for _, f := range []*Family{SquaredExponential, Matern12, Matern32, Matern52} {
		tabulated := quadratureSpectrum(f)
		for dims := 2; dims <= 3; dims++ {
			for _, omega := range []float64{0, 0.3, 1, 2.5, 4} {
				if got, want := tabulated(omega, dims), f.LogSpectrum(omega, dims); !(math.Abs(got-want) < 2e-3) {
					t.Errorf("%s in %d dimensions at %g: log S is %g by quadrature, and %g in closed form", f.Name, dims, omega, got, want)
				}
			}
		}
	}
}

func TestSpectraHoldUnitVariance(t *testing.T) {
	const step = 0.01
	for _, f := range Families() {
		for dims, sphere := range map[int]float64{2: 2 * math.Pi, 3: 4 * math.Pi} {
			variance := 0.0
			for x := -10.0; x < 16; x += step {
				variance += step * sphere * math.Exp(f.LogSpectrum(math.Exp(x), dims)+float64(dims)*(x-math.Log(2*math.Pi)))
			}
			if !(math.Abs(variance-1) < 1e-3) {
				t.Errorf("%s in %d dimensions: the spectrum sums to %g", f.Name, dims, variance)
			}
		}
	}
}
