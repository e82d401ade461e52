package models

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal"
)

// FormatVersion is the newest version of a stored map. Version 1 is a Gaussian map, and version 2 is a
// line with the name of a model, and then its map.
const FormatVersion = 2

// Encoder returns the oldest version that can hold a map, so that the most releases can open it, and
// the function that writes it.
func Encoder(m fit.Map) (version int, encode func(io.Writer) error) {
	if _, ok := m.(*lognormal.Map); !ok {
		return 1, m.Encode
	}
	return FormatVersion, func(w io.Writer) error {
		if _, err := fmt.Fprintln(w, v1alpha1.ModelLogNormal); err != nil {
			return err
		}
		return m.Encode(w)
	}
}

// Decode reads what an [Encoder] of that version wrote.
func Decode(r io.Reader, version int) (fit.Map, error) {
	if version == 1 {
		return gaussian.Decode(r)
	}
	buffered := bufio.NewReader(r)
	name, err := buffered.ReadSlice('\n')
	if err != nil {
		return nil, err
	}
	if model := v1alpha1.Model(bytes.TrimSpace(name)); model != v1alpha1.ModelLogNormal {
		return nil, fmt.Errorf("the model %q is unknown to this version of dustmap; upgrade it", model)
	}
	return lognormal.Decode(buffered)
}
