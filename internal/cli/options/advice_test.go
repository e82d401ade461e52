package options

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestFieldsBecomeFlags(t *testing.T) {
	for message, want := range map[string]string{
		"set catalog.distanceUnit to pc or kpc":                "set --distance-unit to pc or kpc",
		"check catalog.columns and catalog.cuts.":              "check --column and --cut.",
		"set catalog.columns.ra, or catalog.columns.cartesian": "set --column ra=NAME, or --column cartesian=X:Y:Z",
		`set catalog.columns.distanceModulus to "D (mag)"`:     "set --column distanceModulus='D (mag)'",
		"set catalog.units.ra to hourangle or deg":             "set --unit ra=hourangle or deg",
		"spec.catalog.table: give a number":                    "--table: give a number",
		"more grid.points, or training.epochs":                 "more --points, or training.epochs",
	} {
		if got := AsFlags(message); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	const lookalikes = `data/catalog.table: catalog.table.csv has a column "grid.min"`
	if got := AsFlags(lookalikes); got != lookalikes {
		t.Errorf("got %q", got)
	}
}

func TestCutsAreParsed(t *testing.T) {
	texts := func(texts ...string) *v1alpha1.Texts { return new(v1alpha1.Texts(texts)) }
	got, err := parseCuts([]string{"ruwe<1.4", "e_Av > 0", "plx>=-2", "<Vmag><=12", "l_Av!=<", "Type==o", "Type = 'a b'", "flag=="})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]v1alpha1.Cut{
		{Column: "ruwe", Below: new(1.4)}, {Column: "e_Av", Above: new(0.0)}, {Column: "plx", Min: new(-2.0)}, {Column: "<Vmag>", Max: new(12.0)},
		{Column: "l_Av", NotEquals: texts("<")}, {Column: "Type", Equals: texts("o", "a b")}, {Column: "flag", Equals: texts("")},
	}, got); diff != "" {
		t.Errorf("cuts (-want +got):\n%s", diff)
	}
	for _, malformed := range []string{"ruwe", "<1", "ruwe=<1.4", "0<ruwe<1"} {
		if cuts, err := parseCuts([]string{malformed}); err == nil {
			t.Errorf("%q gave %+v", malformed, cuts)
		}
	}
}
