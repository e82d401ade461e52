package dust

import (
	"cmp"
	"encoding/gob"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

// A stored field is its layout, its densities and its changes.

// Encode writes the field.
func (f *Field) Encode(encoder *gob.Encoder) error {
	return cmp.Or(encoder.Encode(f.Mesh.Stored()), stored.EncodeArray(encoder, f.densities), stored.EncodeArray(encoder, f.changes))
}

// Decode reads what [Field.Encode] wrote.
func Decode(decoder *gob.Decoder) (*Field, error) {
	mesh, err := sightline.DecodeMesh(decoder)
	if err != nil {
		return nil, err
	}
	f := newField(mesh)
	return f, cmp.Or(stored.DecodeArray(decoder, f.densities), stored.DecodeArray(decoder, f.changes))
}
