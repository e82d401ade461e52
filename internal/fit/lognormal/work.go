package lognormal

import (
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
)

// work follows a fit in iterations times segments, which its time is in proportion to.
type work struct {
	done float64
	// inRound counts the iterations of the round so far.
	inRound, round int
	rmse           *float64
	// ahead is the work that the finer meshes will take, as worked out on the mesh of that many parts.
	ahead      float64
	aheadAfter int
}

func (w *work) score(cases []score.Case) {
	if len(cases) > 0 {
		w.rmse = new(score.Of(cases, 0).RMSE)
	}
}

// iterated reports one more iteration. It takes the fit to reach the top of its ladder, and to converge in time.
func (m *model) iterated() {
	const perRound = stepsPerRound * stepIterations
	w, segments := &m.work, float64(m.mesh.Len())
	if w.round != m.passes {
		w.round, w.inRound = m.passes, m.step*stepIterations
	}
	w.done, w.inRound = w.done+segments, w.inRound+1
	if w.aheadAfter != m.mesh.Parts {
		w.ahead, w.aheadAfter = 0, m.mesh.Parts
		for parts := m.ladder.after(m.mesh.Parts); parts > 0; parts = m.ladder.after(parts) {
			w.ahead += new(m.mesh.WithParts(parts)).Segments() * (leastRounds*perRound + elboIterations)
		}
	}
	planned := max(leastRounds-m.round, 0)*perRound + elboIterations
	if m.warm && m.round == 0 { // a refit usually takes one step
		planned = (m.step + 1) * stepIterations
	}
	left := segments * float64(max(planned-w.inRound, 1))
	if m.ladder.climbing {
		left += w.ahead
	}
	elbo := math.NaN()
	if len(m.done) > 0 {
		elbo = m.done[len(m.done)-1].ELBO
	}
	m.Monitor.Outlook(fit.Outlook{
		Mesh: fmt.Sprintf("%d sight lines %g° apart", len(m.mesh.Directions), degrees(&m.mesh.Layout)), TestRMSE: w.rmse, Done: w.done, Left: left,
	})
	m.Monitor.Progress(w.done/(w.done+left), elbo)
}
