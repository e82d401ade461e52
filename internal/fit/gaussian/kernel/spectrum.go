package kernel

import (
	"math"
	"sync"
)

// LogSpectrum is the logarithm of the spectral density S(ω) = ∫ k(|x|) exp(−iω·x) dx, in two or three
// dimensions, at an angular frequency in inverse length scales.
func (f *Family) LogSpectrum(omega float64, dims int) float64 { return f.logSpectrum(omega, dims) }

// maternSpectrum is the log spectrum of the Matérn kernel of smoothness ν.
func maternSpectrum(nu float64) func(omega float64, dims int) float64 {
	var scales [4]float64
	for dims := range scales {
		half := float64(dims) / 2
		scales[dims] = math.Log(math.Pow(4*math.Pi, half) * math.Gamma(nu+half) / math.Gamma(nu) * math.Pow(2*nu, nu))
	}
	return func(omega float64, dims int) float64 {
		return scales[dims] - (nu+float64(dims)/2)*math.Log(2*nu+omega*omega)
	}
}

// quadratureSpectrum is the log spectrum of a family that has no closed form. It is tabulated on
// first use at even steps of asinh(ω·Reach/2), and goes on as a power law.
func quadratureSpectrum(f *Family) func(omega float64, dims int) float64 {
	const perUnit, units = 64, 7
	var tables [4]func() []float64
	for dims := range tables {
		tables[dims] = sync.OnceValue(func() []float64 {
			table := make([]float64, perUnit*units+1)
			for i := range table {
				table[i] = math.Log(max(f.transform(2/f.Reach*math.Sinh(float64(i)/perUnit), dims), 1e-300))
			}
			return table
		})
	}
	return func(omega float64, dims int) float64 {
		table, at := tables[dims](), perUnit*math.Asinh(omega*f.Reach/2)
		i, span := int(at), 1
		if last := len(table) - 1; i >= last {
			i, span = last-perUnit, perUnit
		}
		return table[i] + (at-float64(i))/float64(span)*(table[i+span]-table[i])
	}
}

// transform is the Fourier transform of the correlation, integrated in pieces shorter than a wave.
func (f *Family) transform(omega float64, dims int) float64 {
	integrand := func(t float64) float64 { return 2 * math.Pi * t * math.J0(omega*t) * f.Correlation(t) }
	if dims == 3 {
		integrand = func(t float64) float64 {
			phase := max(omega*t, 1e-100)
			return 4 * math.Pi * t * t * math.Sin(phase) / phase * f.Correlation(t)
		}
	}
	pieces := 16 + int(omega*f.Reach/4)
	step, sum := f.Reach/float64(pieces), 0.0
	for i := range pieces {
		sum += step * rule12.mean(integrand, float64(i)*step, float64(i+1)*step)
	}
	return sum
}
