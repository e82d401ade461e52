package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// EnvVar is an environment variable.
type EnvVar struct {
	// Name is the name of the variable.
	// +kubebuilder:validation:MinLength=1
	// +required
	Name string `json:"name"`

	// Value is its value, in which $(NAME) stands for an earlier variable.
	// +optional
	Value string `json:"value,omitempty"`

	// ValueFrom takes the value from a Secret or ConfigMap instead.
	// +optional
	ValueFrom *EnvVarSource `json:"valueFrom,omitempty"`
}

// EnvVarSource is where a variable's value is kept.
//
// +kubebuilder:validation:XValidation:rule="has(self.secretKeyRef) != has(self.configMapKeyRef)",message="set either secretKeyRef or configMapKeyRef, and not both"
type EnvVarSource struct {
	// SecretKeyRef is a key of a Secret.
	// +optional
	SecretKeyRef *KeyReference `json:"secretKeyRef,omitempty"`

	// ConfigMapKeyRef is a key of a ConfigMap.
	// +optional
	ConfigMapKeyRef *KeyReference `json:"configMapKeyRef,omitempty"`
}

// EnvFromSource is a set of variables.
//
// +kubebuilder:validation:XValidation:rule="has(self.secretRef) != has(self.configMapRef)",message="set either secretRef or configMapRef, and not both"
type EnvFromSource struct {
	// Prefix goes before each key to make the variable's name.
	// +optional
	Prefix string `json:"prefix,omitempty"`

	// SecretRef is a Secret.
	// +optional
	SecretRef *Reference `json:"secretRef,omitempty"`

	// ConfigMapRef is a ConfigMap.
	// +optional
	ConfigMapRef *Reference `json:"configMapRef,omitempty"`
}

// Reference names a Secret or ConfigMap in the DustMap's namespace.
type Reference struct {
	// Name is the name of the object.
	// +required
	Name string `json:"name"`

	// Optional lets the pods start without it.
	// +optional
	Optional bool `json:"optional,omitempty"`
}

// KeyReference names one value of a Secret or ConfigMap.
type KeyReference struct {
	Reference `json:",inline"`

	// Key is the key of the value.
	// +required
	Key string `json:"key"`
}

func (e *EnvVar) validate(path *field.Path) field.ErrorList {
	from := e.ValueFrom
	return slices.Concat(
		rule(path.Child("name"), e.Name != "", "name the variable"),
		rule(path.Child("valueFrom"), from == nil || (from.SecretKeyRef != nil) != (from.ConfigMapKeyRef != nil),
			"set either secretKeyRef or configMapKeyRef, and not both"),
	)
}
