package gp

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
)

// Encode returns the gob encoding of the stored form of a [Field].
func Encode(stored any) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(stored)
	return buffer.Bytes(), err
}

// Decode is the inverse of [Encode]. It also checks the prior, which must be part of stored.
func Decode(data []byte, stored any, prior *Prior) error {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(stored); err != nil {
		return err
	}
	if kernel.Named(prior.Family) == nil {
		return fmt.Errorf("the kernel %q is unknown to this version of dustmap; upgrade it", prior.Family)
	}
	return nil
}
