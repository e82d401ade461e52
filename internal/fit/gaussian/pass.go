package gaussian

import (
	"encoding/gob"
	"fmt"
	"sync"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// summarizer weighs stars, and sums their moments on a mesh.
type summarizer struct {
	lattice.Mesh

	weights weights.Model
}

func (s *summarizer) NewSummary() tally.Summary {
	return &summary{weights: &s.weights, moments: moments.New(s.Mesh)}
}

type summary struct {
	weights *weights.Model
	moments *moments.Summary
}

var observationBuffers = sync.Pool{New: func() any { return new([]gp.Observation) }}

func (s *summary) Add(stars []star.Star) (elboOffset float64) {
	buffer, _ := observationBuffers.Get().(*[]gp.Observation)
	defer observationBuffers.Put(buffer)
	*buffer, elboOffset = s.weights.Observe((*buffer)[:0], stars)
	s.moments.Add(*buffer)
	return elboOffset
}

func (s *summary) Merge(other tally.Summary) error { return s.moments.Merge(other.(*summary).moments) }

func (s *summary) Encode(encoder *gob.Encoder) error { return s.moments.Encode(encoder) }

func (s *summary) Decode(decoder *gob.Decoder) (err error) {
	s.moments, err = moments.Decode(decoder)
	return err
}

// sampleSize is how many training stars a pass keeps as they are.
func (m *model) sampleSize() int {
	switch points := m.Spec.Grid.Points; {
	case m.Spec.Training.Solver == v1alpha1.SolverStochastic:
		return sizing.MaxStochasticStars
	case points != nil && !sizing.StartsIterative(m.Spec):
		// Fewer stars than nodes are cheaper to fit one by one, so keep that many.
		mesh := variational.Mesh(gridOf(lattice.Box{Dims: len(points)}, points))
		return max(weights.SampleSize, mesh.Nodes().Len())
	}
	return weights.SampleSize
}

// survey finds where the stars are.
func (m *model) survey() *fit.Pass {
	p := &fit.Pass{Plan: m.Plan(m.sampleSize(), nil), Stage: "survey"}
	p.Identity = identify(p.Plan, nil, weights.Model{Settings: m.Noise()})
	if m.Spec.Grid.Min == nil && m.Spec.Grid.Max == nil { // a given side may leave out any share of the stars
		// A box around the stars leaves out less than a tenth.
		p.Limit = func(usable int64) error { return m.checkUsable(usable - usable/10) }
	}
	return p
}

// pass is that for the round's grid and weights.
func (m *model) pass() *fit.Pass {
	s, guideGrid := &summarizer{variational.Mesh(m.grid), m.weighing.model}, m.grid
	p := &fit.Pass{Plan: m.Plan(m.sampleSize(), s), Stage: fmt.Sprint(m.grid), Box: m.grid.Box, Limit: m.checkUsable}
	if s.weights.Coarse = m.iterative; m.iterative {
		const perCell = 2000 // six times what a full cell of a linear mesh takes
		// A guide that is not a table already was fitted on the default grid.
		s.Mesh, guideGrid = iterative.Mesh(m.grid), lattice.NearCubic(m.grid.Box, sizing.DefaultPoints)
		p.LeastUnit = perCell * int64(s.Len())
	}
	if s.weights.Guide != nil {
		if p.Guide = m.tag(); !m.held {
			s.weights.Guide = tabulate(s.weights.Guide, guideGrid.Mesh(2, lattice.Cubic))
		}
	}
	p.Identity = identify(p.Plan, new(stored.MeshOf(s.Mesh)), s.weights)
	return p
}

// trainingSet is a split whose summary holds all the training stars.
type trainingSet struct {
	*tally.Split

	moments *moments.Summary
	// observations are nil unless all are in memory.
	observations []gp.Observation
}

func (m *model) trainingSet(t *tally.Tally) *trainingSet {
	split := t.Split(int(*m.Spec.Test.Stars))
	s := split.Summary.(*summary)
	observations, offset := s.weights.Observe(nil, split.Sample)
	s.moments.Add(observations)
	if split.ELBOOffset += offset; !t.Complete() {
		observations = nil
	}
	return &trainingSet{split, s.moments, observations}
}

func (s *trainingSet) noiseSample() []star.Star {
	return s.Sample[:min(len(s.Sample), weights.SampleSize)]
}
