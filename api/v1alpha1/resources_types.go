package v1alpha1

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Resources are amounts by name, such as cpu: 500m and memory: 2Gi.
type Resources struct {
	// Requests is what a node must have free.
	// +kubebuilder:validation:XValidation:rule="!('memory' in self) || type(self['memory']) != string || !self['memory'].matches('^[0-9]{1,9}([.][0-9]+)?m$') || (oldSelf.hasValue() && 'memory' in oldSelf.value() && oldSelf.value()['memory'] == self['memory'])",optionalOldSelf=true,message="m means thousandths of a byte: give memory in Mi or Gi, such as 512Mi"
	// +optional
	Requests map[string]Quantity `json:"requests,omitempty"`

	// Limits is what a pod may use at most.
	// +kubebuilder:validation:XValidation:rule="!('memory' in self) || type(self['memory']) != string || !self['memory'].matches('^[0-9]{1,9}([.][0-9]+)?m$') || (oldSelf.hasValue() && 'memory' in oldSelf.value() && oldSelf.value()['memory'] == self['memory'])",optionalOldSelf=true,message="m means thousandths of a byte: give memory in Mi or Gi, such as 512Mi"
	// +optional
	Limits map[string]Quantity `json:"limits,omitempty"`
}

// Quantity is an amount as a Pod writes it: an integer, or a string such as 500m, "0.5" or 2Gi.
//
// +kubebuilder:validation:Type=""
// +kubebuilder:validation:XIntOrString
// +kubebuilder:validation:Pattern=`^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$`
type Quantity struct {
	// Text is the amount. It is in a struct because conversion from unstructured objects skips the
	// methods of a string type.
	Text string `json:"-"`
}

// MarshalJSON writes the amount as a string.
func (q Quantity) MarshalJSON() ([]byte, error) { return json.Marshal(q.Text) }

// UnmarshalJSON takes any value. The schema of Kubernetes' own type admits strings that the type
// cannot read, and one such DustMap would keep the operator from listing them all.
func (q *Quantity) UnmarshalJSON(text []byte) error {
	if json.Unmarshal(text, &q.Text) != nil {
		q.Text = string(text)
	}
	return nil
}

var (
	quantity = regexp.MustCompile(`^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$`)
	// Larger amounts in m are how Kubernetes itself writes one such as 1.2Gi.
	millibytes = regexp.MustCompile(`^[0-9]{1,9}([.][0-9]+)?m$`)
)

func quantities(path *field.Path, amounts map[string]Quantity) (errs field.ErrorList) {
	for _, name := range slices.Sorted(maps.Keys(amounts)) {
		errs = append(errs, rule(path.Child(name), quantity.MatchString(amounts[name].Text), "give an amount such as 2, 500m or 2Gi")...)
	}
	return errs
}

func (r *Resources) validate(path *field.Path) field.ErrorList {
	return slices.Concat(quantities(path.Child("requests"), r.Requests), quantities(path.Child("limits"), r.Limits))
}

func (r *Resources) validateNew(path *field.Path) field.ErrorList {
	const remedy = "m means thousandths of a byte: give memory in Mi or Gi, such as 512Mi"
	return slices.Concat(
		rule(path.Child("requests"), !millibytes.MatchString(r.Requests["memory"].Text), remedy),
		rule(path.Child("limits"), !millibytes.MatchString(r.Limits["memory"].Text), remedy),
	)
}
