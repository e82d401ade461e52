package weights

import (
	"encoding/gob"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// Stored is a [Model] in a checkpoint and, as JSON and without its guide, in the key of a summary.
// Add fields, and never rename one.
type Stored struct {
	Scatter          float64
	LearnScatter     bool
	DegreesOfFreedom float64
	DistanceErrors   bool
	// Guide is a [gp.Field], a storedUniform or nil.
	Guide  any
	Coarse bool `json:",omitzero"`
}

type storedUniform struct{ Density float64 }

func init() { gob.RegisterName("uniform", storedUniform{}) }

// Stored returns the model's stored form.
func (m *Model) Stored() Stored {
	s := Stored{m.Scatter, m.LearnScatter, m.DegreesOfFreedom, m.DistanceErrors, m.Guide, m.Coarse}
	if u, ok := m.Guide.(uniform); ok {
		s.Guide = storedUniform{u.density}
	}
	return s
}

// Model is the inverse of [Model.Stored].
func (s Stored) Model() Model {
	m := Model{Coarse: s.Coarse}
	m.Scatter, m.LearnScatter, m.DegreesOfFreedom, m.DistanceErrors = s.Scatter, s.LearnScatter, s.DegreesOfFreedom, s.DistanceErrors
	switch guide := s.Guide.(type) {
	case storedUniform:
		m.Guide = uniform{guide.Density}
	case gp.Predictor:
		m.Guide = guide
	}
	return m
}
