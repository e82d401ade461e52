package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Serve runs dustmap serve for the published map.
type Serve struct {
	// Replicas is the number of servers.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	// +optional
	Replicas *int32 `json:"replicas,omitempty"`

	// Resources are those of each server, in place of pods.resources. One that is given no memory asks
	// for 512Mi, and one that is given no CPU for 100m.
	// +optional
	Resources Resources `json:"resources,omitzero"`
}

func (s *Serve) validate(path *field.Path) field.ErrorList {
	if s == nil {
		return nil
	}
	return slices.Concat(
		within(path.Child("replicas"), s.Replicas, 1, 100),
		s.Resources.validate(path.Child("resources")),
	)
}

func (s *Serve) validateNew(path *field.Path) field.ErrorList {
	if s == nil {
		return nil
	}
	return s.Resources.validateNew(path.Child("resources"))
}
