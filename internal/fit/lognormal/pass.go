package lognormal

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// summarizer weighs stars by a guide, and sums them on a mesh.
type summarizer struct {
	*sightline.Mesh

	noise dust.Noise
	guide *dust.Field
}

func (m *model) summarizer() *summarizer { return &summarizer{m.mesh, m.noise, m.guide} }

func (s *summarizer) NewSummary() tally.Summary { return &summary{sightline.NewSummary(s.Mesh), s} }

type summary struct {
	*sightline.Summary

	of *summarizer
}

func (s *summary) Add(stars []star.Star) (elboOffset float64) {
	_, elboOffset = s.observe(stars)
	return elboOffset
}

func (s *summary) observe(stars []star.Star) (observations []sightline.Observation, elboOffset float64) {
	observations, elboOffset = s.of.noise.Observe(s.of.Mesh, s.of.guide, stars)
	s.Summary.Add(observations)
	return observations, elboOffset
}

func (s *summary) Merge(other tally.Summary) error {
	s.Summary.Merge(other.(*summary).Summary)
	return nil
}

// survey finds where the stars are.
func (m *model) survey() *fit.Pass {
	p := &fit.Pass{Plan: m.Plan(sizing.SampleStars, nil), Stage: "survey"}
	p.Identity = identify(p.Plan, nil)
	return p
}

// pass is that for the round's mesh and weights. Those are never the same again, so no refit can use it.
func (m *model) pass() *fit.Pass {
	const perSegment = 200 // bytes of a catalog that have the stars to crowd a cell
	p := &fit.Pass{
		Plan: m.Plan(sizing.SampleStars, m.summarizer()), Box: m.mesh.Box, LeastUnit: perSegment * int64(m.mesh.Len()),
		Guide: fmt.Sprintf("round %d, scatter %g, grain %g", m.passes, m.noise.Scatter, m.noise.Grain),
	}
	p.Identity = identify(p.Plan, new(m.mesh.Stored()))
	return p
}

// trainingSet is a split whose summary holds all the training stars but those held.
type trainingSet struct {
	*tally.Split

	summary *sightline.Summary
	// held stars choose the mesh, so that the test stars stay a fair test.
	held []star.Star
	// sample is of the stars in the summary, and observations are theirs.
	sample       []star.Star
	observations []sightline.Observation
}

func (m *model) trainingSet(t *tally.Tally) *trainingSet {
	return m.complete(t.Split(int(*m.Spec.Test.Stars)))
}

func (m *model) complete(split *tally.Split) *trainingSet {
	s, held := split.Summary.(*summary), 0
	if m.choosing() {
		held = min(heldStars, len(split.Sample)/6)
	}
	observations, offset := s.observe(split.Sample[held:])
	split.ELBOOffset += offset
	return &trainingSet{split, s.Summary, split.Sample[:held], split.Sample[held:], observations}
}
