// Package options has the flags that commands share with each other, and with the server, which takes
// them as a URL's parameters.
package options

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"k8s.io/apimachinery/pkg/util/intstr"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// ErrNotFinite is for a flag that is NaN or infinite.
var ErrNotFinite = errors.New("every number must be finite")

// Catalog is the flags of every command that reads a table.
type Catalog struct {
	flags          *pflag.FlagSet
	given          v1alpha1.Catalog
	table          string
	columns, units map[string]string
	cuts           []string

	zeroPoint, reddeningFactor float64
}

// Register adds the flags. example is a value of --column that suits the command.
func (c *Catalog) Register(f *pflag.FlagSet, example string) {
	c.flags = f
	f.StringVar((*string)(&c.given.Format), "format", "", "the table's `format`, if its content does not tell")
	f.StringVar(&c.table, "table", "", "the `number` or name of the table, in a file that has several")
	f.StringToStringVar(&c.columns, "column", nil, "the column for a role, as `role=name`: "+example+", or cartesian=X:Y:Z")
	f.StringToStringVar(&c.units, "unit", nil, "the unit of a role whose column states none, as `role=unit`: ra=hourangle")
	f.StringVar((*string)(&c.given.DistanceUnit), "distance-unit", "", "the `unit` of distances, pc or kpc, if the table does not tell")
	f.StringVar(&c.given.Frame, "frame", "", "the `frame` of ra and dec, if the table does not tell: B1950, J1975 or Ecliptic (default ICRS)")
	f.Float64Var(&c.zeroPoint, "parallax-zero-point", 0, "subtract so many `mas` from every parallax")
	f.Float64Var(&c.reddeningFactor, "reddening-factor", 0, "the `ratio` of extinction to a table's reddening (default 3.1 for E(B-V))")
	for _, name := range []string{"column", "unit"} {
		f.Lookup(name).DefValue = "0" // keeps "(default [])" out of the help
	}
	f.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "units" { // as the field is called
			return "unit"
		}
		return pflag.NormalizedName(name)
	})
}

// RegisterForStars adds the flags that make sense only for the catalog of a fit.
func (c *Catalog) RegisterForStars() {
	c.flags.StringVar(&c.given.Band, "band", "", "the photometric `band` of the extinctions, if their column's name does not tell")
	c.flags.StringArrayVar(&c.cuts, "cut", nil, "keep the rows that meet a `condition`: 'ruwe<1.4', 'parallax>=2' or 'flag==A'; may be repeated")
}

// Spec is the valid spec of the table at a location.
func (c *Catalog) Spec(location string) (v1alpha1.Catalog, error) {
	spec := v1alpha1.DustMapSpec{Catalog: v1alpha1.Catalog{URL: location}}
	if err := c.Apply(&spec.Catalog); err != nil {
		return spec.Catalog, err
	}
	spec.Default()
	if errs := spec.Validate(); len(errs) > 0 {
		return spec.Catalog, AdviseFlags(errs.ToAggregate())
	}
	return spec.Catalog, nil
}

// Apply sets the fields whose flags were given.
func (c *Catalog) Apply(spec *v1alpha1.Catalog) error {
	for name, set := range map[string]func(){
		"format":              func() { spec.Format = c.given.Format },
		"table":               func() { spec.Table = new(intstr.Parse(c.table)) },
		"distance-unit":       func() { spec.DistanceUnit = c.given.DistanceUnit },
		"band":                func() { spec.Band = c.given.Band },
		"frame":               func() { spec.Frame = c.given.Frame },
		"parallax-zero-point": func() { spec.ParallaxZeroPoint = &c.zeroPoint },
		"reddening-factor":    func() { spec.ReddeningFactor = &c.reddeningFactor },
	} {
		if c.flags.Changed(name) {
			set()
		}
	}
	for role, unit := range c.units {
		if spec.Units == nil {
			spec.Units = map[string]v1alpha1.Unit{}
		}
		spec.Units[role] = v1alpha1.Unit(unit)
	}
	cuts, err := parseCuts(c.cuts)
	if err != nil {
		return err
	}
	spec.Cuts = append(spec.Cuts, cuts...)
	if _, err := json.Marshal(spec); err != nil {
		return ErrNotFinite
	}
	return setColumns(&spec.Columns, c.columns)
}

// setColumns fills roles by their names in a manifest.
func setColumns(columns *v1alpha1.Columns, byRole map[string]string) error {
	for _, role := range slices.Sorted(maps.Keys(byRole)) {
		var value any = byRole[role]
		if role == "cartesian" {
			value = strings.Split(byRole[role], ":")
		}
		text, err := json.Marshal(map[string]any{role: value})
		if err != nil {
			return err
		}
		if err := yaml.UnmarshalStrict(text, columns); err != nil {
			return fmt.Errorf("--column: there is no role %q; roles are named as in a manifest, such as distance or extinctionError", role)
		}
	}
	return nil
}
