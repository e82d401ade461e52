package iterative

import (
	"encoding/binary"
	"encoding/gob"
	"errors"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

func init() { gob.RegisterName("spectral", &field{}) }

// storedField is part of the model format: add fields, and never rename one. It holds no modes, so
// the solver may change without changing what a stored map predicts.
type storedField struct {
	Prior   gp.StoredPrior
	Mesh    stored.Mesh
	Samples int
	// Values are little-endian float32, which gob would widen.
	Values  [len(star.Quantities)][]byte
	Omitted storedRayTable
}

type storedRayTable struct {
	Mesh   stored.Mesh
	Scale  star.Vec
	Values []float64
}

func (f *field) GobEncode() (_ []byte, err error) {
	form := storedField{
		Prior: gp.StoredPrior(f.prior), Mesh: stored.MeshOf(f.mesh), Samples: f.samples,
		Omitted: storedRayTable{stored.MeshOf(f.omitted.Mesh), f.omitted.Scale, f.omitted.Values},
	}
	for q, values := range f.values {
		if form.Values[q], err = binary.Append(nil, binary.LittleEndian, values); err != nil {
			return nil, err
		}
	}
	return gp.Encode(form)
}

func (f *field) GobDecode(data []byte) error {
	var form storedField
	if err := gp.Decode(data, &form, &form.Prior); err != nil {
		return err
	}
	if !form.fitsMesh() {
		return errors.New("the samples do not fit their mesh")
	}
	omitted := rayTable{form.Omitted.Mesh.Open(), form.Omitted.Scale, form.Omitted.Values}
	*f = *newField(gp.Prior(form.Prior), form.Mesh.Open(), form.Samples, omitted)
	for q, values := range f.values {
		if _, err := binary.Decode(form.Values[q], binary.LittleEndian, values); err != nil {
			return err
		}
	}
	return nil
}

func (s *storedField) fitsMesh() bool {
	const float32Size = 4
	mesh, omitted := s.Mesh.Open(), s.Omitted.Mesh.Open()
	size := float32Size * mesh.Nodes().Len() * (1 + s.Samples)
	return s.Samples > 0 && len(s.Values[star.Ray]) == size && len(s.Values[star.Point]) == size &&
		len(s.Omitted.Values) == omitted.Nodes().Len()
}

// storedSearch is part of the checkpoint format.
type storedSearch struct {
	Trials   []gp.StoredTrial
	From     gp.StoredTrial
	Step     storedMove
	Attempts int
}

type storedMove struct{ Variance, LengthScale, Gain float64 }

func (s *search) stored() storedSearch {
	return storedSearch{gp.StoreTrials(s.Trials), gp.StoredTrial(s.From), storedMove(s.Step), s.Attempts}
}

func (s storedSearch) open() search {
	return search{gp.OpenTrials(s.Trials), gp.Trial(s.From), move(s.Step), s.Attempts}
}
