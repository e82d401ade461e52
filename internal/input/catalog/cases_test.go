package catalog

import (
	"math"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

// These tables hold the 60 stars of small.csv, or some of them, as other tools write them.
func TestTablesOfOtherToolsHoldTheSameStars(t *testing.T) {
	path := func(file string) string { return testenv.Shared(t, "data", "cases", file) }
	want := read(t, at(path("small.csv"))).stars
	for file, c := range map[string]struct {
		stars int
		spec  v1alpha1.Catalog
	}{
		"astropy_masked.parquet": {stars: 40}, "masked_data_mask.ecsv": {stars: 40}, "mrt_zero.txt": {stars: 40}, "cds/table1.dat": {stars: 40},
		"av_m9999.csv": {stars: 48}, "limit_flag.csv": {stars: 45}, "two_tables.fits": {stars: 30},
		"eE_are_bounds.csv": {stars: 60}, "ra_hours.csv": {stars: 60}, "bmag_as_b.csv": {stars: 60}, "centimag.fits": {stars: 60},
		"log_distance.fits": {stars: 60}, "err_percent.fits": {stars: 60}, "unit_per_row.csv": {stars: 60}, "lightyears.csv": {stars: 60},
		"parallax_arcsec.csv": {stars: 60}, "ebv.csv": {stars: 60}, "tic.csv": {stars: 60}, "skycoord.ecsv": {stars: 60},
		"vizier_lc_bounds.fits": {stars: 60}, "err_m_p.csv": {stars: 60}, "table_in_hdu2.fits": {stars: 60}, "table.rdb": {stars: 60}, "hive": {stars: 60},
		"dist_is_modulus.csv": {60, v1alpha1.Catalog{Columns: named{DistanceModulus: "Dist"}}},
		"vector_columns.fits": {60, v1alpha1.Catalog{Columns: named{Extinction: "stellar_params_est[3]", Parallax: "stellar_params_est[4]"}}},
		"vector_percentiles.fits": {60, v1alpha1.Catalog{
			Columns: named{Distance: "dist[1]", Extinction: "AV[1]", ExtinctionLower: "AV[0]", ExtinctionUpper: "AV[2]"},
		}},
	} {
		t.Run(file, func(t *testing.T) {
			c.spec.URL = path(file)
			got := read(t, c.spec).stars
			if len(got) != c.stars {
				t.Errorf("%d stars, want %d", len(got), c.stars)
			}
			for _, s := range got {
				// The tables round distances to four digits, and extinctions to as few as two decimals.
				if !slices.ContainsFunc(want, func(w star.Star) bool {
					return distanceBetween(s.Position, w.Position) < 3e-4*w.Position.Norm() &&
						math.Abs(s.Extinction.Value-w.Extinction.Value) < 5.1e-3 && math.Abs(s.Extinction.Error-w.Extinction.Error) < 1e-3
				}) {
					t.Fatalf("%v is none of them", s)
				}
			}
		})
	}
}
