package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// KernelType is a family of covariance functions.
type KernelType string

// The kernel families.
const (
	KernelSquaredExponential KernelType = "SquaredExponential"
	KernelMatern12           KernelType = "Matern12"
	KernelMatern32           KernelType = "Matern32"
	KernelMatern52           KernelType = "Matern52"
	KernelGneiting           KernelType = "Gneiting"
	KernelAuto               KernelType = "Auto"
	// KernelCascade is the prior of LogNormal, in a result. A spec cannot name it.
	KernelCascade KernelType = "Cascade"
)

// MeanType is the form of the prior mean density.
//
// +kubebuilder:validation:Enum=Constant;Zero
type MeanType string

// The forms of the prior mean.
const (
	MeanConstant MeanType = "Constant"
	MeanZero     MeanType = "Zero"
)

// Kernel is the Gaussian model's prior on the dust density.
//
// +kubebuilder:validation:XValidation:rule="!has(self.learn) || self.learn || (has(self.lengthScale) && has(self.variance))",message="with learn: false, set both lengthScale and variance"
type Kernel struct {
	// Type is the family of covariance functions: from smooth to rough, SquaredExponential,
	// Matern52, Matern32, Matern12, and Gneiting, which is zero beyond its length scale. Auto fits
	// all five and keeps the highest ELBO.
	// +kubebuilder:validation:Enum=SquaredExponential;Matern12;Matern32;Matern52;Gneiting;Auto
	// +kubebuilder:default=SquaredExponential
	// +optional
	Type KernelType `json:"type,omitempty"`

	// LengthScale is the distance over which the density stays correlated, in pc. When the kernel
	// is learned it is only one more value to try.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a lengthScale above 0 pc, or leave it out"
	// +optional
	LengthScale *float64 `json:"lengthScale,omitempty"`

	// Variance is the prior variance of the density, in (mag/pc)^2. When the kernel is learned it
	// is at most a starting point.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a variance above 0, or leave it out"
	// +optional
	Variance *float64 `json:"variance,omitempty"`

	// Stretch is the length scale along each axis, as a multiple of lengthScale: [1, 1, 0.5] expects
	// clouds half as thick in z. It is used as given.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:XValidation:rule="self.all(v, v > 0.0)",message="make every value of stretch larger than 0"
	// +listType=atomic
	// +optional
	Stretch []float64 `json:"stretch,omitempty"`

	// Learn fits the length scale and the variance to the stars. With false they are used as given.
	// +kubebuilder:default=true
	// +optional
	Learn *bool `json:"learn,omitempty"`

	// Mean is the density expected where no star tells otherwise: Constant, which is always
	// learned, or Zero.
	// +kubebuilder:default=Constant
	// +optional
	Mean MeanType `json:"mean,omitempty"`
}

func (k *Kernel) validate(path *field.Path) field.ErrorList {
	return slices.Concat(
		oneOf(path.Child("type"), k.Type, KernelSquaredExponential, KernelMatern12, KernelMatern32, KernelMatern52, KernelGneiting, KernelAuto),
		positive(path.Child("lengthScale"), k.LengthScale, "give a lengthScale above 0 pc, or leave it out"),
		positive(path.Child("variance"), k.Variance, "give a variance above 0, or leave it out"),
		onePerAxis(path.Child("stretch"), k.Stretch),
		rule(path.Child("stretch"), all(k.Stretch, func(v float64) bool { return v > 0 }), "make every value of stretch larger than 0"),
		oneOf(path.Child("mean"), k.Mean, MeanConstant, MeanZero),
		rule(path, k.Learn == nil || *k.Learn || (k.LengthScale != nil && k.Variance != nil),
			"with learn: false, set both lengthScale and variance"),
	)
}
