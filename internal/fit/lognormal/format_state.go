package lognormal

import (
	"cmp"
	"encoding/gob"
	"io"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/ensemble"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// A checkpoint is a storedState, the layout, the ensemble's state and the guide; and then the state and
// the field of a coarser rung, if there is one. Add fields, and never rename one.
type storedState struct {
	Noise               storedNoise
	Passes, Round, Step int
	Shift               float64
	Warm, Climbing      bool
	Top                 int
	ChosenFor           int64
	Warning             string
	Done                []storedRound
	Coarser             *storedRung
	Volume              storedVolume
}

type storedNoise struct{ Scatter, Grain, Floor float64 }

type storedVolume struct{ LogDet, StdErr, Determined float64 }

type storedRung struct {
	Noise  storedNoise
	Scores []float64
}

type storedRound struct {
	Points                               []int32
	Scatter, ELBO, ELBOError, Resolution float64
	Iterations, Segments                 int
	Stars                                int64
}

func storeNoise(n dust.Noise) storedNoise { return storedNoise{n.Scatter, n.Grain, n.Floor} }

func (s storedNoise) open(settings noise.Settings) dust.Noise {
	settings.Scatter = s.Scatter
	return dust.Noise{Settings: settings, Grain: s.Grain, Floor: s.Floor}
}

// checkpoint is a [fit.Stream] of the state.
type checkpoint struct {
	state

	mesh     *sightline.Mesh
	settings noise.Settings
}

const checkpointTag = "LogNormal"

func (m *model) keep() {
	m.Monitor.Keep(fit.SlotRounds, checkpointTag, &checkpoint{state: m.state, mesh: m.mesh})
}

func (m *model) resume() error {
	c := checkpoint{settings: m.Noise()}
	found, err := m.Monitor.Resume(fit.SlotRounds, checkpointTag, &c)
	if found && err == nil {
		m.state, m.mesh = c.state, c.mesh
	}
	return err
}

func (c *checkpoint) EncodeTo(encoder *gob.Encoder) error {
	l := &c.ladder
	s := storedState{
		Noise: storeNoise(c.noise), Passes: c.passes, Round: c.round, Step: c.step, Shift: c.shift, Warm: c.warm,
		Climbing: l.climbing, Top: l.top, ChosenFor: l.chosenFor, Warning: l.warning, Volume: storedVolume(c.volume),
		Done: stored.Each(c.done, func(r history.Round) storedRound {
			return storedRound{r.Points, r.Scatter, r.ELBO, r.ELBOError, r.Resolution, r.Iterations, r.Segments, r.Stars}
		}),
	}
	if l.coarser != nil {
		s.Coarser = &storedRung{storeNoise(l.coarser.noise), l.coarser.scores}
	}
	err := cmp.Or(encoder.Encode(s), encoder.Encode(c.mesh.Stored()), c.fit.Encode(encoder), c.guide.Encode(encoder))
	if err != nil || l.coarser == nil {
		return err
	}
	return cmp.Or(l.coarser.fit.Encode(encoder), l.coarser.field.Encode(encoder))
}

func (c *checkpoint) DecodeFrom(decoder *gob.Decoder) (err error) {
	var s storedState
	if err = decoder.Decode(&s); err != nil {
		return err
	}
	c.state = state{
		noise: s.Noise.open(c.settings), passes: s.Passes, round: s.Round, step: s.Step, shift: s.Shift, warm: s.Warm,
		volume: ensemble.Volume(s.Volume),
		ladder: ladder{climbing: s.Climbing, top: s.Top, chosenFor: s.ChosenFor, warning: s.Warning},
		done: stored.Each(s.Done, func(r storedRound) history.Round {
			return history.Round{
				Solver: v1alpha1.SolverIterative, Points: r.Points, Scatter: r.Scatter, ELBO: r.ELBO, ELBOError: r.ELBOError,
				Iterations: r.Iterations, Resolution: r.Resolution, Segments: r.Segments, Stars: r.Stars,
			}
		}),
	}
	if c.mesh, err = sightline.DecodeMesh(decoder); err != nil {
		return err
	}
	if c.fit, c.guide, err = decodeFit(decoder); err != nil || s.Coarser == nil {
		return err
	}
	r := &rung{noise: s.Coarser.Noise.open(c.settings), scores: s.Coarser.Scores}
	r.fit, r.field, err = decodeFit(decoder)
	c.ladder.coarser = r
	return err
}

func decodeFit(decoder *gob.Decoder) (state ensemble.State, field *dust.Field, err error) {
	if state, err = ensemble.DecodeState(decoder); err == nil {
		field, err = dust.Decode(decoder)
	}
	return state, field, err
}

// start is what a refit takes over from a run.
type start struct {
	storedStart

	lanes *ensemble.Ensemble
}

// storedStart comes before the layout and the packed ensemble.
type storedStart struct {
	Noise         storedNoise
	ChosenFor     int64
	MemoryLimited bool
	Volume        storedVolume
}

func (m *model) encodeStart(w io.Writer) error {
	encoder := gob.NewEncoder(w)
	header := storedStart{storeNoise(m.noise), m.ladder.chosenFor, m.ladder.warning != "", storedVolume(m.volume)}
	return cmp.Or(encoder.Encode(header), encoder.Encode(m.mesh.Stored()), m.lanes.Pack(encoder))
}

// decodeStart returns nil for a start that is not wanted.
func decodeStart(r io.Reader, wanted func(layout *sightline.Layout, chosenFor int64) bool) (*start, error) {
	var s start
	decoder := gob.NewDecoder(r)
	if err := decoder.Decode(&s.storedStart); err != nil {
		return nil, err
	}
	mesh, err := sightline.DecodeMesh(decoder)
	if err != nil || !wanted(&mesh.Layout, s.ChosenFor) {
		return nil, err
	}
	s.lanes, err = ensemble.Unpack(decoder, mesh)
	return &s, err
}

// identify returns the part of a summary's key that comes from the model.
func identify(plan tally.Plan, layout *sightline.StoredLayout) any {
	return struct {
		Layout                    *sightline.StoredLayout
		Keep                      int
		NeedsErrors, CountRepeats bool
	}{layout, plan.Keep, plan.NeedsErrors, plan.CountRepeats}
}
