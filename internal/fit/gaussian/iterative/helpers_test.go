package iterative

import (
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational"
)

func dataOn(mesh lattice.Mesh, zeroMean bool, observations []gp.Observation) *Data {
	s := moments.New(mesh)
	s.Add(observations)
	return NewData(s, zeroMean)
}

// coarseMesh is quicker than the one that [Mesh] gives a small grid.
func coarseMesh(p *gp.Problem) lattice.Mesh { return p.Grid.Mesh(2, lattice.Linear) }

// plenty is memory enough for any preconditioner.
const plenty = 1 << 40

func solve(t *testing.T, p *gp.Problem, observations []gp.Observation, samples int) *gp.Fit {
	t.Helper()
	p.SpareMemory = plenty
	fit, err := Solve(t.Context(), p, dataOn(coarseMesh(p), p.ZeroMean, observations), samples)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func solveDirectly(t *testing.T, p *gp.Problem, observations []gp.Observation) *gp.Fit {
	t.Helper()
	s := moments.New(variational.Mesh(p.Grid))
	s.Add(observations)
	fit, err := variational.Direct(t.Context(), p, variational.NewData(s, observations))
	if err != nil {
		t.Fatal(err)
	}
	return fit
}
