package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Grid is the box that the map covers and how finely. The box must contain the Sun.
// Stars outside it are skipped.
//
// +kubebuilder:validation:XValidation:rule="!has(self.min) || !has(self.max) || size(self.min) == size(self.max)",message="give min and max the same number of values: three, or two for a 2-D map"
// +kubebuilder:validation:XValidation:rule="!has(self.points) || ((!has(self.min) || size(self.min) == size(self.points)) && (!has(self.max) || size(self.max) == size(self.points)))",message="give points as many values as min and max: three, or two for a 2-D map"
// +kubebuilder:validation:XValidation:rule="!has(self.min) || !has(self.max) || [0, 1, 2].all(i, i >= size(self.min) || i >= size(self.max) || self.min[i] < self.max[i])",message="make max larger than min along every axis"
type Grid struct {
	// Min is the box's lowest corner [x, y, z], in pc.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:XValidation:rule="self.all(v, v <= 0.0)",message="the box must contain the Sun: make every value of min 0 or less"
	// +listType=atomic
	// +optional
	Min []float64 `json:"min,omitempty"`

	// Max is the box's highest corner [x, y, z], in pc.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:XValidation:rule="self.all(v, v >= 0.0)",message="the box must contain the Sun: make every value of max 0 or more"
	// +listType=atomic
	// +optional
	Max []float64 `json:"max,omitempty"`

	// Points is the Gaussian model's number of inducing points along each axis, both ends included. The map resolves
	// nothing much smaller than their spacing.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:XValidation:rule="self.all(n, n >= 2 && n <= 4096)",message="give every axis from 2 to 4096 points"
	// +listType=atomic
	// +optional
	Points []int32 `json:"points,omitempty"`

	// Resolution is the LogNormal model's angle between sight lines, in degrees. The mesh may be a little
	// finer. Left out, it is chosen from the stars.
	// +kubebuilder:validation:XValidation:rule="self > 0.0 && self <= 90.0",message="give a resolution above 0 and at most 90 degrees, or leave it out"
	// +optional
	Resolution *float64 `json:"resolution,omitempty"`
}

func (g *Grid) validate(path *field.Path) field.ErrorList {
	agree := func(a, b int) bool { return a == 0 || b == 0 || a == b }
	ordered := true
	for i := range min(len(g.Min), len(g.Max)) {
		ordered = ordered && g.Min[i] < g.Max[i]
	}
	return slices.Concat(
		onePerAxis(path.Child("min"), g.Min),
		onePerAxis(path.Child("max"), g.Max),
		onePerAxis(path.Child("points"), g.Points),
		rule(path.Child("min"), all(g.Min, func(v float64) bool { return v <= 0 }),
			"the box must contain the Sun: make every value of min 0 or less"),
		rule(path.Child("max"), all(g.Max, func(v float64) bool { return v >= 0 }),
			"the box must contain the Sun: make every value of max 0 or more"),
		rule(path.Child("points"), all(g.Points, func(n int32) bool { return n >= 2 && n <= 4096 }),
			"give every axis from 2 to 4096 points"),
		rule(path, agree(len(g.Min), len(g.Max)),
			"give min and max the same number of values: three, or two for a 2-D map"),
		rule(path, agree(len(g.Min), len(g.Points)) && agree(len(g.Max), len(g.Points)),
			"give points as many values as min and max: three, or two for a 2-D map"),
		rule(path.Child("resolution"), g.Resolution == nil || (*g.Resolution > 0 && *g.Resolution <= 90),
			"give a resolution above 0 and at most 90 degrees, or leave it out"),
		rule(path, ordered, "make max larger than min along every axis"),
	)
}

func onePerAxis[T any](path *field.Path, values []T) field.ErrorList {
	return rule(path, values == nil || len(values) == 2 || len(values) == 3, "give three values, or two for a 2-D map")
}
