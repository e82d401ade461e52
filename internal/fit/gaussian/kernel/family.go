// Package kernel computes the prior covariances of dust density at points and of its averages
// along rays from the Sun. An extinction is such an average times the ray's length.
//
// A new family is one file that calls [register]: every integral follows from its correlation.
package kernel

import (
	"maps"
	"slices"
	"sync"
)

// Family is an isotropic correlation function k(t), of the separation t in length scales.
type Family struct {
	Name string
	// Correlation is k(t).
	Correlation func(t float64) float64
	// Slope is k′(t).
	Slope func(t float64) float64
	// Reach is a separation beyond which k is zero, or below 1e-13.
	Reach float64
	// Width is roughly how far k extends, relative to the squared exponential.
	Width float64
	// Separable tells that k is a product of one factor for each axis.
	Separable bool

	// vectorised, if set, replaces the tables and loops of the family's own profile.
	vectorised *vectorised
	// logSpectrum, if set, is a closed form that replaces quadrature.
	logSpectrum func(omega float64, dims int) float64

	value, scaling, paired func() *profile
}

var families = map[string]*Family{}

func register(f *Family) *Family {
	f.value = sync.OnceValue(func() *profile { return newProfile(f.Correlation, f.Reach, f.vectorised) })
	f.scaling = sync.OnceValue(func() *profile {
		return newProfile(func(t float64) float64 { return -t * f.Slope(t) }, f.Reach, nil)
	})
	f.paired = sync.OnceValue(func() *profile { return pairedProfile(f.value()) })
	if f.logSpectrum == nil {
		f.logSpectrum = quadratureSpectrum(f)
	}
	families[f.Name] = f
	return f
}

// Named returns the family with the given name, or nil.
func Named(name string) *Family { return families[name] }

// Families lists every family, by name.
func Families() []*Family {
	var all []*Family
	for _, name := range slices.Sorted(maps.Keys(families)) {
		all = append(all, families[name])
	}
	return all
}
