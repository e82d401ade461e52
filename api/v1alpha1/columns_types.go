package v1alpha1

import (
	"maps"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

const maxColumnNameLength = 256

// ColumnName is the name of a column of the catalog. NAME[3] is an element of a column of vectors,
// counted from 0. In YAML, put quotes around "y" and "n".
//
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=256
type ColumnName string

// Columns says which column of the catalog fills each role. A role that is left out is found by its
// usual names.
//
// +kubebuilder:validation:XValidation:rule="has(self.l) == has(self.b)",message="name both l and b, or neither"
// +kubebuilder:validation:XValidation:rule="has(self.ra) == has(self.dec)",message="name both ra and dec, or neither"
// +kubebuilder:validation:XValidation:rule="[has(self.l), has(self.ra), has(self.cartesian)].filter(x, x).size() <= 1",message="name one kind of position: l and b, ra and dec, or cartesian"
// +kubebuilder:validation:XValidation:rule="[has(self.distance), has(self.parallax), has(self.distanceModulus), has(self.cartesian)].filter(x, x).size() <= 1",message="name one source of distances: distance, parallax, distanceModulus or cartesian"
// +kubebuilder:validation:XValidation:rule="has(self.distanceLower) == has(self.distanceUpper)",message="name both distanceLower and distanceUpper, or neither"
// +kubebuilder:validation:XValidation:rule="[has(self.distanceError), has(self.distanceLower), has(self.parallaxError), has(self.distanceModulusError)].filter(x, x).size() <= 1",message="name one error of distances: distanceError, distanceLower and distanceUpper, parallaxError or distanceModulusError"
// +kubebuilder:validation:XValidation:rule="has(self.extinctionLower) == has(self.extinctionUpper)",message="name both extinctionLower and extinctionUpper, or neither"
// +kubebuilder:validation:XValidation:rule="!(has(self.extinctionError) && has(self.extinctionLower))",message="name either extinctionError, or extinctionLower and extinctionUpper"
// +kubebuilder:validation:XValidation:rule="has(self.reddeningLower) == has(self.reddeningUpper)",message="name both reddeningLower and reddeningUpper, or neither"
// +kubebuilder:validation:XValidation:rule="!(has(self.reddeningError) && has(self.reddeningLower))",message="name either reddeningError, or reddeningLower and reddeningUpper"
// +kubebuilder:validation:XValidation:rule="!((has(self.extinction) || has(self.extinctionError) || has(self.extinctionLower)) && (has(self.reddening) || has(self.reddeningError) || has(self.reddeningLower)))",message="name either an extinction or a reddening, with its own errors"
// +kubebuilder:validation:XValidation:rule="has(self.density) || !has(self.densityError)",message="name density as well as densityError"
type Columns struct {
	// ID identifies a star. It decides which stars are held out, and reveals repeated rows.
	// +optional
	ID ColumnName `json:"id,omitempty"`

	// L is the Galactic longitude, in degrees.
	// +optional
	L ColumnName `json:"l,omitempty"`
	// B is the Galactic latitude, in degrees.
	// +optional
	B ColumnName `json:"b,omitempty"`
	// RA is the right ascension, in degrees or as hours, minutes and seconds.
	// +optional
	RA ColumnName `json:"ra,omitempty"`
	// Dec is the declination, in degrees or as degrees, minutes and seconds.
	// +optional
	Dec ColumnName `json:"dec,omitempty"`
	// Cartesian is the heliocentric Galactic x, y and z, in distanceUnit. Two names make a
	// two-dimensional map.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=3
	// +listType=atomic
	// +optional
	Cartesian []ColumnName `json:"cartesian,omitempty"`

	// Distance is the distance from the Sun, in distanceUnit. Unless it is named, a row that lacks it
	// falls back on its parallax.
	// +optional
	Distance ColumnName `json:"distance,omitempty"`
	// DistanceError is the standard error of the distance.
	// +optional
	DistanceError ColumnName `json:"distanceError,omitempty"`
	// DistanceLower is the 16th percentile of the distance, or its error downwards.
	// +optional
	DistanceLower ColumnName `json:"distanceLower,omitempty"`
	// DistanceUpper is the 84th percentile of the distance, or its error upwards.
	// +optional
	DistanceUpper ColumnName `json:"distanceUpper,omitempty"`
	// Parallax is in mas. One that is not positive gives no distance.
	// +optional
	Parallax ColumnName `json:"parallax,omitempty"`
	// ParallaxError is the standard error of the parallax.
	// +optional
	ParallaxError ColumnName `json:"parallaxError,omitempty"`
	// DistanceModulus is 5 log10(distance / 10 pc), free of extinction.
	// +optional
	DistanceModulus ColumnName `json:"distanceModulus,omitempty"`
	// DistanceModulusError is the standard error of the distance modulus.
	// +optional
	DistanceModulusError ColumnName `json:"distanceModulusError,omitempty"`

	// Extinction is the measured extinction between the Sun and the star, in mag.
	// +optional
	Extinction ColumnName `json:"extinction,omitempty"`
	// ExtinctionError is the standard error of the extinction.
	// +optional
	ExtinctionError ColumnName `json:"extinctionError,omitempty"`
	// ExtinctionLower is the 16th percentile of the extinction, or its error downwards.
	// +optional
	ExtinctionLower ColumnName `json:"extinctionLower,omitempty"`
	// ExtinctionUpper is the 84th percentile of the extinction, or its error upwards.
	// +optional
	ExtinctionUpper ColumnName `json:"extinctionUpper,omitempty"`

	// Reddening is a colour excess such as E(B-V), in mag, in place of an extinction. It is multiplied
	// by reddeningFactor.
	// +optional
	Reddening ColumnName `json:"reddening,omitempty"`
	// ReddeningError is the standard error of the reddening.
	// +optional
	ReddeningError ColumnName `json:"reddeningError,omitempty"`
	// ReddeningLower is the 16th percentile of the reddening, or its error downwards.
	// +optional
	ReddeningLower ColumnName `json:"reddeningLower,omitempty"`
	// ReddeningUpper is the 84th percentile of the reddening, or its error upwards.
	// +optional
	ReddeningUpper ColumnName `json:"reddeningUpper,omitempty"`

	// Density is a measurement of the density at the star, in mag per distanceUnit. It is used only
	// when named, alone or beside extinctions.
	// +optional
	Density ColumnName `json:"density,omitempty"`
	// DensityError is the standard error of the density.
	// +optional
	DensityError ColumnName `json:"densityError,omitempty"`

	// TrueExtinction is the extinction without noise, in mag. It is used only for scores.
	// +optional
	TrueExtinction ColumnName `json:"trueExtinction,omitempty"`
	// TrueDensity is the density without noise, in mag per distanceUnit. It is used only for scores.
	// +optional
	TrueDensity ColumnName `json:"trueDensity,omitempty"`
}

// ByRole returns the columns that are named, by the names of their roles in a manifest. Those of
// cartesian are x, y and z.
func (c *Columns) ByRole() map[string]ColumnName {
	named := map[string]ColumnName{
		"id": c.ID, "l": c.L, "b": c.B, "ra": c.RA, "dec": c.Dec,
		"distance": c.Distance, "distanceError": c.DistanceError,
		"distanceLower": c.DistanceLower, "distanceUpper": c.DistanceUpper,
		"parallax": c.Parallax, "parallaxError": c.ParallaxError,
		"distanceModulus": c.DistanceModulus, "distanceModulusError": c.DistanceModulusError,
		"extinction": c.Extinction, "extinctionError": c.ExtinctionError,
		"extinctionLower": c.ExtinctionLower, "extinctionUpper": c.ExtinctionUpper,
		"reddening": c.Reddening, "reddeningError": c.ReddeningError,
		"reddeningLower": c.ReddeningLower, "reddeningUpper": c.ReddeningUpper,
		"density": c.Density, "densityError": c.DensityError,
		"trueExtinction": c.TrueExtinction, "trueDensity": c.TrueDensity,
	}
	for i, name := range c.Cartesian[:min(len(c.Cartesian), 3)] {
		named["xyz"[i:i+1]] = name
	}
	maps.DeleteFunc(named, func(_ string, name ColumnName) bool { return name == "" })
	return named
}

func (c *Columns) validate(path *field.Path) field.ErrorList {
	named := c.ByRole()
	count := func(roles ...string) int {
		return len(slices.DeleteFunc(roles, func(role string) bool { return named[role] == "" }))
	}
	errs := slices.Concat(
		rule(path, count("l", "b") != 1, "name both l and b, or neither"),
		rule(path, count("ra", "dec") != 1, "name both ra and dec, or neither"),
		rule(path, count("l", "ra", "x") <= 1, "name one kind of position: l and b, ra and dec, or cartesian"),
		rule(path, count("distance", "parallax", "distanceModulus", "x") <= 1,
			"name one source of distances: distance, parallax, distanceModulus or cartesian"),
		rule(path, count("distanceLower", "distanceUpper") != 1, "name both distanceLower and distanceUpper, or neither"),
		rule(path, count("distanceError", "distanceLower", "parallaxError", "distanceModulusError") <= 1,
			"name one error of distances: distanceError, distanceLower and distanceUpper, parallaxError or distanceModulusError"),
		rule(path, count("extinctionLower", "extinctionUpper") != 1, "name both extinctionLower and extinctionUpper, or neither"),
		rule(path, count("extinctionError", "extinctionLower") <= 1, "name either extinctionError, or extinctionLower and extinctionUpper"),
		rule(path, count("reddeningLower", "reddeningUpper") != 1, "name both reddeningLower and reddeningUpper, or neither"),
		rule(path, count("reddeningError", "reddeningLower") <= 1, "name either reddeningError, or reddeningLower and reddeningUpper"),
		rule(path, count("extinction", "extinctionError", "extinctionLower") == 0 || count("reddening", "reddeningError", "reddeningLower") == 0,
			"name either an extinction or a reddening, with its own errors"),
		rule(path, c.Density != "" || c.DensityError == "", "name density as well as densityError"),
		rule(path.Child("cartesian"), c.Cartesian == nil || (count("x", "y") == 2 && count("x", "y", "z") == len(c.Cartesian)),
			"name three columns, or two for a two-dimensional map"),
	)
	for _, role := range slices.Sorted(maps.Keys(named)) {
		errs = append(errs, noLongerThan(path.Child(role), string(named[role]), maxColumnNameLength)...)
	}
	return errs
}
