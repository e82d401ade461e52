package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Field is a known dust field.
//
// +kubebuilder:validation:Enum=Paper2D;Clouds;Galaxy
type Field string

// The fields that can be simulated.
const (
	FieldPaper2D Field = "Paper2D"
	FieldClouds  Field = "Clouds"
	FieldGalaxy  Field = "Galaxy"
)

// Simulation is a catalog drawn from a known field.
//
// +kubebuilder:validation:XValidation:rule="!has(self.fieldSeed) || self.fieldSeed == 0 || self.field == 'Galaxy'",message="only the field Galaxy takes a fieldSeed: remove it"
type Simulation struct {
	// Field is Galaxy, turbulent dust in a disc of 800 x 800 x 400 pc; Clouds, 300 round clouds in a
	// box of 500 x 500 x 100 pc; or Paper2D, the two-dimensional test of Miller et al. on [-2, 2] squared.
	// +required
	Field Field `json:"field"`

	// Stars is how many stars to draw in the field's box. Those of Galaxy thin out with height and distance.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100000000000
	// +required
	Stars int64 `json:"stars"`

	// Noise is the standard deviation of each extinction, in mag. The default is 2 for Paper2D and
	// 0.005 for Clouds. For Galaxy it is the median of errors that differ, 0.06 by default.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a noise above 0 mag, or leave it out"
	// +optional
	Noise *float64 `json:"noise,omitempty"`

	// Seed picks the stars and their noise. The field is the same for every seed.
	// +optional
	Seed int64 `json:"seed,omitempty"`

	// FieldSeed picks the clouds of Galaxy.
	// +optional
	FieldSeed int64 `json:"fieldSeed,omitempty"`
}

func (s *Simulation) validate(path *field.Path) field.ErrorList {
	if s == nil {
		return nil
	}
	return slices.Concat(
		oneOf(path.Child("field"), s.Field, FieldPaper2D, FieldClouds, FieldGalaxy),
		rule(path, s.FieldSeed == 0 || s.Field == FieldGalaxy, "only the field Galaxy takes a fieldSeed: remove it"),
		within(path.Child("stars"), &s.Stars, 1, 100_000_000_000),
		positive(path.Child("noise"), s.Noise, "give a noise above 0 mag, or leave it out"),
	)
}
