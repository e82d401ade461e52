// Package models is the one list of the models of dust.
package models

import (
	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal"
)

// New returns the model that the task's spec names.
func New(task *fit.Task) fit.Model {
	if task.Spec.Model == v1alpha1.ModelLogNormal {
		return lognormal.New(task)
	}
	return gaussian.New(task)
}

// Best returns the best model for a catalog. If that is not LogNormal, it also says why.
func Best(catalog star.Description) (_ v1alpha1.Model, because string) {
	if because = lognormal.Unsuited(catalog); because != "" {
		return v1alpha1.ModelGaussian, because
	}
	return v1alpha1.ModelLogNormal, ""
}
