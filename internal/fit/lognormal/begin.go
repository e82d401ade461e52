package lognormal

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

// begin lays the mesh where a survey found the stars, and fits it to the sample or takes up the published fit.
func (m *model) begin(ctx context.Context, survey *tally.Tally) error {
	sample := survey.Sample()
	box, err := m.Box(sample)
	if err != nil {
		return err
	}
	inside := slices.DeleteFunc(slices.Clone(sample), func(s star.Star) bool { return !box.Contains(s.Position) })
	if len(inside) == 0 {
		return fit.NoStarInside(box, survey.Counts().Usable)
	}
	if !slices.ContainsFunc(inside, func(s star.Star) bool { return s.Position.Norm() > 0 }) {
		return fit.ErrAllAtTheSun
	}
	layout := sightline.Around(box, inside, m.Noise().DistanceErrors)
	stars := survey.Counts().Usable * int64(len(inside)) / int64(len(sample))
	if m.ladder, err = m.planLadder(layout, stars); err != nil {
		return err
	}
	if found, err := m.takeUpEarlier(layout, stars); found || err != nil {
		return err
	}
	m.mesh = sightline.New(layout.WithParts(m.ladder.first()))
	m.Log.Info(fmt.Sprintf("laying sight lines over %s", describeSky(&layout)), "degreesApart", degrees(&m.mesh.Layout))
	held := min(int(*m.Spec.Test.Stars), int(stars/5), len(inside)-1)
	return m.fitSample(ctx, &tally.Split{Counts: tally.Counts{Usable: stars}, Test: inside[:held], Sample: inside[held:]})
}

func describeSky(l *sightline.Layout) string {
	const squareDegrees = 4 * 180 * 180 / math.Pi
	switch share := l.SkyShare(); {
	case share == 1:
		return "the whole sky"
	case share >= 0.01:
		return fmt.Sprintf("the %.0f%% of the sky that has stars", 100*share)
	default:
		return fmt.Sprintf("the %.3g square degrees that have stars", share*squareDegrees)
	}
}

// fitSample starts from the prior. The coarsest mesh needs many rounds and few stars, so it makes no pass.
func (m *model) fitSample(ctx context.Context, split *tally.Split) (err error) {
	const roughRounds, roughStars = 8, 15_000
	m.fit = ensemble.State{Level: discLevel(split.Sample), Spectrum: cascade.FirstSpectrum()}
	if m.lanes, err = ensemble.New(m.mesh, m.fit, m.seed()); err != nil {
		return err
	}
	m.guide, m.noise = dust.Of(m.lanes), firstNoise(m.Noise(), split.Sample)
	m.Monitor.Solving()
	var stars *trainingSet
	for round := range roughRounds + leastRounds {
		part := *split
		if part.Summary = m.summarizer().NewSummary(); round < roughRounds {
			part.Sample = part.Sample[:min(len(part.Sample), roughStars)]
		}
		stars = m.complete(&part)
		m.lanes.Observe(stars.summary.Data())
		if err := m.takeStep(ctx, round > 0); err != nil {
			return err
		}
		m.endRound(stars)
	}
	m.round = leastRounds
	return m.climb(ctx, stars, true)
}

// discLevel is that of the disc with the stars' mean extinction, or with a little dust if they show none.
func discLevel(stars []star.Star) float64 {
	var sum, size, column float64
	for _, s := range stars[:min(len(stars), 5000)] {
		sum, size = sum+s.Extinction.Value, size+math.Abs(s.Extinction.Value)+s.Extinction.Error
		column += cascade.DiscColumn(s.Position)
	}
	return digits.Learned(max(sum, size/100, 1e-9) / max(column, 1e-9))
}

// firstNoise is wide, since the first guide is only a disc.
func firstNoise(settings noise.Settings, stars []star.Star) dust.Noise {
	const (
		firstGrain = 0.3
		// No catalog is good to a part in 10⁴, and no star ten times better than the usual one for stating no error.
		finestShare, bestOfUsual = 1e-4, 0.1
	)
	sizes, errs := make([]float64, len(stars)), make([]float64, len(stars))
	for i, s := range stars {
		sizes[i], errs[i] = math.Abs(s.Extinction.Value), s.Extinction.Error
	}
	slices.Sort(sizes)
	slices.Sort(errs)
	size, least := digits.Learned(sizes[len(sizes)*3/4]), 1e-9
	if errs[0] == 0 {
		least = max(least, bestOfUsual*errs[len(errs)/2])
	}
	n := dust.Noise{Settings: settings, Grain: firstGrain, Floor: math.Pow(max(finestShare*size, least), 2)}
	if n.LearnScatter {
		n.Scatter = size / 2
	}
	return n
}

// takeUpEarlier starts from the published fit, unless the catalog is now too different from its own.
func (m *model) takeUpEarlier(layout sightline.Layout, stars int64) (found bool, err error) {
	if m.Earlier == nil {
		return false, nil
	}
	var s *start
	if found, err = m.Earlier.Start(func(r io.Reader) (err error) {
		s, err = decodeStart(r, func(old *sightline.Layout, chosenFor int64) bool {
			return old.Tiling == layout.Tiling && m.resembles(stars, chosenFor) && m.fits(layout.WithParts(old.Parts), stars) == nil
		})
		return err
	}); !found || err != nil || s == nil {
		return false, err
	}
	m.Log.Info("starting from the published map", "run", m.Earlier.Result.Run)
	old := s.lanes.Mesh
	if layout.Parts = old.Parts; near(layout.Knee, old.Knee) && near(layout.Blur, old.Blur) {
		layout.Knee, layout.Blur = old.Knee, old.Blur
	}
	if m.lanes, m.warm = s.lanes, layout.Equal(old.Layout); !m.warm {
		m.lanes = m.lanes.MoveTo(sightline.New(layout))
	}
	m.mesh, m.fit, m.guide = m.lanes.Mesh, m.lanes.State, dust.Of(m.lanes)
	m.noise, m.volume = s.Noise.open(m.Noise()), ensemble.Volume(s.Volume)
	if !s.MemoryLimited {
		m.ladder.climbing, m.ladder.chosenFor = false, s.ChosenFor
	}
	return true, nil
}

// resembles reports whether a mesh that was chosen for one number of stars still suits another. If not, the
// fit starts anew: the published one has seen the stars that would be held out to judge a finer mesh.
func (m *model) resembles(stars, chosenFor int64) bool {
	const change = 1.5
	growth := float64(stars) / float64(chosenFor)
	return growth > 1/change && (growth < change || m.Spec.Grid.Resolution != nil)
}

func near(a, b float64) bool { return a <= 1.25*b && b <= 1.25*a }
