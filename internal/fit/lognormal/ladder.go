package lognormal

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sizing"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

const (
	// Up to heldStars, and a sixth of the training stars, are held out to choose the mesh on. Under
	// fewestHeld can tell nothing.
	heldStars, fewestHeld = 10_000, 20
	// A gain in their log-likelihood is clear if it exceeds that many standard errors.
	clearErrors = 1.5
	// A mesh beyond the worthwhile is tried only after one that gained this many nats for each star.
	largeGain = 0.5
	// leastGrowth is that of the parts from one mesh to the next, below which it is not worth a try.
	leastGrowth = 1.3
)

// ladder is the way from the coarsest mesh to the last. Only the solving pod decides; shards follow
// its checkpoint.
type ladder struct {
	// climbing is set until the mesh is known. Top is the parts of the mesh that it leads to.
	climbing bool
	top      int
	// chosenFor counts the stars when it was planned.
	chosenFor int64
	// coarser is the best fit so far, while a finer mesh is tried.
	coarser *rung
	// warning says what stopped the climb, if the stars did not.
	warning string
}

type rung struct {
	fit   ensemble.State
	noise dust.Noise
	field *dust.Field
	// scores are the log-likelihoods of the held stars.
	scores []float64
}

// degrees is the angle between sight lines.
func degrees(l *sightline.Layout) float64 { return digits.Learned(l.Angle() * 180 / math.Pi) }

func (m *model) planLadder(layout sightline.Layout, stars int64) (ladder, error) {
	l := ladder{climbing: true, top: layout.Parts, chosenFor: stars}
	if resolution := m.Spec.Grid.Resolution; resolution != nil {
		const rounding = 1e-3 // a resolution copied from a result has four digits
		l.top = max(int(math.Ceil(min(layout.Tiling.Angle()*180/math.Pi / *resolution, 1e6)*(1-rounding))), 1)
		if err := m.fits(layout.WithParts(l.top), stars); err != nil {
			return l, fault.Inputf("grid.resolution: %w", err)
		}
		return l, nil
	}
	for finer := layout.WithParts(l.top + 1); finer.Segments() <= sizing.Worthwhile(float64(stars)); finer.Parts++ {
		l.top = finer.Parts
	}
	return l, nil
}

// fits refuses a mesh for which there is not the memory.
func (m *model) fits(layout sightline.Layout, stars int64) error {
	segments := layout.Segments()
	what := fmt.Sprintf("a mesh with sight lines %g° apart", degrees(&layout))
	if segments > sightline.MostSegments {
		return fault.Inputf("%s has %.2g segments, and the limit is %.2g: use a larger grid.resolution or a smaller box", what, segments, sightline.MostSegments)
	}
	need := sizing.Need(m.Spec, segments, layout.Elongation(), float64(stars))
	return memory.CheckWithin(m.Memory, need, what, "use a larger grid.resolution or a smaller box")
}

// first is the parts of the coarsest mesh, from which doubling leads to the top.
func (l *ladder) first() int {
	parts := l.top
	for parts > 3 {
		parts = (parts + 1) / 2
	}
	return parts
}

// after is the next rung on the way to the top, or zero.
func (l *ladder) after(parts int) (next int) {
	for rung := l.top; rung > 1 && float64(rung) >= leastGrowth*float64(parts); rung = (rung + 1) / 2 {
		next = rung
	}
	return next
}

// choosing reports whether stars are held out to choose the mesh.
func (m *model) choosing() bool { return m.ladder.climbing && m.Spec.Grid.Resolution == nil }

// climb decides, after a round, whether to stay on this mesh, to go back, or to go on.
func (m *model) climb(ctx context.Context, stars *trainingSet, settled bool) error {
	cases := m.noise.Cases(m.guide, stars.held)
	scores := stored.Each(cases, func(c score.Case) float64 { return c.LogLikelihood(m.noise.DegreesOfFreedom) })
	gain, clearly := m.ladder.coarser.compare(scores)
	if coarser := m.ladder.coarser; !clearly {
		if m.round < leastRounds || (!settled && m.round == leastRounds) {
			return nil
		}
		m.Log.Info("the finer mesh gained too little, so the one before it stays")
		err := m.record(ctx, stars)
		m.mesh, m.lanes, m.fit, m.noise, m.guide = coarser.field.Mesh, nil, coarser.fit, coarser.noise, coarser.field
		m.ladder.climbing, m.ladder.coarser, m.warm = false, nil, false
		m.round = leastRounds - 1
		return err
	}
	parts := m.finerParts(stars, gain)
	if parts == 0 {
		m.ladder.climbing, m.ladder.coarser, m.round = false, nil, min(m.round, leastRounds-1)
		return nil
	}
	if m.round < leastRounds {
		return nil
	}
	if err := m.record(ctx, stars); err != nil {
		return err
	}
	if m.choosing() {
		m.ladder.coarser = &rung{m.fit, m.noise, m.guide.Bare(), scores}
	}
	finer := m.mesh.WithParts(parts)
	m.Log.Info("going on to a finer mesh", "degreesApart", degrees(&finer), "lastGain", digits.Round(gain, 2))
	m.moveTo(finer)
	return nil
}

// compare returns the mean gain of the same stars' scores over the rung's, and whether that is clear.
// Any mesh is clearly better than none.
func (r *rung) compare(scores []float64) (gain float64, clearly bool) {
	if r == nil {
		return 0, true
	}
	n := min(len(scores), len(r.scores))
	gain, std := stat.MeanStdDev(floats.SubTo(make([]float64, n), scores[:n], r.scores[:n]), nil)
	return gain, gain > clearErrors*std/math.Sqrt(float64(n))
}

// finerParts is that of the next mesh to try, or zero if the stars or the memory allow none.
func (m *model) finerParts(stars *trainingSet, gain float64) int {
	now, parts := m.mesh.Parts, m.ladder.after(m.mesh.Parts)
	if m.ladder.warning = ""; !m.choosing() {
		return parts
	}
	if len(stars.held) < fewestHeld {
		return 0
	}
	if parts == 0 && gain > largeGain {
		parts = (3*now + 1) / 2
	}
	for wanted := parts; float64(parts) >= leastGrowth*float64(now); parts-- {
		err := m.fits(m.mesh.WithParts(parts), stars.Usable)
		if err == nil {
			m.ladder.top = max(m.ladder.top, parts)
			return parts
		}
		if parts == wanted {
			m.ladder.warning = "the map might be sharper, but " + err.Error()
		}
	}
	return 0
}

func (m *model) moveTo(layout sightline.Layout) {
	// The dust that a mesh misses falls with its width, which the old guide does not know.
	m.noise.Grain *= float64(m.mesh.Parts) / float64(layout.Parts)
	m.mesh = sightline.New(layout)
	m.lanes.Rest()
	m.lanes = m.lanes.MoveTo(m.mesh)
	m.fit, m.round, m.warm = m.lanes.State, 0, false
}
