package catalog

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestInspectAgreesWithRecordedTotals(t *testing.T) {
	content, err := os.ReadFile(testenv.Shared(t, "data", "formats", "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected map[string]struct {
		Rows    int64
		Columns map[string]struct {
			NonMissing int64 `json:"non_missing"`
			Sum        float64
		}
	}
	if err := json.Unmarshal(content, &expected); err != nil || len(expected) == 0 {
		t.Fatalf("no totals: %v", err)
	}
	for file, want := range expected {
		t.Run(file, func(t *testing.T) {
			got, err := Inspect(t.Context(), v1alpha1.Catalog{URL: file}, testenv.Shared(t, "data"))
			if err != nil {
				t.Fatal(err)
			}
			if got.Rows != want.Rows {
				t.Errorf("%d rows, want %d", got.Rows, want.Rows)
			}
			for name, column := range want.Columns {
				at := slices.IndexFunc(got.Totals, func(total ColumnTotal) bool { return total.Name == name })
				if at < 0 {
					t.Fatalf("no column %q", name)
				}
				// Some columns are single precision.
				if total := got.Totals[at]; total.Numbers != column.NonMissing || total.Texts > 0 || math.Abs(total.Sum-column.Sum) > 1e-6*math.Abs(column.Sum) {
					t.Errorf("got %+v, want %+v", total, column)
				}
			}
		})
	}
}

func TestPublicCatalogsOpenOrSayWhatTheyNeed(t *testing.T) {
	for file, c := range map[string]struct {
		needs                      string
		spec                       v1alpha1.Catalog
		stars                      int
		distance, extinction, unit string
	}{
		"hunt2023_clusters.csv":          {stars: 6806, distance: "dist50", extinction: "AV50", unit: "pc"},
		"gaiadr3_cluster_members.csv.gz": {stars: 49421, distance: "distance_gspphot", extinction: "ag_gspphot", unit: "pc"},
		"gaiadr3_pleiades_raw.csv":       {stars: 891, distance: "distance_gspphot", extinction: "azero_gspphot", unit: "pc"},
		"starhorse2021_ngc1605.fits":     {stars: 7438, distance: "dist50", extinction: "av50", unit: "kpc"},
		"ananke_subsample.dat": {
			needs: "catalog.columns.extinction", spec: v1alpha1.Catalog{Columns: named{Extinction: "e"}},
			stars: 5000, distance: "distance", extinction: "e", unit: "kpc",
		},
	} {
		t.Run(file, func(t *testing.T) {
			c.spec.URL = testenv.Shared(t, "data", "catalogs", file)
			if c.needs != "" {
				_, err := Open(t.Context(), v1alpha1.Catalog{URL: c.spec.URL}, "")
				wantBadInput(t, err, c.needs)
			}
			got := read(t, c.spec)
			if len(got.stars) != c.stars || got.Columns["distance"] != c.distance || got.Columns["extinction"] != c.extinction ||
				got.DistanceUnit != c.unit || len(got.Warnings)+len(got.Corrections) > 0 {
				t.Errorf("%d stars, described as %+v", len(got.stars), got.Description)
			}
		})
	}
}

func TestGalactocentricColumnsAreRefusedByName(t *testing.T) {
	_, err := Open(t.Context(), v1alpha1.Catalog{
		URL:     testenv.Shared(t, "data", "catalogs", "hunt2023_clusters.csv"),
		Columns: named{Cartesian: []v1alpha1.ColumnName{"X", "Y", "Z"}},
	}, "")
	wantBadInput(t, err, "Galactocentric")
}

// VizieR computed this table's Galactic coordinates from its sexagesimal ones.
func TestSexagesimalAgreesWithVizieR(t *testing.T) {
	url := testenv.Shared(t, "data", "formats", "vizier_tab_reid2014.tsv")
	_, want := readRows(t, v1alpha1.Catalog{URL: url})
	_, got := readRows(t, v1alpha1.Catalog{URL: url, Columns: named{RA: "RAJ2000", Dec: "DEJ2000"}})
	if len(got) != 103 {
		t.Fatalf("%d rows", len(got))
	}
	for i := range got {
		// They are given to 1e-4 degrees, or 1.7e-6 radians.
		if miss := distanceBetween(*got[i], *want[i]) / want[i].Norm(); !(miss < 2e-6) {
			t.Errorf("row %d is %g radians off", i+1, miss)
		}
	}
}
