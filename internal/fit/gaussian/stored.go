package gaussian

import (
	"encoding/gob"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	_ "github.com/dustmap-operator/dustmap/internal/fit/gaussian/exact" // registers its kind of field
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	_ "github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"   // registers its kind of field
	_ "github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational" // registers its kind of field
)

// FormatVersion is the version of what [Map.Encode] writes.
const FormatVersion = 1

// storedMap is the model format: add fields, and never rename one.
type storedMap struct {
	Field gp.Field
	Grid  lattice.Grid
	Band  string
}

// Encode writes the map.
func (m *Map) Encode(w io.Writer) error {
	return gob.NewEncoder(w).Encode(storedMap{m.Field, m.Grid, m.Band})
}

// Decode reads what [Map.Encode] wrote.
func Decode(r io.Reader) (*Map, error) {
	var stored storedMap
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	if stored.Field == nil {
		return nil, errors.New("the model holds no field")
	}
	return &Map{Field: stored.Field, Grid: stored.Grid, Band: stored.Band}, nil
}
