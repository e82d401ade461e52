package iterative

import (
	"encoding/binary"
	"encoding/gob"
	"errors"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

func init() { gob.RegisterName("spectral", &field{}) }

// storedField is part of the model format: add fields, and never rename one. It holds no modes, so
// the solver may change without changing what a stored map predicts.
type storedField struct {
	Prior   gp.Prior
	Mesh    lattice.Mesh
	Samples int
	// Values are little-endian float32, which gob would widen.
	Values  [len(star.Quantities)][]byte
	Omitted rayTable
}

func (f *field) GobEncode() (_ []byte, err error) {
	stored := storedField{Prior: f.prior, Mesh: f.mesh, Samples: f.samples, Omitted: f.omitted}
	for q, values := range f.values {
		if stored.Values[q], err = binary.Append(nil, binary.LittleEndian, values); err != nil {
			return nil, err
		}
	}
	return gp.Encode(stored)
}

func (f *field) GobDecode(data []byte) error {
	var stored storedField
	if err := gp.Decode(data, &stored, &stored.Prior); err != nil {
		return err
	}
	if !stored.fitsMesh() {
		return errors.New("the samples do not fit their mesh")
	}
	*f = *newField(stored.Prior, stored.Mesh, stored.Samples, stored.Omitted)
	for q, values := range f.values {
		if _, err := binary.Decode(stored.Values[q], binary.LittleEndian, values); err != nil {
			return err
		}
	}
	return nil
}

func (s *storedField) fitsMesh() bool {
	const float32Size = 4
	size := float32Size * s.Mesh.Nodes().Len() * (1 + s.Samples)
	return s.Samples > 0 && len(s.Values[star.Ray]) == size && len(s.Values[star.Point]) == size &&
		len(s.Omitted.Values) == s.Omitted.Mesh.Nodes().Len()
}
