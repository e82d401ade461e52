package v1alpha1

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/intstr"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Catalog names the stars: a table to read, or a simulation.
//
// +kubebuilder:validation:XValidation:rule="has(self.url) != has(self.simulated)",message="set either url (a table of stars) or simulated, and not both"
type Catalog struct {
	// URL is the table of stars: a path, or a file, s3, gs, azblob, http or https URL. Except over
	// HTTP, it may be a pattern for many files, such as s3://surveys/gaia/part-*.parquet, or a
	// folder of Parquet files.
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

	// Table is the number, from 1, or the name of one table in a FITS file, a VOTable or an export
	// of VizieR. The default is the first that holds stars.
	// +kubebuilder:validation:XValidation:rule="type(self) == int ? self >= 1 : self != ''",message="give a table's name, or its number from 1"
	// +optional
	Table *intstr.IntOrString `json:"table,omitempty"`

	// Columns says which column fills each role. A role that is left out is found by its usual names.
	// +optional
	Columns Columns `json:"columns,omitzero"`

	// DistanceUnit is the unit of distance and cartesian columns; densities are in mag per this
	// unit. When it is left out, the table must settle it: by its units, or by a parallax or a
	// distance modulus beside the distance.
	// +optional
	DistanceUnit DistanceUnit `json:"distanceUnit,omitempty"`

	// Units has the unit of each role whose column states none, such as {ra: hourangle, parallax: arcsec}.
	// Roles are named as in columns. An error has the unit of its value unless it is given its own.
	// +kubebuilder:validation:MaxProperties=32
	// +kubebuilder:validation:XValidation:rule="self.all(role, role in ['l', 'b', 'ra', 'dec', 'cartesian', 'distance', 'distanceError', 'distanceLower', 'distanceUpper', 'parallax', 'parallaxError', 'distanceModulus', 'distanceModulusError', 'extinction', 'extinctionError', 'extinctionLower', 'extinctionUpper', 'reddening', 'reddeningError', 'reddeningLower', 'reddeningUpper', 'density', 'densityError', 'trueExtinction', 'trueDensity'])",message="name roles as in columns, such as ra or distanceError"
	// +optional
	Units map[string]Unit `json:"units,omitempty"`

	// Frame is that of ra and dec in a table that states none: an equinox such as B1950 or J1975, or
	// Ecliptic. The default is ICRS.
	// +kubebuilder:validation:MaxLength=64
	// +optional
	Frame string `json:"frame,omitempty"`

	// ParallaxZeroPoint, in mas, is subtracted from every parallax. For Gaia DR3 it is about -0.017.
	// +optional
	ParallaxZeroPoint *float64 `json:"parallaxZeroPoint,omitempty"`

	// ReddeningFactor is extinction over reddening. For E(B-V) the default is 3.1, which gives
	// extinctions in V. Other colours have no default.
	// +kubebuilder:validation:XValidation:rule="self > 0.0",message="give a factor above 0"
	// +optional
	ReddeningFactor *float64 `json:"reddeningFactor,omitempty"`

	// Cuts keep only the rows that pass them all.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	Cuts []Cut `json:"cuts,omitempty"`

	// Band names the photometric band of the extinctions, such as V or G. It is carried into every
	// output, and lets queries give other bands. The default is what the column's name says.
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

// Unit is a unit as VOTable, CDS or FITS write it, such as kpc, 0.01mag or [pc].
//
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=64
type Unit string

const maxUnitLength = 64

// rolesWithUnits are the keys that [Catalog.Units] may have.
var rolesWithUnits = strings.Fields(`l b ra dec cartesian distance distanceError distanceLower distanceUpper
	parallax parallaxError distanceModulus distanceModulusError extinction extinctionError extinctionLower extinctionUpper
	reddening reddeningError reddeningLower reddeningUpper density densityError trueExtinction trueDensity`)

func validateUnits(path *field.Path, units map[string]Unit) (errs field.ErrorList) {
	for _, role := range slices.Sorted(maps.Keys(units)) {
		errs = slices.Concat(errs,
			rule(path, slices.Contains(rolesWithUnits, role), "name roles as in columns, such as ra or distanceError"),
			rule(path.Child(role), units[role] != "", "give a unit"),
			noLongerThan(path.Child(role), string(units[role]), maxUnitLength),
		)
	}
	return errs
}

func isTable(table intstr.IntOrString) bool {
	if table.Type == intstr.Int {
		return table.IntVal >= 1
	}
	return table.StrVal != ""
}

func (c *Catalog) validate(path *field.Path) field.ErrorList {
	errs := slices.Concat(
		rule(path, (c.URL != "") != (c.Simulated != nil), "set either url (a table of stars) or simulated, and not both"),
		noLongerThan(path.Child("url"), c.URL, maxURLLength),
		c.Simulated.validate(path.Child("simulated")),
		noLongerThan(path.Child("band"), c.Band, 32),
		oneOf(path.Child("format"), cmp.Or(c.Format, FormatAuto), formats...),
		rule(path.Child("table"), c.Table == nil || isTable(*c.Table), "give a table's name, or its number from 1"),
		validateUnits(path.Child("units"), c.Units),
		noLongerThan(path.Child("frame"), c.Frame, 64),
		positive(path.Child("reddeningFactor"), c.ReddeningFactor, "give a factor above 0"),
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
