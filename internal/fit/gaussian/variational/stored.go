package variational

import (
	"encoding/gob"
	"errors"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

func init() { gob.RegisterName("svgp", &posterior{}) }

// storedPosterior is part of the model format: add fields, and never rename one.
type storedPosterior struct {
	Prior gp.Prior
	Grid  lattice.Grid
	// Axes is set for Kronecker whitening. Eigenvectors are stored because their signs are arbitrary;
	// a Cholesky factor is not, and is computed again.
	Axes      *[3]eigensystem
	Mean      []float64
	Precision []float64
}

func (p *posterior) GobEncode() ([]byte, error) {
	stored := storedPosterior{Prior: p.prior, Grid: p.grid, Mean: p.mean, Precision: p.precision.Pack()}
	if k := p.features.kronecker; k != nil {
		stored.Axes = &k.axes
	}
	return gp.Encode(stored)
}

func (p *posterior) GobDecode(data []byte) (err error) {
	var stored storedPosterior
	if err := gp.Decode(data, &stored, &stored.Prior); err != nil {
		return err
	}
	if !stored.fitsGrid() {
		return errors.New("the posterior does not fit its grid")
	}
	*p = posterior{prior: stored.Prior, grid: stored.Grid, mean: stored.Mean}
	if p.precision, err = gp.UnpackFactor(len(p.mean), stored.Precision); err != nil {
		return err
	}
	if stored.Axes != nil {
		p.features = newKroneckerFeatures(p.prior.Kernel(), p.grid, *stored.Axes)
		return nil
	}
	p.features, err = newCholeskyFeatures(p.prior.Kernel(), p.grid)
	return err
}

func (s *storedPosterior) fitsGrid() bool {
	for axis, n := range s.Grid.Shape {
		if s.Axes != nil && (len(s.Axes[axis].Values) != n || len(s.Axes[axis].Vectors) != n*n) {
			return false
		}
	}
	return len(s.Mean) == s.Grid.Len()
}
