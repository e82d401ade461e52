package exact

import (
	"encoding/gob"
	"errors"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

func init() { gob.RegisterName("exact", &posterior{}) }

// storedPosterior is part of the model format: add fields, and never rename one.
type storedPosterior struct {
	Prior   gp.StoredPrior
	Box     stored.Box
	Sites   storedSites
	Weights []float64
	Factor  []float64
}

type storedSites struct {
	At     []star.Vec
	Rays   int
	Scales []float64
}

func (p *posterior) GobEncode() ([]byte, error) {
	return gp.Encode(storedPosterior{gp.StoredPrior(p.prior), stored.Box(p.box), storedSites(p.sites), p.weights, p.factor.Pack()})
}

func (p *posterior) GobDecode(data []byte) (err error) {
	var form storedPosterior
	if err := gp.Decode(data, &form, &form.Prior); err != nil {
		return err
	}
	n := len(form.Weights)
	if len(form.Sites.At) != n || len(form.Sites.Scales) != n || uint(form.Sites.Rays) > uint(n) {
		return errors.New("the posterior does not fit its stars")
	}
	*p = posterior{prior: gp.Prior(form.Prior), box: lattice.Box(form.Box), sites: sites(form.Sites), weights: form.Weights}
	p.factor, err = gp.UnpackFactor(n, form.Factor)
	return err
}
