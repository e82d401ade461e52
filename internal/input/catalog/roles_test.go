package catalog

import (
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

type named = v1alpha1.Columns

// Every table here holds the star 500 ± 25 pc towards l = 90, with an extinction of 0.5 ± 0.1.
func TestOneStarInManyGuises(t *testing.T) {
	want := star.Star{Position: star.Vec{0, 500, 0}, DistanceError: 25, Extinction: star.Measured(0.5, 0.1)}
	for name, c := range map[string]struct {
		table string
		spec  v1alpha1.Catalog
	}{
		"own names":       {table: "l,b,distance,distance_error,extinction,extinction_error\n90,0,500,25,.5,.1"},
		"upper case":      {table: "L,B,DISTANCE,DISTANCE_ERROR,AV,E_AV\n90,0,500,25,.5,.1"},
		"negative l":      {table: "l,b,distance,e_distance,av,av_err\n-270,0,500,25,.5,.1"},
		"parallax":        {table: "GLON,GLAT,Plx,e_Plx,AV,e_AV\n90,0,2,.1,.5,.1"},
		"modulus":         {table: "l,b,DM,e_DM,AV,e_AV\n90,0,8.494850021680094,0.10857362047581294,.5,.1"},
		"cartesian":       {table: "x,y,z,distance_error,AV,e_AV\n0,500,0,25,.5,.1", spec: v1alpha1.Catalog{Columns: named{DistanceError: "distance_error"}}},
		"unit in name":    {table: "l (deg),b (deg),Dist [kpc],e_Dist [pc],AV,e_AV\n90,0,.5,25,.5,.1"},
		"unit suffix":     {table: "l,b,dist_kpc,dist_err,AV,e_AV\n90,0,.5,.025,.5,.1"},
		"unit row":        {table: "l,b,dist,e_dist,AV,e_AV\nrad,rad,kpc,kpc,mag,mag\n1.5707963267948966,0,.5,.025,.5,.1"},
		"unit set":        {table: "l,b,dist,e_dist,AV,e_AV\n90,0,.5,.025,.5,.1", spec: v1alpha1.Catalog{DistanceUnit: "kpc"}},
		"kpc by parallax": {table: "l,b,parallax,dist16,dist50,dist84,av16,av50,av84\n90,0,2.1,.48,.5,.53,.45,.5,.65"},
		"pc by modulus":   {table: "l,b,MOD50,dist16,dist50,dist84,AV16,AV50,AV84,diffAV50\n90,0,8.6,480,500,530,.45,.5,.65,9"},
		"Gaia prefers A0 and its own distance": {table: "l,b,parallax,dist50,distance_gspphot,distance_gspphot_lower,distance_gspphot_upper," +
			"ag_gspphot,azero_gspphot,azero_gspphot_lower,azero_gspphot_upper\n90,0,3,400,500,475,525,.4,.5,.4,.6"},
		"VizieR bounds":           {table: "GLON,GLAT,Dist,B_Dist,b_Dist,AG,B_AG,b_AG\n90,0,500,525,475,.5,.6,.4"},
		"VizieR errors up, down":  {table: "GLON,GLAT,Dist,E_Dist,e_Dist,AV,E_AV,e_AV\n90,0,500,30,20,.5,.15,.05"},
		"negative errors down":    {table: "l,b,dist,dist_lower,dist_upper,av,av_lo,av_hi\n90,0,500,-20,30,.5,-.05,.15"},
		"positive errors down":    {table: "l,b,dist,dist_lower,dist_upper,av,e_av\n90,0,500,20,30,.5,-.1"},
		"dist is a search radius": {table: "l,b,dist,parallax,parallax_error,av,e_av\n90,0,0.003,2,.1,.5,.1"},
		"Galactocentric beside":   {table: "X,Y,Z,l,b,dist,e_dist,av,e_av\n-8122,500,20,90,0,500,25,.5,.1"},
		"angular momentum beside": {table: "x,y,z,L_z,distance_error,AV,e_AV\n0,500,0,1,25,.5,.1", spec: v1alpha1.Catalog{Columns: named{DistanceError: "distance_error"}}},
		"a unit of another kind":  {table: "l,b,dist,e_dist,unit,av,e_av\n90,0,500,25,UT4,.5,.1"},
		"rivals that agree":       {table: "l,b,dist,e_dist,extinction,extinction_error,av\n90,0,500,25,.5,.1,.5"},
		"named": {
			table: "lon,lat,r,r1,r2,e,s,AV\n90,0,500,475,525,.5,.1,7",
			spec: v1alpha1.Catalog{Columns: named{
				L: "LON", B: "lat", Distance: "r", DistanceLower: "r1", DistanceUpper: "r2", Extinction: "e", ExtinctionError: "s",
			}},
		},
		"named error picks the parallax": {
			table: "l,b,distance,plx,s,av,e_av\n90,0,400,2,.1,.5,.1", spec: v1alpha1.Catalog{Columns: named{ParallaxError: "s"}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.URL = write(t, "stars.csv", c.table)
			got := read(t, c.spec)
			wantStars(t, got.stars, []star.Star{want}, toRounding...)
			// The first release read these rightly, so what it stored of them must stay current.
			if len(got.Warnings)+len(got.Corrections) > 0 {
				t.Errorf("warnings %q and corrections %q", got.Warnings, got.Corrections)
			}
		})
	}
}

func TestDoubtStopsAndNamesTheSetting(t *testing.T) {
	for name, c := range map[string]struct {
		table string
		spec  v1alpha1.Catalog
		want  []string
	}{
		"pc or kpc":         {table: "l,b,dist50,av50\n1,2,3,4", want: []string{`"dist50"`, "catalog.distanceUnit"}},
		"rival extinctions": {table: "l,b,plx,av50,azero_gspphot\n1,2,3,4,5", want: []string{`"azero_gspphot" or "av50"`, "catalog.columns.extinction"}},
		"rival distances":   {table: "l,b,dist50,rgeo,av\n1,2,300,400,5", want: []string{`"dist50" or "rgeo"`, "catalog.columns.distance"}},
		"twins":             {table: "l,b,plx,Av,AV\n1,2,3,4,5", want: []string{`"Av" or "AV"`}},
		"contradiction":     {table: "l,b,plx,distance,av\n1,2,1,30,5", want: []string{`"distance" disagrees with column "plx"`}},
		"Galactocentric":    {table: "X,Y,Z,av\n" + strings.Repeat("-8100,50,10,1\n", 10), want: []string{"Galactocentric"}},
		"all at once":       {table: "p,q\n1,2", want: []string{"catalog.columns.extinction", "catalog.columns.l and catalog.columns.b", `"p", "q"`}},
		"no distance":       {table: "l,b,av\n1,2,3", want: []string{"catalog.columns.distance"}},
		"angle named":       {table: "l,b,dist (arcsec),av\n1,2,3,4", spec: v1alpha1.Catalog{Columns: named{Distance: "dist"}}, want: []string{"holds angles"}},
		"misspelt":          {table: "l,b,plx,AV50\n1,2,3,4", spec: v1alpha1.Catalog{Columns: named{Extinction: "AV5O"}}, want: []string{`did you mean "AV50"`}},
		"other bound": {
			table: "l,b,plx,AG,B_AG\n1,2,3,4,5", spec: v1alpha1.Catalog{Columns: named{ExtinctionLower: "b_AG", ExtinctionUpper: "B_AG"}},
			want: []string{`no column "b_AG"`},
		},
		"cut on nothing": {table: "l,b,plx,av\n1,2,3,4", spec: v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "ruwe"}}}, want: []string{`a cut, there is no column "ruwe"`}},
		"density's unit": {table: "l,b,plx,rho\n1,2,3,4", spec: v1alpha1.Catalog{Columns: named{Density: "rho"}}, want: []string{"mag/kpc"}},
		"swapped angles": {table: "l,b,plx,av\n1,2,3,4\n2,200,3,4", want: []string{"row 2", `"b" holds 200 degrees`}},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.URL = write(t, "stars.csv", c.table)
			_, err := tryRead(t, c.spec, 0)
			wantBadInput(t, err, append(c.want, "stars.csv")...)
		})
	}
}

func TestRowsAreSkippedByReason(t *testing.T) {
	got := read(t, v1alpha1.Catalog{
		Cuts: []v1alpha1.Cut{{Column: "ruwe", Min: new(0.5), Max: new(1.4)}},
		URL: write(t, "stars.csv", `l,b,parallax,av,e_av,ruwe
-99,0,2,-0.3,0,1.4
0,0,2,1,.1,1.5
0,0,2,1,.1,0.4
0,0,2,1,.1,
null,0,2,1,.1,1
0,-9999,2,1,.1,1
0,0,0,1,.1,1
0,0,-1,1,.1,1
0,0,-,1,.1,1
0,0,2,-9999,.1,1
0,0,2,99.99,.1,1
0,0,2,1e20,.1,1
0,0,2,NaN,.1,1
0,0,2,1,-9999.0,1
`),
	})
	want := map[string]int64{"cut": 3, "noPosition": 2, "noDistance": 3, "noMeasurement": 4, "noError": 1}
	if !maps.Equal(got.skipped.ByName(), want) {
		t.Errorf("skipped %v, want %v", got.skipped.ByName(), want)
	}
	sin, cos := math.Sincos(-99 * math.Pi / 180)
	wantStars(t, got.stars, []star.Star{{Position: star.Vec{500 * cos, 500 * sin}, Extinction: star.Measured(-0.3, 0)}}, toRounding...)
}

func TestSimulatedCatalogsNeedNoSettings(t *testing.T) {
	got := read(t, v1alpha1.Catalog{URL: write(t, "stars.csv", "x,y,extinction,extinction_error,true_extinction,true_density\n1,-2,3,2,2.5,4\n")})
	position := star.Vec{1, -2}
	wantStars(t, got.stars, []star.Star{{
		Position: position, Extinction: star.Measured(3, 2), Key: star.PositionKey(position),
		TrueExtinction: star.Measured(2.5, 0), TrueDensity: star.Measured(4, 0),
	}})
	if got.Dims != 2 || got.HasIDs || len(got.Warnings) > 0 {
		t.Errorf("described as %+v", got.Description)
	}
}

func TestDensitiesAreUsedOnlyWhenNamed(t *testing.T) {
	spec := v1alpha1.Catalog{DistanceUnit: "kpc", URL: write(t, "stars.csv", "x,y,z,av,e_av,density,density_error\n1,0,0,,,2,.5\n")}
	if got := read(t, spec); len(got.stars) != 0 {
		t.Errorf("an unnamed density gave %v", got.stars)
	}
	spec.Columns.Density = "density"
	wantStars(t, read(t, spec).stars, []star.Star{{Position: star.Vec{1000}, Density: star.Measured(2e-3, 5e-4)}}, toRounding...)
}

func TestDoubtsThatOnlyWarn(t *testing.T) {
	for table, want := range map[string]string{
		"l,b,dist,av\n1,2,300,4":                "catalog.columns.extinctionError",
		"l,b,dist (kpc),av,e_av\n1,2,3,4,1":     "is marked as kpc",
		"l,b,dist50,plx,av,e_av\n1,2,0.5,2,4,1": `disagrees with column "plx"`,
	} {
		got := read(t, v1alpha1.Catalog{DistanceUnit: "pc", URL: write(t, "stars.csv", table)})
		if len(got.stars) != 1 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], want) {
			t.Errorf("%q gave %d stars and warnings %q, want %q", table, len(got.stars), got.Warnings, want)
		}
	}
}

func TestEachFileHasItsOwnUnit(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"a.csv": "l,b,dist50,av50,plx\n0,0,0.05,1,20", "b.csv": "l,b,dist50,av50,plx\n0,0,50,1,20",
		"c.csv": "l,b,dist50 (pc),av50\n0,0,50,1", "d.csv": "l,b,dist50,av50\n0,0,50,1",
	} {
		writeAt(t, filepath.Join(dir, name), content)
	}
	want := star.Star{Position: star.Vec{50}, Extinction: star.Measured(1, 0)}
	wantStars(t, read(t, at(filepath.Join(dir, "[abc].csv"))).stars, []star.Star{want, want, want}, toRounding...)
	for _, pattern := range []string{"[ad].csv", "[cd].csv"} {
		_, err := tryRead(t, at(filepath.Join(dir, pattern)), 0)
		wantBadInput(t, err, "d.csv", "catalog.distanceUnit")
	}
}

func TestAnAbruptEndIsNoted(t *testing.T) {
	for content, want := range map[string]bool{"l,b,plx,av\n1,2,3,4.5\n": false, "l,b,plx,av\n1,2,3,4.": true} {
		notes := read(t, at(write(t, "stars.csv", content))).Notes
		if got := strings.Contains(strings.Join(notes, ""), "cut short"); got != want {
			t.Errorf("%q gave notes %q", content, notes)
		}
	}
}

func TestIDKeys(t *testing.T) {
	for _, same := range []string{"+42", "042", "42.0", " 42"} {
		if idKey([]byte(same)) != idKey([]byte("42")) {
			t.Errorf("%q is not the id 42", same)
		}
	}
	seen := map[uint64]string{}
	for _, id := range []string{"6636090334814214528", "6636090334814214529", "0", "1", "10", "-1", "0A", "A", "A\x00", "NGC 1605", "NGC 16050"} {
		if other, ok := seen[idKey([]byte(id))]; ok {
			t.Errorf("%q has the key of %q", id, other)
		}
		seen[idKey([]byte(id))] = id
	}
}
