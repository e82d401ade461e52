package ensemble

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// problem is a few stars of one field, on a mesh small enough for dense algebra.
type problem struct {
	*Ensemble

	stars *sightline.Data
}

func newProblem(t *testing.T, count int, noise float64) problem {
	t.Helper()
	box := lattice.Box{Dims: 3, Min: star.Vec{0, -50, -50}, Max: star.Vec{300, 50, 50}}
	mesh := sightline.New(sightline.Layout{Box: box, Tiling: 6, Tiles: []int{14, 15}, Parts: 2, Knee: 150})
	rng, observations := rand.New(rand.NewPCG(1, 2)), []sightline.Observation{}
	for len(observations) < count {
		x := box.At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
		if beam, ok := mesh.Aim(x); ok {
			value := 1e-3*x.Norm()*(1.2+math.Sin(x[2]/15)) + noise*rng.NormFloat64()
			observations = append(observations, sightline.Observation{Beam: beam, Distance: x.Norm(), Value: value, Weight: 1 / (noise * noise)})
		}
	}
	summary := sightline.NewSummary(mesh)
	summary.Add(observations)
	e, err := New(mesh, State{Level: 1e-3, Spectrum: cascade.FirstSpectrum()}, 1)
	if err != nil {
		t.Fatal(err)
	}
	p := problem{e, summary.Data()}
	e.Observe(p.stars)
	return p
}

func (p problem) converge(t *testing.T) {
	t.Helper()
	for range 60 { // Gauss-Newton converges only linearly where the misfit stays large
		if _, err := p.Step(t.Context(), 80, false, func() {}); err != nil {
			t.Fatal(err)
		}
	}
}

// times is J·v, at the masses of the last cost.
func (p problem) times(v []lanes.Line) []lanes.Line {
	p.forward(func(c *chunk, _ []lanes.Line) []lanes.Line { return v[c.from:c.to] })
	p.data.weigh(p.values, &ones)
	return slices.Clone(p.data.rows)
}

// predict is the mode's lane of W R ρ, after a step along v.
func (p problem) predict(v []lanes.Line, length float32) []float64 {
	p.cost(v, length)
	predicted := make([]float64, len(p.data.rows))
	for i, miss := range p.data.rows {
		predicted[i] = float64(p.stars.Values[i] - miss[0])
	}
	return predicted
}

func (p problem) denseJacobian() *mat.Dense {
	p.cost(nil, 0)
	n := p.prior.Len()
	J := mat.NewDense(len(p.data.rows), n, nil)
	for first := 0; first < n; first += lanes.Width {
		units := make([]lanes.Line, n)
		for j := range min(lanes.Width, n-first) {
			units[first+j][j] = 1
		}
		for i, row := range p.times(units) {
			for j := range min(lanes.Width, n-first) {
				J.Set(i, first+j, float64(row[j]))
			}
		}
	}
	return J
}

func randomLines(seed uint64, n int) []lanes.Line {
	rng, lines := rand.New(rand.NewPCG(seed, 0)), make([]lanes.Line, n)
	for i := range lanes.Flat(lines) {
		lanes.Flat(lines)[i] = float32(rng.NormFloat64())
	}
	return lines
}

func lane(lines []lanes.Line, j int) *mat.VecDense {
	v := mat.NewVecDense(len(lines), nil)
	for i := range lines {
		v.SetVec(i, float64(lines[i][j]))
	}
	return v
}

func TestTheBackwardSweepIsTheAdjoint(t *testing.T) {
	p := newProblem(t, 2000, 0.02)
	p.Latents = randomLines(1, p.prior.Len())
	p.cost(nil, 0)
	v, u := randomLines(2, p.prior.Len()), randomLines(3, len(p.data.rows))
	Jv, JTu := p.times(v), make([]lanes.Line, len(v))
	copy(p.data.rows, u)
	p.backward(func(c *chunk, product, _ []lanes.Line) { copy(JTu[c.from:], product) })
	for j := range lanes.Width {
		a, b := mat.Dot(lane(u, j), lane(Jv, j)), mat.Dot(lane(JTu, j), lane(v, j))
		if !(math.Abs(a-b) < 1e-5*lane(Jv, j).Norm(2)*lane(u, j).Norm(2)) {
			t.Errorf("lane %d: uᵀJv is %g one way and %g the other", j, a, b)
		}
	}
}

func TestTheJacobianIsTheDerivative(t *testing.T) {
	const h = 0.01 // the third derivative and float32 each leave about 1e-4
	p := newProblem(t, 500, 0.02)
	p.Latents = randomLines(1, p.prior.Len())
	lanes.Combine(p.Latents, nil, p.Latents, new(lanes.Fill(0.3)))
	v := randomLines(2, p.prior.Len())
	want := floats.SubTo(make([]float64, len(p.data.rows)), p.predict(v, h), p.predict(v, -h))
	floats.Scale(1/(2*h), want)
	p.cost(nil, 0)
	if got := lane(p.times(v), 0).RawVector().Data; !(floats.Distance(got, want, 2) < 2e-3*floats.Norm(want, 2)) {
		t.Errorf("J·v is off by %g of %g", floats.Distance(got, want, 2), floats.Norm(want, 2))
	}
}

func TestASmallProblemAgreesWithDenseAlgebra(t *testing.T) {
	p := newProblem(t, 150, 0.03)
	p.converge(t)
	J, n := p.denseJacobian(), p.prior.Len()
	A := mat.NewSymDense(n, nil)
	A.SymOuterK(1, J.T())
	for i := range n {
		A.SetSym(i, i, A.At(i, i)+1)
	}
	var factor mat.Cholesky
	if !factor.Factorize(A) {
		t.Fatal("A is not positive definite")
	}
	// At its minimum, a lane's Newton step A⁻¹(Jᵀ misses + centre − z) has no length in posterior deviations.
	cost, centres := p.cost(nil, 0), p.priorDraws()
	for j := range lanes.Width {
		var gradient, step mat.VecDense
		gradient.MulVec(J.T(), lane(p.data.rows, j))
		gradient.AddVec(&gradient, lane(centres, j))
		gradient.SubVec(&gradient, lane(p.Latents, j))
		if err := factor.SolveVecTo(&step, &gradient); err != nil || !(mat.Dot(&step, &gradient) < 0.01) {
			t.Errorf("lane %d is %g from its minimum: %v", j, mat.Dot(&step, &gradient), err)
		}
	}
	var covariance mat.SymDense
	if err := factor.InverseTo(&covariance); err != nil {
		t.Fatal(err)
	}
	// Fifteen draws give a count γ to √(2γ/15).
	if got, want := determined(p.evidence()), float64(n)-covariance.Trace(); !(math.Abs(got-want) < 3*math.Sqrt(2*want/Draws)) {
		t.Errorf("the draws show %g latents determined, and there are %g", got, want)
	}
	volume, err := p.Measure(t.Context(), 60, func() {})
	got, stdErr := p.ELBO(volume)
	if want := -(p.stars.LogNoise + cost + factor.LogDet()) / 2; err != nil || !(math.Abs(got-want) < 3*stdErr && stdErr < factor.LogDet()/6) {
		t.Errorf("an ELBO of %g ± %g, want %g: %v", got, stdErr, want, err)
	}
}

func TestThePriorHasNoRingWhereALatticeEnds(t *testing.T) {
	box := lattice.Box{Dims: 3, Min: star.Vec{-400, -400, -400}, Max: star.Vec{400, 400, 400}}
	layout := sightline.Around(box, simulate.Catalog{Field: simulate.Clouds, Stars: 3000, Noise: 1}.All(), false)
	layout.Knee, layout.Parts = 30, 4
	mesh := sightline.New(layout)
	e, err := New(mesh, State{Level: 1, Spectrum: cascade.FirstSpectrum()}, 1)
	if err != nil {
		t.Fatal(err)
	}
	// Differences between neighbouring rays show the finest lattices alone.
	changes := make([]lanes.Line, mesh.Len())
	e.Dust(func(first int, _ []float32, some []lanes.Line) { copy(changes[first:], some) })
	var roughness []float64
	for shell := 12; mesh.Edges[shell+1] < 400; shell++ {
		var sum float64
		for _, direction := range mesh.Directions {
			beam, _ := mesh.Aim(direction)
			rays, _ := mesh.Rays(beam)
			for j := 1; j <= Draws; j++ {
				sum += math.Pow(float64(changes[mesh.Starts[rays[0]]+shell][j]-changes[mesh.Starts[rays[1]]+shell][j]), 2)
			}
		}
		roughness = append(roughness, sum)
	}
	// One interpolation less leaves a fifth more. A lattice that ended without fading would take over a quarter away.
	for i := 1; i < len(roughness); i++ {
		if ratio := roughness[i] / roughness[i-1]; !(ratio > 0.75 && ratio < 1.33) {
			t.Errorf("the roughness changes by %.2f from shell %d to the next", ratio, 11+i)
		}
	}
}

func TestAFinerMeshAndAPackedStateKeepTheLatents(t *testing.T) {
	p := newProblem(t, 300, 0.02)
	p.converge(t)
	finer := p.MoveTo(sightline.New(p.Mesh.WithParts(4)))
	back := finer.MoveTo(p.Mesh)
	for _, tier := range p.prior.Lattices()[1:] { // the finest reaches a little farther on the coarser mesh
		kept := 0
		for row := tier.From; row < tier.To; row++ {
			if back.Latents[row] == p.Latents[row] {
				kept++
			}
		}
		if 2*kept < tier.To-tier.From {
			t.Errorf("%d of a lattice's %d points kept their latents", kept, tier.To-tier.From)
		}
	}
	var buffer bytes.Buffer
	if err := p.Pack(gob.NewEncoder(&buffer)); err != nil {
		t.Fatal(err)
	}
	unpacked, err := Unpack(gob.NewDecoder(&buffer), p.Mesh)
	if err != nil {
		t.Fatal(err)
	}
	for j := range lanes.Width {
		if got, want := lane(unpacked.Latents, j), lane(p.Latents, j); !mat.EqualApprox(got, want, 0.03*float64(min(j, 1))) {
			t.Errorf("lane %d changed", j)
		}
	}
}
