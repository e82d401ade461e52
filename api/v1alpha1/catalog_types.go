package v1alpha1

import (
	"cmp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Catalog names the stars: a table to read, or a simulation.
//
// +kubebuilder:validation:XValidation:rule="has(self.url) != has(self.simulated)",message="set either url (a table of stars) or simulated, and not both"
type Catalog struct {
	// URL is the table of stars: a path, or a file, s3, gs, azblob, http or https URL. Except over
	// HTTP, it may be a pattern for many files, such as s3://surveys/gaia/part-*.parquet.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=2048
	// +kubebuilder:validation:XValidation:rule="oldSelf == optional.of(self) || !self.matches('^[A-Za-z][A-Za-z0-9+.-]*://') || self.matches('^(?i)(file|s3|gs|azblob|https?):')",optionalOldSelf=true,message="give a path, or a file, s3, gs, azblob, http or https URL"
	// +optional
	URL string `json:"url,omitempty"`

	// Simulated draws stars from a known field, in place of url. The result then also holds scores
	// against the truth.
	// +optional
	Simulated *Simulation `json:"simulated,omitempty"`

	// Format is the table's format. The default, Auto, tells it by the content. Compression with
	// gzip or zstd is always detected.
	// +optional
	Format Format `json:"format,omitempty"`

	// Columns says which column fills each role. A role that is left out is found by its usual names.
	// +optional
	Columns Columns `json:"columns,omitzero"`

	// DistanceUnit is the unit of distance and cartesian columns; densities are in mag per this
	// unit. When it is left out, the table must settle it: by its units, or by a parallax or a
	// distance modulus beside the distance.
	// +optional
	DistanceUnit DistanceUnit `json:"distanceUnit,omitempty"`

	// Cuts keep only the rows that pass them all. A row with no value in a cut's column is left out.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	Cuts []Cut `json:"cuts,omitempty"`

	// Band names the photometric band of the extinctions, such as V or G. It is a label, carried
	// into every output.
	// +kubebuilder:validation:MaxLength=32
	// +optional
	Band string `json:"band,omitempty"`
}

// Format is a format of tables.
//
// +kubebuilder:validation:Enum=Auto;CSV;TSV;Whitespace;ECSV;IPAC;MRT;FITS;VOTable;Parquet
type Format string

// FormatAuto has the format told by the content.
const FormatAuto Format = "Auto"

var formats = []Format{FormatAuto, "CSV", "TSV", "Whitespace", "ECSV", "IPAC", "MRT", "FITS", "VOTable", "Parquet"}

// DistanceUnit is a unit of length.
//
// +kubebuilder:validation:Enum=pc;kpc
type DistanceUnit string

// The units of distance.
const (
	Parsec     DistanceUnit = "pc"
	Kiloparsec DistanceUnit = "kpc"
)

// Cut keeps the rows whose value in a column is within bounds, which are inclusive.
//
// +kubebuilder:validation:XValidation:rule="has(self.min) || has(self.max)",message="give min, max or both"
// +kubebuilder:validation:XValidation:rule="!has(self.min) || !has(self.max) || self.min <= self.max",message="give a min that is not above max"
type Cut struct {
	// Column is any column of numbers. True counts as 1 and false as 0.
	// +required
	Column ColumnName `json:"column"`

	// Min is the lowest value kept, in the column's own unit.
	// +optional
	Min *float64 `json:"min,omitempty"`

	// Max is the highest value kept, in the column's own unit.
	// +optional
	Max *float64 `json:"max,omitempty"`
}

const maxCuts = 64

func (c *Cut) validate(path *field.Path) field.ErrorList {
	return slices.Concat(
		rule(path.Child("column"), c.Column != "", "name the column to cut on"),
		noLongerThan(path.Child("column"), string(c.Column), maxColumnNameLength),
		rule(path, c.Min != nil || c.Max != nil, "give min, max or both"),
		rule(path, c.Min == nil || c.Max == nil || *c.Min <= *c.Max, "give a min that is not above max"),
	)
}

func (c *Catalog) validate(path *field.Path) field.ErrorList {
	errs := slices.Concat(
		rule(path, (c.URL != "") != (c.Simulated != nil), "set either url (a table of stars) or simulated, and not both"),
		noLongerThan(path.Child("url"), c.URL, maxURLLength),
		c.Simulated.validate(path.Child("simulated")),
		noLongerThan(path.Child("band"), c.Band, 32),
		oneOf(path.Child("format"), cmp.Or(c.Format, FormatAuto), formats...),
		c.Columns.validate(path.Child("columns")),
		oneOf(path.Child("distanceUnit"), cmp.Or(c.DistanceUnit, Parsec), Parsec, Kiloparsec),
	)
	if len(c.Cuts) > maxCuts {
		errs = append(errs, field.TooMany(path.Child("cuts"), len(c.Cuts), maxCuts))
	}
	for i, cut := range c.Cuts {
		errs = append(errs, cut.validate(path.Child("cuts").Index(i))...)
	}
	return errs
}
