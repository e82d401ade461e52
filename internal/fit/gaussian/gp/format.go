package gp

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

// StoredPrior is a [Prior] in a model or a checkpoint. Add fields, and never rename one.
type StoredPrior struct {
	Family      string
	LengthScale float64
	Stretch     star.Vec
	Variance    float64
	Mean        float64
}

// StoredTrial is a [Trial] in a checkpoint.
type StoredTrial struct {
	LengthScale, Variance, Mean, ELBO float64
	Rough                             bool
}

// StoredProducts are [Products] in a summary or a checkpoint.
type StoredProducts struct{ YY, YD, DD float64 }

// StoreTrials returns a stored copy of trials.
func StoreTrials(trials []Trial) []StoredTrial {
	return stored.Each(trials, func(t Trial) StoredTrial { return StoredTrial(t) })
}

// OpenTrials is the inverse of [StoreTrials].
func OpenTrials(trials []StoredTrial) []Trial {
	return stored.Each(trials, func(t StoredTrial) Trial { return Trial(t) })
}

// Encode returns the gob encoding of the stored form of a [Field].
func Encode(form any) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(form)
	return buffer.Bytes(), err
}

// Decode is the inverse of [Encode]. It also checks the prior, which must be part of form.
func Decode(data []byte, form any, prior *StoredPrior) error {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(form); err != nil {
		return err
	}
	if kernel.Named(prior.Family) == nil {
		return fmt.Errorf("the kernel %q is unknown to this version of dustmap; upgrade it", prior.Family)
	}
	return nil
}
