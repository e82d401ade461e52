package picture

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// Overview is how best to show a map.
type Overview struct {
	// Scales has one for each quantity.
	Scales [len(star.Quantities)]Scale
	// Zoom is that of a [Sky] which just holds the map's stars. Sight is a position amid them, or if they
	// are all over the sky, one behind much dust.
	Sight star.Vec
	Zoom  float64
}

// Survey looks at a map in a few thousand places, always the same.
func Survey(m fit.Map) Overview {
	at := surveyed(m)
	var o Overview
	for _, q := range star.Quantities {
		values := m.Means(q, at)
		if q == star.Ray {
			o.Sight = dustiestNearby(at, values)
		}
		scale := plot.NewLogScale("", "", nil, plot.Raster{Values: values})
		// What lies below this is mostly the error of the rest, and would take up half of the colours.
		widest := [...]float64{star.Ray: 100, star.Point: 500}[q]
		o.Scales[q] = Scale{max(scale.Min, scale.Max/widest), scale.Max}
	}
	var mean, middle star.Vec // of the directions, and of the positions
	for _, x := range at {
		floats.AddScaled(mean[:], 1/(x.Norm()*float64(len(at))), x[:])
		floats.AddScaled(middle[:], 1/float64(len(at)), x[:])
	}
	// A small cap of directions has a radius of 2√(1 − |mean|), and a sky shows √2/zoom above its middle.
	const mostZoom = 128
	o.Zoom = min(math.Exp2(math.Floor(math.Log2(max(math.Sqrt(0.5/max(1-mean.Norm(), 0)), 1)))), mostZoom)
	if o.Zoom > 1 {
		o.Sight = middle
	}
	return o
}

// dustiestNearby keeps to the nearer half of the positions, or it would always find a corner of the box.
func dustiestNearby(at []star.Vec, extinctions []float64) star.Vec {
	distances, order := make([]float64, len(at)), make([]int, len(at))
	for i, x := range at {
		distances[i] = x.Norm()
	}
	floats.Argsort(distances, order)
	return at[slices.MaxFunc(order[:len(order)/2], func(i, j int) int { return cmp.Compare(extinctions[i], extinctions[j]) })]
}

// surveyed returns positions in the box: those that stars constrain, if enough do.
func surveyed(m fit.Map) []star.Vec {
	const tried, enough = 4000, 30
	rng := rand.New(rand.NewPCG(1, 1))
	all := make([]star.Vec, tried)
	for i := range all {
		all[i] = m.Grid().At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
	}
	var constrained []star.Vec
	for i, supported := range m.Supported(all) {
		if supported {
			constrained = append(constrained, all[i])
		}
	}
	if len(constrained) < enough {
		return all
	}
	return constrained
}
