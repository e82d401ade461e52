package trainer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/models"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// chooseModel fills in the model, if the caller left that to the trainer.
func (f *fitter) chooseModel(ctx context.Context, published *store.Record) error {
	if !f.opts.ChooseModel || f.spec.Model != "" {
		return nil
	}
	model, because := models.Best(f.source.Describe())
	if model == v1alpha1.ModelLogNormal {
		begun, err := f.begunAsGaussian(ctx)
		switch {
		case err != nil:
			return err
		case published != nil && published.Model != model, published == nil && begun:
			model, because = v1alpha1.ModelGaussian, "the location holds a Gaussian map or the start of one"
		}
	}
	if because != "" {
		f.log.Info(fmt.Sprintf("using model %s, because %s", model, because))
	} else {
		f.log.Info(fmt.Sprintf("using model %s", model))
	}
	f.spec.Model = model
	f.identifyInputs()
	return f.checkSpec()
}

// begunAsGaussian reports whether a run of the inputs as they are, without a model, is stored.
func (f *fitter) begunAsGaussian(ctx context.Context) (bool, error) {
	runs, err := f.location.Runs(ctx)
	return slices.ContainsFunc(runs, func(e store.Entry) bool { return strings.HasPrefix(e.Name, f.baseRunName()) }), err
}
