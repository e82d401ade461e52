package iterative

import (
	"math/rand/v2"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// BenchmarkSweeps times the parts of an iteration.
func BenchmarkSweeps(b *testing.B) {
	grid := lattice.NewGrid(simulate.Clouds.Box, 80, 80, 24)
	s := newSystem(newModes(grid), dataOn(Mesh(grid), false, gptest.Densities(&simulate.Field{Box: grid.Box, At: simulate.Paper2D.At}, 500_000, 1, 1)))
	rng := rand.New(rand.NewPCG(1, 1))
	z, v, out := s.directions, s.atNodes[0], s.atNodes[1]
	copy(z, normalLines(rng, len(z)))
	copy(v, normalLines(rng, len(v)))
	doublings := func(pick func(separable) lanes.Kronecker) func() {
		return func() {
			for _, doubling := range s.average.doublings {
				s.work.Banded(out, v, pick(doubling), v)
			}
		}
	}
	for name, sweep := range map[string]func(){
		"Synthesis":           func() { s.work.Dense(out, nil, s.synthesis[star.Ray].forward, z) },
		"TransposedSynthesis": func() { s.work.Dense(s.applied, nil, s.synthesis[star.Ray].backward, v) },
		"Doublings":           doublings(func(d separable) lanes.Kronecker { return d.forward }),
		"TransposedDoublings": doublings(func(d separable) lanes.Kronecker { return d.backward }),
		"Coupling":            func() { s.data.coupling[star.Point].Multiply(out, v) },
		"Scale":               func() { scale(s.scaled, nil, z, s.roots) },
		"Gram":                func() { gram(z, s.applied) },
		"Mix":                 func() { mix(s.scaled, z, s.applied, &identity) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sweep()
			}
		})
	}
}
