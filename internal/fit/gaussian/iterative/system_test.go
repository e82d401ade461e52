package iterative

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

func normalLines(rng *rand.Rand, n int) []lanes.Line {
	lines := make([]lanes.Line, n)
	for i := range lines {
		lines[i] = normalLine(rng)
	}
	return lines
}

// unitWeight makes the solver's unit of density one.
var unitWeight = []gp.Observation{{Quantity: star.Point, Weight: 1}}

func TestBackwardIsTheAdjointOfForward(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		box, points := lattice.Box{Dims: rapid.IntRange(2, 3).Draw(t, "dims")}, make([]int, 3)
		for axis := range box.Dims {
			box.Min[axis] = -rapid.Float64Range(0, 2).Draw(t, "below")
			box.Max[axis] = rapid.Float64Range(0.5, 2).Draw(t, "above")
			points[axis] = rapid.IntRange(4, 11).Draw(t, "points")
		}
		grid, q := lattice.NewGrid(box, points...), rapid.SampledFrom(star.Quantities[:]).Draw(t, "quantity")
		s := newSystem(newModes(grid), dataOn(grid.Mesh(1, lattice.Linear), true, unitWeight))
		s.setPrior(gptest.Fixed(grid, kernel.Matern32, 0, 0).Prior(0.4, 1, 0))
		rng := rand.New(rand.NewPCG(1, 2))
		z, v := normalLines(rng, s.modes.len()), normalLines(rng, grid.Len())

		forward, backward := slices.Clone(s.forward(q, z)), make([]lanes.Line, len(z))
		copy(s.atNodes[0], v)
		s.backward(backward, nil, q)
		// Both are vᵀF z, and differ by the rounding of a few dozen float32 operations.
		size := math.Sqrt(gram(forward, forward).largestDiagonal())
		for i, miss := range gram(v, forward).plus(gram(backward, z).scaled(-1)) {
			if !(math.Abs(miss) < 1e-5*size) {
				t.Fatalf("element %d differs by %g of %g", i, miss, size)
			}
		}
	})
}

// The modes' variance and the omitted variance come by different routes, and must add up to the kernel's.
func TestModesAndOmittedVarianceMakeUpTheKernel(t *testing.T) {
	for _, grid := range []lattice.Grid{
		lattice.NewGrid(lattice.Box{Dims: 2, Min: star.Vec{-3, -1}, Max: star.Vec{5, 5}}, 9, 9),
		lattice.NewGrid(lattice.Box{Dims: 3, Min: star.Vec{-3, -1, -1}, Max: star.Vec{3, 4, 1}}, 6, 6, 4),
	} {
		mesh := grid.Mesh(6, lattice.Linear)
		data, m, nodes := dataOn(mesh, true, unitWeight), newModes(grid), mesh.Nodes().Points()
		s, stretch := newSystem(m, data), star.Vec{1, 1.3, 0.6}
		omitted := newOmitted(m, stretch, data)
		for _, family := range kernel.Families() {
			// The first kernel is too narrow for the grid, so the sharp cutoff leaves ripples near the faces.
			for width, allowed := range map[float64]float64{0.4: 0.15, 1: 0.06, 4: 0.06} {
				prior := gp.Prior{Family: family.Name, LengthScale: width / family.Width, Stretch: stretch, Variance: 1}
				s.setPrior(prior)
				table := omitted.table(prior)
				for _, q := range star.Quantities {
					picked, resolved := varianceAtSomeNodes(s, q)
					for lane, node := range picked {
						got, want := resolved.at(lane, lane)+table.at(q, nodes[node]), prior.Kernel().Variance(q, nodes[node])
						if !(math.Abs(got/want-1) < allowed) {
							t.Errorf("%s of width %g, quantity %d at %v: variance %.3f, want %.3f", family.Name, width, q, nodes[node], got, want)
						}
					}
				}
			}
		}
	}
}

func varianceAtSomeNodes(s *system, q star.Quantity) (nodes []int, covariance *square) {
	clear(s.atNodes[0])
	nodes = rand.New(rand.NewPCG(1, 1)).Perm(len(s.atNodes[0]))[:lanes.Width]
	for lane, node := range nodes {
		s.atNodes[0][node][lane] = 1
	}
	s.backward(s.applied, nil, q)
	return nodes, gram(s.applied, s.applied)
}

func TestASolveAgreesWithDenseAlgebra(t *testing.T) {
	p := gptest.Fixed(lattice.NewGrid(simulate.Paper2D.Box, 12, 12), kernel.Matern32, 0.5, 4)
	observations := slices.Concat(gptest.Extinctions(simulate.Paper2D, 20_000, 1), gptest.Densities(simulate.Paper2D, 300, 0.1, 2))
	s := newSolver(p, dataOn(coarseMesh(p), false, observations), 1)
	s.system.setPrior(p.Prior(p.LengthScale, p.Variance, 0))
	s.system.setResidual(s.batch)
	R, A := dense(s.system.residual), denseSystem(s.system)
	logDets, err := s.solveBatch(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var eigen mat.EigenSym
	var vectors, right, solved mat.Dense
	eigen.Factorize(A, true)
	eigen.VectorsTo(&vectors)
	right.Mul(vectors.T(), R)
	solved.Mul(vectors.T(), dense(s.batch.solution))
	for lane := range lanes.Width {
		var energy, logDet float64
		for i, value := range eigen.Values(nil) {
			energy += value * math.Pow(solved.At(i, lane)-right.At(i, lane)/value, 2)
			logDet += math.Log(value) / value * math.Pow(right.At(i, lane), 2)
		}
		if !(energy <= tolerance) {
			t.Errorf("lane %d has the error %g", lane, energy)
		}
		if lane >= meanLanes && !(math.Abs(logDets[lane-meanLanes]-logDet) < 1) {
			t.Errorf("lane %d gives log det %g, want %g", lane, logDets[lane-meanLanes], logDet)
		}
	}
}

// The stopping rule needs P ≤ A, and the ELBO needs log det P.
func TestThePreconditionerAgreesWithDenseAlgebra(t *testing.T) {
	p := gptest.Fixed(lattice.NewGrid(simulate.Paper2D.Box, 12, 12), kernel.Matern12, 0.5, 40)
	s := newSolver(p, dataOn(coarseMesh(p), false, gptest.Extinctions(simulate.Paper2D, 20_000, 1)), 1).system
	s.setPrior(p.Prior(p.LengthScale, p.Variance, 0))
	if err := s.precondition(t.Context(), 4, 1); err != nil || len(s.preconditioner.blocks) != 4 {
		t.Fatalf("%d blocks, %v", len(s.preconditioner.blocks), err)
	}
	inverse := denseOperator(s.modes.len(), func(dst, src []lanes.Line) { s.preconditioner.solve(dst, src) })
	if logDet, _ := mat.LogDet(inverse); !(math.Abs(logDet+s.preconditioner.logDet) < 0.01) {
		t.Errorf("log det P is %g, want %g", s.preconditioner.logDet, -logDet)
	}
	var product mat.Dense
	var eigen mat.Eigen
	product.Mul(inverse, denseSystem(s))
	eigen.Factorize(&product, mat.EigenNone)
	for _, value := range eigen.Values(nil) {
		if !(real(value) > 0.99) {
			t.Errorf("P⁻¹A has the eigenvalue %g", value)
		}
	}
}

func dense(lines []lanes.Line) *mat.Dense {
	a := mat.NewDense(len(lines), lanes.Width, nil)
	a.Apply(func(i, j int, _ float64) float64 { return float64(lines[i][j]) }, a)
	return a
}

func denseSystem(s *system) *mat.SymDense { return denseOperator(s.modes.len(), s.multiply) }

func denseOperator(n int, apply func(dst, src []lanes.Line)) *mat.SymDense {
	A := mat.NewSymDense(n, nil)
	for first := 0; first < n; first += lanes.Width {
		units, columns, lanes := make([]lanes.Line, n), make([]lanes.Line, n), min(lanes.Width, n-first)
		for lane := range lanes {
			units[first+lane][lane] = 1
		}
		apply(columns, units)
		for i := range columns {
			for lane := range lanes {
				A.SetSym(i, first+lane, float64(columns[i][lane]))
			}
		}
	}
	return A
}
