package gaussian

import (
	"encoding/gob"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
)

// storedMap is the model format: add fields, and never rename one.
type storedMap struct {
	Field   gp.Field
	Grid    stored.Grid
	Band    string
	Support *support.Stored
}

// Encode implements [fit.Map].
func (m *Map) Encode(w io.Writer) error {
	return gob.NewEncoder(w).Encode(storedMap{m.Field, stored.GridOf(m.grid), m.band, m.support.Stored()})
}

// Decode reads what [Map.Encode] wrote.
func Decode(r io.Reader) (fit.Map, error) {
	var s storedMap
	if err := gob.NewDecoder(r).Decode(&s); err != nil {
		return nil, err
	}
	if s.Field == nil {
		return nil, errors.New("the model holds no field")
	}
	return &Map{Field: s.Field, grid: s.Grid.Open(), band: s.Band, support: s.Support.Open()}, nil
}
