// Package lognormal is the model of real dust: positive, in a disc, with power at every scale, on
// sight lines that are fine where the stars are.
//
// It fits in rounds, each one pass over the stars and a few Gauss-Newton steps, after which the noise
// is learned anew. It goes from a coarse mesh to finer ones, each starting from the one before.
package lognormal

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

const (
	// Each step has that many iterations of conjugate gradients, and the ELBO has more.
	stepIterations, elboIterations = 20, 24
	// A mesh gets from leastRounds to mostRounds, of stepsPerRound each.
	stepsPerRound, leastRounds, mostRounds = 2, 2, 8
	// A fit has converged when a step moves it by under settledShift, and the weights by under settledChange.
	settledShift, settledChange = 0.25, 0.15
	// noiseStars are enough to learn the noise from.
	noiseStars = 40_000
)

type model struct {
	*fit.Task
	state

	mesh *sightline.Mesh
	// lanes is the ensemble of the state, which a shard never needs.
	lanes *ensemble.Ensemble
	work  work
}

// state is that of a fit between two steps.
type state struct {
	fit   ensemble.State
	noise dust.Noise
	// guide is the field of the round before, which weighs the stars.
	guide *dust.Field
	// passes counts all rounds so far, round those on this mesh, and step the steps of this round.
	passes, round, step int
	// shift is that of the last step.
	shift float64
	// warm tells that the fit began on this mesh, from a published one.
	warm bool
	// volume is the last that was measured, by this fit or by the published one.
	volume ensemble.Volume
	ladder ladder
	done   []history.Round
}

// New returns the model for a task.
func New(task *fit.Task) fit.Model { return &model{Task: task} }

func (m *model) Next(ctx context.Context, t *tally.Tally) (answer fit.Answer, err error) {
	switch {
	case t == nil:
		err = cmp.Or(checkCatalog(m.Catalog), m.resume())
	case m.mesh == nil:
		err = m.begin(ctx, t)
	default:
		answer.Fitted, err = m.solve(ctx, m.trainingSet(t))
	}
	if errors.Is(err, ensemble.ErrNotFinite) {
		err = fault.Inputf("%w: look for absurd values or errors in the catalog, and drop them with catalog.cuts", err)
	}
	if err != nil || answer.Fitted != nil {
		return answer, err
	}
	if m.mesh == nil {
		return fit.Answer{Pass: m.survey()}, nil
	}
	m.keep()
	if m.lanes != nil {
		m.lanes.Rest() // which leaves room for the pass
	}
	return fit.Answer{Pass: m.pass()}, nil
}

func checkCatalog(d star.Description) error {
	if reason := Unsuited(d); reason != "" {
		return fault.Inputf("model LogNormal cannot be used, because %s: set model to Gaussian", reason)
	}
	return nil
}

// Unsuited says why the model cannot fit a catalog, if it cannot.
func Unsuited(d star.Description) string {
	switch {
	case d.Dims != 3:
		return "the stars have two coordinates"
	case d.Columns["density"] != "":
		return "the table measures density"
	}
	return ""
}

// solve makes one round. It returns the map if that is final, and otherwise moves on to the next round.
func (m *model) solve(ctx context.Context, stars *trainingSet) (*fit.Fitted, error) {
	if m.lanes == nil {
		var err error
		if m.lanes, err = ensemble.New(m.mesh, m.fit, m.seed()); err != nil {
			return nil, err
		}
	}
	m.Monitor.Solving()
	m.lanes.Observe(stars.summary.Data())
	// A refit that hardly moves needs no second step.
	for m.step < stepsPerRound && !(m.warm && m.step > 0 && m.shift < settledShift) {
		// The draws take a round to settle on a new mesh, and a step to answer a new spectrum.
		if err := m.takeStep(ctx, m.round > 0 && m.step == 0); err != nil {
			return nil, err
		}
		m.step++
		m.keep()
	}
	settled := m.endRound(stars)
	if m.ladder.climbing {
		return nil, m.climb(ctx, stars, settled)
	}
	if (settled && (m.warm || m.round >= leastRounds)) || m.round >= mostRounds {
		return m.fitted(ctx, stars, settled)
	}
	return nil, nil
}

func (m *model) seed() uint64 { return uint64(m.Spec.Training.Seed) }

func (m *model) takeStep(ctx context.Context, learn bool) (err error) {
	m.shift, err = m.lanes.Step(ctx, stepIterations, learn, m.iterated)
	m.fit = m.lanes.State
	return err
}

// endRound takes the field as the next guide, learns the noise, and reports whether the fit has converged.
func (m *model) endRound(stars *trainingSet) (settled bool) {
	var change float64
	m.guide = dust.Of(m.lanes)
	n := min(len(stars.sample), noiseStars)
	m.noise, change = m.noise.Learn(m.guide, stars.sample[:n], stars.observations[:n])
	m.passes, m.round, m.step = m.passes+1, m.round+1, 0
	m.work.score(m.noise.Cases(m.guide, stars.Test))
	return m.shift < settledShift && change < settledChange
}

// record notes what the fit came to on this mesh.
func (m *model) record(ctx context.Context, stars *trainingSet) (err error) {
	if !m.warm || !m.lanes.Has(m.volume) {
		if m.volume, err = m.lanes.Measure(ctx, elboIterations, m.iterated); err != nil {
			return err
		}
	}
	elbo, stdErr := m.lanes.ELBO(m.volume)
	m.done = append(slices.Clip(m.done), history.Round{
		Solver: v1alpha1.SolverIterative, Points: fit.GridResult(gridOf(m.mesh)).Points, Scatter: m.noise.Scatter,
		ELBO: elbo + stars.ELBOOffset, ELBOError: stdErr, Iterations: m.round * stepsPerRound * stepIterations,
		Resolution: degrees(&m.mesh.Layout), Segments: m.mesh.Len(), Stars: stars.summary.Count(),
	})
	return nil
}
