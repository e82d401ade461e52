package v1alpha1

import (
	"cmp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Test holds stars out of the fit to score it.
//
// +kubebuilder:validation:XValidation:rule="!has(self.require) || !has(self.stars) || self.stars > 0 || !(has(self.require.maxRMSE) || has(self.require.maxChi2) || has(self.require.maxWorsening))",message="require needs test stars: raise stars, or remove require"
type Test struct {
	// Stars is how many stars to hold out, and never more than a fifth of them; 0 trains on all.
	// They are those with the lowest hash of their id, else of their position, so the choice does
	// not depend on the order of the catalog.
	// +kubebuilder:default=2000
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000000
	// +optional
	Stars *int32 `json:"stars,omitempty"`

	// Require holds the gates that a fit must pass. One that misses any is stored but not published,
	// and the earlier map stays.
	// +optional
	Require *Requirements `json:"require,omitempty"`
}

// Requirements are limits on a fit's stars and test scores, some of them against the published run.
type Requirements struct {
	// MaxRMSE is the highest root mean square error allowed, in mag.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a maxRMSE above 0 mag, or leave it out"
	// +optional
	MaxRMSE *float64 `json:"maxRMSE,omitempty"`

	// MaxChi2 is the highest mean squared z-score allowed. Honest error bars give about 1. A refit must
	// also meet it with the noise of the published run, so that a larger scatter cannot hide bad data.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a maxChi2 above 0, or leave it out"
	// +optional
	MaxChi2 *float64 `json:"maxChi2,omitempty"`

	// MaxWorsening is by what share the RMSE on the published run's test stars may exceed that run's
	// own: 0.1 allows a tenth.
	// +kubebuilder:validation:XValidation:rule="self >= 0.0",message="give a maxWorsening of 0 or more, such as 0.1"
	// +optional
	MaxWorsening *float64 `json:"maxWorsening,omitempty"`

	// MaxStarLoss is by what share the training stars may be fewer than the published run's: 0.2
	// allows a fifth.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	MaxStarLoss *float64 `json:"maxStarLoss,omitempty"`

	// MinStars is the least number of training stars.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000000000
	// +optional
	MinStars *int64 `json:"minStars,omitempty"`
}

func (t *Test) validate(path *field.Path) field.ErrorList {
	errs := within(path.Child("stars"), t.Stars, 0, 1_000_000)
	if t.Require == nil {
		return errs
	}
	return slices.Concat(errs,
		rule(path, t.Stars == nil || *t.Stars > 0 || cmp.Or(t.Require.MaxRMSE, t.Require.MaxChi2, t.Require.MaxWorsening) == nil,
			"require needs test stars: raise stars, or remove require"),
		positive(path.Child("require", "maxRMSE"), t.Require.MaxRMSE, "give a maxRMSE above 0 mag, or leave it out"),
		positive(path.Child("require", "maxChi2"), t.Require.MaxChi2, "give a maxChi2 above 0, or leave it out"),
		rule(path.Child("require", "maxWorsening"), t.Require.MaxWorsening == nil || *t.Require.MaxWorsening >= 0,
			"give a maxWorsening of 0 or more, such as 0.1"),
		within(path.Child("require", "maxStarLoss"), t.Require.MaxStarLoss, 0, 1),
		within(path.Child("require", "minStars"), t.Require.MinStars, 1, 1_000_000_000_000),
	)
}
