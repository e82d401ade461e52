package lognormal

import (
	"cmp"
	"encoding/gob"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/dust"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
)

// storedMap comes before the field. Add fields, and never rename one.
type storedMap struct {
	Grain, Level float64
	Grid         stored.Grid
	Band         string
	Support      *support.Stored
}

// Encode implements [fit.Map].
func (m *Map) Encode(w io.Writer) error {
	encoder := gob.NewEncoder(w)
	return cmp.Or(encoder.Encode(storedMap{m.grain, m.level, stored.GridOf(m.grid), m.band, m.support.Stored()}), m.field.Encode(encoder))
}

// Decode reads what [Map.Encode] wrote.
func Decode(r io.Reader) (fit.Map, error) {
	var s storedMap
	decoder := gob.NewDecoder(r)
	if err := decoder.Decode(&s); err != nil {
		return nil, err
	}
	if s.Support == nil {
		return nil, errors.New("the model does not say where its stars are")
	}
	field, err := dust.Decode(decoder)
	if err != nil {
		return nil, err
	}
	return &Map{field, s.Grain, s.Level, s.Grid.Open(), s.Band, s.Support.Open()}, nil
}
