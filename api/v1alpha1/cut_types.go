package v1alpha1

import (
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Cut keeps the rows whose value in a column meets every condition that is given. A row without a
// value fails any bound.
//
// +kubebuilder:validation:XValidation:rule="has(self.min) || has(self.max) || has(self.above) || has(self.below) || has(self.equals) || has(self.notEquals)",message="give min, max or both; or above, below, equals or notEquals"
// +kubebuilder:validation:XValidation:rule="!has(self.min) || !has(self.max) || self.min <= self.max",message="give a min that is not above max"
// +kubebuilder:validation:XValidation:rule="!has(self.above) || !has(self.below) || self.above < self.below",message="give an above that is less than below"
type Cut struct {
	// Column is any column. For a bound, true counts as 1 and false as 0.
	// +required
	Column ColumnName `json:"column"`

	// Min is the lowest value kept, in the column's own unit.
	// +optional
	Min *float64 `json:"min,omitempty"`

	// Max is the highest value kept, in the column's own unit.
	// +optional
	Max *float64 `json:"max,omitempty"`

	// Above keeps the values that are greater than it.
	// +optional
	Above *float64 `json:"above,omitempty"`

	// Below keeps the values that are less than it.
	// +optional
	Below *float64 `json:"below,omitempty"`

	// Equals keeps the cells that hold one of these texts, or the same number. "" is an empty cell.
	// +optional
	Equals *Texts `json:"equals,omitempty"`

	// NotEquals keeps the cells that hold none of these.
	// +optional
	NotEquals *Texts `json:"notEquals,omitempty"`
}

// Texts are what a cell is compared with.
//
// +kubebuilder:validation:MinItems=1
// +listType=atomic
type Texts []string

const maxCuts = 64

// HasBounds tells whether the cut reads its column as numbers.
func (c *Cut) HasBounds() bool {
	return c.Min != nil || c.Max != nil || c.Above != nil || c.Below != nil
}

func (c *Cut) validate(path *field.Path) field.ErrorList {
	return slices.Concat(
		rule(path.Child("column"), c.Column != "", "name the column to cut on"),
		noLongerThan(path.Child("column"), string(c.Column), maxColumnNameLength),
		rule(path, c.HasBounds() || c.Equals != nil || c.NotEquals != nil, "give min, max or both; or above, below, equals or notEquals"),
		rule(path, c.Min == nil || c.Max == nil || *c.Min <= *c.Max, "give a min that is not above max"),
		rule(path, c.Above == nil || c.Below == nil || *c.Above < *c.Below, "give an above that is less than below"),
		rule(path.Child("equals"), c.Equals == nil || len(*c.Equals) > 0, "give at least one text"),
		rule(path.Child("notEquals"), c.NotEquals == nil || len(*c.NotEquals) > 0, "give at least one text"),
	)
}
