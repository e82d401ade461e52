package exact

import (
	"encoding/gob"
	"errors"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

func init() { gob.RegisterName("exact", &posterior{}) }

// storedPosterior is part of the model format: add fields, and never rename one.
type storedPosterior struct {
	Prior   gp.Prior
	Box     lattice.Box
	Sites   sites
	Weights []float64
	Factor  []float64
}

func (p *posterior) GobEncode() ([]byte, error) {
	return gp.Encode(storedPosterior{p.prior, p.box, p.sites, p.weights, p.factor.Pack()})
}

func (p *posterior) GobDecode(data []byte) (err error) {
	var stored storedPosterior
	if err := gp.Decode(data, &stored, &stored.Prior); err != nil {
		return err
	}
	n := len(stored.Weights)
	if len(stored.Sites.At) != n || len(stored.Sites.Scales) != n || uint(stored.Sites.Rays) > uint(n) {
		return errors.New("the posterior does not fit its stars")
	}
	*p = posterior{prior: stored.Prior, box: stored.Box, sites: stored.Sites, weights: stored.Weights}
	p.factor, err = gp.UnpackFactor(n, stored.Factor)
	return err
}
