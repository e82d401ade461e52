package variational

import (
	"encoding/gob"
	"errors"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

func init() { gob.RegisterName("svgp", &posterior{}) }

// storedPosterior is part of the model format: add fields, and never rename one.
type storedPosterior struct {
	Prior gp.StoredPrior
	Grid  stored.Grid
	// Axes is set for Kronecker whitening. Eigenvectors are stored because their signs are arbitrary;
	// a Cholesky factor is not, and is computed again.
	Axes      *[3]storedAxis
	Mean      []float64
	Precision []float64
}

type storedAxis struct{ Values, Vectors []float64 }

func (p *posterior) GobEncode() ([]byte, error) {
	form := storedPosterior{Prior: gp.StoredPrior(p.prior), Grid: stored.GridOf(p.grid), Mean: p.mean, Precision: p.precision.Pack()}
	if k := p.features.kronecker; k != nil {
		form.Axes = &[3]storedAxis{storedAxis(k.axes[0]), storedAxis(k.axes[1]), storedAxis(k.axes[2])}
	}
	return gp.Encode(form)
}

func (p *posterior) GobDecode(data []byte) (err error) {
	var form storedPosterior
	if err := gp.Decode(data, &form, &form.Prior); err != nil {
		return err
	}
	if !form.fitsGrid() {
		return errors.New("the posterior does not fit its grid")
	}
	*p = posterior{prior: gp.Prior(form.Prior), grid: form.Grid.Open(), mean: form.Mean}
	if p.precision, err = gp.UnpackFactor(len(p.mean), form.Precision); err != nil {
		return err
	}
	if a := form.Axes; a != nil {
		axes := [3]eigensystem{eigensystem(a[0]), eigensystem(a[1]), eigensystem(a[2])}
		p.features = newKroneckerFeatures(p.prior.Kernel(), p.grid, axes)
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
	return len(s.Mean) == s.Grid.Open().Len()
}

// storedProgress is part of the checkpoint format.
type storedProgress struct {
	Learner storedLearner
	Best    *posterior
	Trials  []gp.StoredTrial
}

type storedLearner struct {
	Kernel                  [2]float64
	Precision               storedMatrix
	Values, Lengths, Wander []float64
	Products                gp.StoredProducts
	Learned                 float64
	Adam                    storedAdam
}

type storedMatrix struct {
	Rows, Cols int
	Data       []float64
	Stride     int
}

type storedAdam struct {
	Steps         int
	Mean, Squares [2]float64
}

func (p *progress) stored() storedProgress {
	l := p.Learner
	return storedProgress{
		storedLearner{l.Kernel, storedMatrix(l.Precision), l.Values, l.Lengths, l.Wander, gp.StoredProducts(l.Products), l.Learned, storedAdam(l.Adam)},
		p.Best, gp.StoreTrials(p.Trials),
	}
}

func (s *storedProgress) open() progress {
	l := &s.Learner
	return progress{
		&learner{l.Kernel, blas64.General(l.Precision), l.Values, l.Lengths, gp.Products(l.Products), l.Wander, l.Learned, adam(l.Adam)},
		s.Best, gp.OpenTrials(s.Trials),
	}
}
