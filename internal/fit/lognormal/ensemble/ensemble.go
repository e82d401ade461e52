// Package ensemble fits the most probable positive dust, and draws of its errors, in sixteen lanes.
//
// Lane 0 is the mode z. It minimises |y − W R ρ|² + |z|² by Gauss-Newton steps, with
// ρ = exp(level + disc + S z), R the running sum along rays and W the stars' reads. Each other lane is a
// draw of z's error under the model linearised there: with J = W R diag(ρ) S, it minimises
// |ε − J δ|² + |δ − ξ|² for its own noise ε and prior draw ξ. All have the matrix A = I + JᵀJ.
package ensemble

import (
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Draws is the number of lanes beside the mode's.
const Draws = lanes.Width - 1

// State is all that steps change. Its slices are replaced, never written to.
type State struct {
	// Level is the density, in mag/pc, at z = 0 and a height of about 90 pc.
	Level    float64
	Spectrum cascade.Spectrum
	Latents  []lanes.Line
}

// Ensemble is the lanes on one mesh.
type Ensemble struct {
	State

	Mesh  *sightline.Mesh
	prior *cascade.Cascade
	seed  uint64
	// tiers has the chunks of each of the prior's tiers.
	tiers      [][]chunk
	chunks     int
	signs      []uint16
	amplitudes []float32
	// masses are the mode's density times depth in each segment.
	masses []float32
	// values has one line for each row of the prior. It is the space of every sweep.
	values  []lanes.Line
	scratch [][]lanes.Line

	data *data
	cg   workspace
}

// New returns an ensemble at a state that is of this mesh, or else has no latents. They are then
// drawn from the prior.
func New(mesh *sightline.Mesh, state State, seed uint64) (*Ensemble, error) {
	e := build(mesh, state, seed)
	if state.Latents == nil {
		e.Latents = e.priorDraws()
	} else if len(state.Latents) != e.prior.Len() {
		return nil, fmt.Errorf("%d latents do not fit a prior of %d", len(state.Latents), e.prior.Len())
	}
	return e, nil
}

func build(mesh *sightline.Mesh, state State, seed uint64) *Ensemble {
	prior := cascade.New(mesh)
	state.Spectrum = state.Spectrum.On(prior)
	e := &Ensemble{
		State: state, Mesh: mesh, prior: prior, seed: seed, signs: prior.Signs(seed), amplitudes: prior.Amplitudes(state.Spectrum),
		masses: make([]float32, mesh.Len()), values: lanes.Make(prior.Len()),
	}
	e.divide()
	return e
}

// MoveTo returns the ensemble on another mesh. Lattice points that both have keep their latents.
func (e *Ensemble) MoveTo(mesh *sightline.Mesh) *Ensemble {
	moved := build(mesh, e.State, e.seed)
	moved.Latents = moved.priorDraws()
	moved.prior.Inherit(moved.Latents, e.prior, e.Latents)
	return moved
}

func (e *Ensemble) priorDraws() []lanes.Line {
	latents := lanes.Make(e.prior.Len())
	e.eachChunk(func(c *chunk, _ []lanes.Line) { e.centres(latents[c.from:c.to], c) })
	return latents
}

// centres sets dst to the centres of a chunk's latents.
func (e *Ensemble) centres(dst []lanes.Line, c *chunk) []lanes.Line {
	dst = dst[:c.to-c.from]
	if !e.prior.Random(c.tier) {
		clear(dst)
		return dst
	}
	for i, bits := range e.signs[c.from:c.to] {
		lanes.SetSigns(&dst[i], bits)
		dst[i][0] = 0
	}
	return dst
}

// Dust calls visit, on all cores, with the first segment of a run of them, the mode's masses there, and
// each draw's change in log ρ, in the lanes from 1 on.
func (e *Ensemble) Dust(visit func(first int, masses []float32, changes []lanes.Line)) {
	e.descend(func(c *chunk, _ []lanes.Line) []lanes.Line { return e.Latents[c.from:c.to] }, true, func(c *chunk, values []lanes.Line) {
		visit(c.from, e.setMasses(c, values), values)
	})
}

// setMasses takes a chunk's masses from lane 0 of its values, and sets that lane to one.
func (e *Ensemble) setMasses(c *chunk, values []lanes.Line) []float32 {
	// Within these limits on log ρ less the level, squares of masses stay normal numbers.
	const lowest, highest = -20, 12
	masses, i := e.masses[c.from:c.to], 0
	for _, shells := range c.rays {
		for shell := range int(shells) {
			density := e.Level * math.Exp(min(max(float64(values[i][0]), lowest), highest))
			masses[i], values[i][0] = float32(density*e.Mesh.Depth(shell)), 1
			i++
		}
	}
	return masses
}

var ones, minusOnes = lanes.Fill(1), lanes.Fill(-1)
