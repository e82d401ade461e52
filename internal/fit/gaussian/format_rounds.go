package gaussian

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// storedRounds is the checkpoint between solves. Add fields to it and its parts, and never rename one.
type storedRounds struct {
	Grid         stored.Grid
	Iterative    bool
	Noise        weights.Stored
	Reweighted   bool
	Done         []storedRound
	Reweightings int
	Refinement   storedRefinement
	Contest      storedContest
	Start        []storedKernel
	// Whole is set if the catalog is held in memory.
	Whole *storedWhole
}

type storedWhole struct{ Keep int }

type storedRefinement struct {
	Begun         bool
	Coarser       *storedFallback
	Warning       string
	MemoryLimited bool
}

type storedFallback struct {
	Grid    stored.Grid
	Contest storedContest
}

type storedContest struct {
	Solver  v1alpha1.Solver
	Kernels []storedKernel
	Winner  *storedFit
}

type storedFit struct {
	Field           gp.Field
	ELBO, ELBOError float64
	Trials          []gp.StoredTrial
	Epochs          []float64
	Iterations      int
	Warnings        []string
}

type storedKernel struct {
	FittedKernel storedPrior
	ELBO         float64
}

type storedPrior struct {
	Type        v1alpha1.KernelType
	LengthScale float64
	Stretch     []float64
	Variance    float64
	Mean        float64
}

type storedRound struct {
	Solver                   v1alpha1.Solver
	Points                   []int32
	Scatter, ELBO, ELBOError float64
	Iterations               int
}

// tag names the round under way, in checkpoints and in the keys of summaries.
func (m *model) tag() string {
	return fmt.Sprintf("round %d, grid %v, scatter %g", len(m.done), stored.GridOf(m.grid), m.weighing.model.Scatter)
}

// identify returns the part of a summary's key that comes from the model.
func identify(plan tally.Plan, mesh *stored.Mesh, w weights.Model) any {
	w.Guide = nil
	return struct {
		Mesh         *stored.Mesh
		Keep         int
		Noise        weights.Stored
		CountRepeats bool
	}{mesh, plan.Keep, w.Stored(), plan.CountRepeats}
}

// keep offers the state as a checkpoint.
func (m *model) keep() {
	r := &m.refinement
	s := storedRounds{
		Grid: stored.GridOf(m.grid), Iterative: m.iterative,
		Noise: m.weighing.model.Stored(), Reweighted: m.weighing.learned, Reweightings: m.weighing.moves,
		Done: stored.Each(m.done, func(r history.Round) storedRound {
			return storedRound{r.Solver, r.Points, r.Scatter, r.ELBO, r.ELBOError, r.Iterations}
		}),
		Refinement: storedRefinement{Begun: r.begun, Warning: r.warning, MemoryLimited: r.memoryLimited},
		Contest:    storeContest(m.contest), Start: stored.Each(m.contest.start, storeKernel),
	}
	if r.coarser != nil {
		s.Refinement.Coarser = &storedFallback{stored.GridOf(r.coarser.grid), storeContest(r.coarser.contest)}
	}
	if m.held {
		s.Whole = &storedWhole{m.sampleSize()}
	}
	m.Monitor.Keep(fit.SlotRounds, "", s)
}

// resume takes up what keep offered, if it was saved.
func (m *model) resume() (err error) {
	var s storedRounds
	if m.begun, err = m.Monitor.Resume(fit.SlotRounds, "", &s); err != nil || !m.begun {
		return err
	}
	r := &s.Refinement
	m.rounds = rounds{
		grid: s.Grid.Open(), iterative: s.Iterative, held: s.Whole != nil,
		done: stored.Each(s.Done, func(r storedRound) history.Round {
			return history.Round{Solver: r.Solver, Points: r.Points, Scatter: r.Scatter, ELBO: r.ELBO, ELBOError: r.ELBOError, Iterations: r.Iterations}
		}),
		weighing: weighing{s.Noise.Model(), s.Reweighted, s.Reweightings}, contest: s.Contest.open(),
		refinement: refinement{begun: r.Begun, warning: r.Warning, memoryLimited: r.MemoryLimited},
	}
	m.contest.start = stored.Each(s.Start, storedKernel.open)
	if r.Coarser != nil {
		m.refinement.coarser = &fallback{r.Coarser.Grid.Open(), r.Coarser.Contest.open()}
	}
	return nil
}

func storeContest(c contest) storedContest {
	s := storedContest{Solver: c.solver, Kernels: stored.Each(c.kernels, storeKernel)}
	if w := c.winner; w != nil {
		s.Winner = &storedFit{w.Field, w.ELBO, w.ELBOError, gp.StoreTrials(w.Trials), w.Epochs, w.Iterations, w.Warnings}
	}
	return s
}

func (s storedContest) open() contest {
	c := contest{solver: s.Solver, kernels: stored.Each(s.Kernels, storedKernel.open)}
	if w := s.Winner; w != nil {
		c.winner = &gp.Fit{
			Field: w.Field, ELBO: w.ELBO, ELBOError: w.ELBOError, Trials: gp.OpenTrials(w.Trials),
			Epochs: w.Epochs, Iterations: w.Iterations, Warnings: w.Warnings,
		}
	}
	return c
}

func storeKernel(k history.Kernel) storedKernel {
	return storedKernel{storedPrior(k.FittedKernel), k.ELBO}
}

func (s storedKernel) open() history.Kernel {
	return history.Kernel{FittedKernel: v1alpha1.FittedKernel(s.FittedKernel), ELBO: s.ELBO}
}
