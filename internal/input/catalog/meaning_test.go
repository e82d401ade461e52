package catalog

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

type units = map[string]v1alpha1.Unit

// ecsv is a table whose header is "name:unit name:unit ...".
func ecsv(header, rows string) string {
	var columns []written
	for word := range strings.FieldsSeq(header) {
		name, unit, _ := strings.Cut(word, ":")
		columns = append(columns, written{name: name, unit: unit})
	}
	return "# %ECSV 1.0\n# ---\n" + astropyHeader(columns, "# ") + eachOf(columns, "NAME", " ") + "\n" + rows + "\n"
}

func voTable(before, fields string, cells ...string) string {
	return "<VOTABLE>" + before + "<TABLE>" + strings.ReplaceAll(fields, "<FIELD", `<FIELD datatype="double"`) +
		"<DATA><TABLEDATA><TR><TD>" + strings.Join(cells, "</TD><TD>") + "</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>"
}

// lines is a table of n rows, which are made from their numbers.
func lines(header string, n int, row func(i int) string) string {
	for i := range n {
		header += "\n" + row(i)
	}
	return header + "\n"
}

// The direction l = 90, b = 0 in other frames, as astropy 5.2 has it.
const (
	inICRS  = "318.00438151,48.32963721"
	inHours = "21.200292100,48.32963721"
	inB1950 = "317.57300839,48.12347118"
)

var (
	// theStar is 500 ± 25 pc towards l = 90, with an extinction of 0.5 ± 0.1.
	theStar = star.Star{Position: star.Vec{0, 500, 0}, DistanceError: 25, Extinction: star.Measured(0.5, 0.1)}
	// toDigits allows for angles of eight decimals.
	toDigits = []gocmp.Option{cmpopts.EquateApprox(0, 1e-6), cmpopts.IgnoreFields(star.Star{}, "Key")}
)

// Every table here gives theStar alone, and would have been misread or refused by the first release.
func TestCorrectedGuises(t *testing.T) {
	const rest = `<FIELD name="Dist" unit="pc"/><FIELD name="e_Dist"/><FIELD name="Av"/><FIELD name="e_Av"/>`
	b1950 := append(strings.Split(inB1950, ","), "500", "25", ".5", ".1")
	for name, c := range map[string]struct {
		table string
		spec  v1alpha1.Catalog
	}{
		"scale factors":      {table: ecsv("l b plx:0.1mas e_plx Av:0.01mag e_Av:mmag", "90 0 20 1 50 100")},
		"logarithm":          {table: ecsv("l b Dist:[kpc] e_Dist Av e_Av", "90 0 -0.3010299956639812 0.02171472409516259 .5 .1")},
		"logarithmic bounds": {table: ecsv("l b Dist:[pc] b_Dist B_Dist Av e_Av", "90 0 2.6989700043360187 2.6766936096248664 2.720159303405957 .5 .1")},
		"error in dex":       {table: ecsv("l b Dist:pc e_Dist:dex Av e_Av", "90 0 500 0.02171472409516259 .5 .1")},
		"percent":            {table: ecsv("l b Dist:kpc e_Dist:% Av e_Av:%", "90 0 .5 5 .5 20")},
		"light years":        {table: "l,b,Distance (ly),Distance error (ly),Av,e_Av\n90,0,1630.7818885837,81.539094429,.5,.1"},
		"row of odd units":   {table: "l,b,Dist,e_Dist,Av,e_Av\ndeg,deg,10pc,10pc,cmag,cmag\n90,0,50,2.5,50,10"},
		"unit by row":        {table: "l,b,distance,distance_err,distance_unit,Av,e_Av\n90,0,.5,.025,kpc,.5,.1\n90,0,,,,.5,.1"},
		"hours by l and b": {
			table: "ra,dec,l,b,plx,e_plx,Av,e_Av\n" + inHours + ",90,0,2,.1,.5,.1", spec: v1alpha1.Catalog{Columns: named{RA: "ra", Dec: "dec"}},
		},
		"radians by ra and dec": {table: "l,b,ra,dec,plx,e_plx,Av,e_Av\n1.5707963267948966,0," + inICRS + ",2,.1,.5,.1"},
		"hours as 15deg":        {table: ecsv("ra:15deg dec plx e_plx Av e_Av", strings.Replace(inHours, ",", " ", 1)+" 2 .1 .5 .1")},
		"COOSYS": {table: voTable(`<COOSYS ID="old" system="eq_FK4" equinox="B1950"/><COOSYS ID="new"  system="ICRS"/>`,
			`<FIELD name="ra" ref="old"/><FIELD name="dec" ref="old"/>`+rest, b1950...)},
		"described equinox": {table: voTable("",
			`<FIELD name="ra"><DESCRIPTION>Right ascension (1950)</DESCRIPTION></FIELD><FIELD name="dec"/>`+rest, b1950...)},
		"frame set":           {table: "ra,dec,plx,e_plx,Av,e_Av\n" + inB1950 + ",2,.1,.5,.1", spec: v1alpha1.Catalog{Frame: "B1950"}},
		"luminosity and B":    {table: "L,B,ra,dec,plx,e_plx,Av,e_Av\n3,12," + inICRS + ",2,.1,.5,.1"},
		"silver":              {table: "l,b,plx,e_plx,Ag,EBV,e_EBV\n90,0,2,.1,1,.25,.05", spec: v1alpha1.Catalog{ReddeningFactor: new(2.0)}},
		"error of a colour":   {table: "l,b,plx,e_plx,B-V,e_B-V,E_B-V_,e_E_B-V_\n90,0,2,.1,1,.01,.1612903226,.03225806452"},
		"modulus as distance": {table: "l,b,distance,plx,e_plx,Av,e_Av\n90,0,8.495,2,.1,.5,.1"},
		"mixed units":         {table: "l,b,distance,plx,e_plx,Av,e_Av\n90,0,.5,2,.1,.5,.1\n90,0,500,2,.1,,"},
		"fallback":            {table: "l,b,rgeo,plx,e_plx,Av,e_Av\n90,0,,2,.1,.5,.1\n90,0,,2,1,.5,.1\n90,0,,-2,.1,.5,.1"},
		"mask":                {table: "l,b,plx,e_plx,Av,Av.mask,e_Av\n90,0,2,.1,.5,False,.1\n90,0,2,.1,0,True,.1"},
		"short nines":         {table: "l,b,plx,e_plx,Av,e_Av\n90,0,2,.1,.5,.1\n90,0,2,.1,-9.999,.1\n90,0,2,.1,1,-9.99"},
		"limits":              {table: "l,b,plx,e_plx,l_Av,Av,e_Av\n90,0,2,.1,,.5,.1\n90,0,2,.1,<,3,.1\n90,0,2,.1,,>3,.1"},
		"limits among flags":  {table: "l,b,plx,e_plx,f_Av,Av,e_Av\n90,0,2,.1,1,.5,.1\n90,0,2,.1,<,3,.1"},
		"placeholder errors":  {table: "l,b,plx,e_plx,Av,e_Av\n90,0,2,.1,.5,.1\n90,0,2,.1,1,9.999\n90,0,2,.1,2,9.999"},
		"null as a number": {table: strings.Replace(
			voTable("", `<FIELD name="l"/><FIELD name="b"/>`+strings.Replace(rest, `"Av"/>`, `"Av"><VALUES null="0"/></FIELD>`, 1), "90", "0", "500", "25", ".5", ".1"),
			"</TR>", "</TR><TR><TD>90</TD><TD>0</TD><TD>500</TD><TD>25</TD><TD>0.00</TD><TD>.1</TD></TR>", 1)},
		"TIC":                 {table: "ra,dec,plx,gallong,gallat,d,eneg_d,epos_d,ebv,e_ebv\n" + inICRS + ",2.1,90,0,500,20,30,.1612903226,.03225806452"},
		"APOGEE":              {table: "GLON,GLAT,GAIAEDR3_R_MED_PHOTOGEO,GAIAEDR3_R_LO_PHOTOGEO,GAIAEDR3_R_HI_PHOTOGEO,AK_TARG,AK_TARG_ERR,AK_WISE\n90,0,500,475,525,.5,.1,9"},
		"VizieR's case twins": {table: "l,b,Dist,e_Dist,e_dist_lc,Av,b_Av,b_av_lc\n90,0,500,20,30,.5,.4,.6"},
		"elements": {
			table: "l,b,p_est,p_err\n90,0,\"[7,0.5,2]\",\"[7,0.1,0.1]\"", spec: v1alpha1.Catalog{Columns: named{Extinction: "p_est[1]", Parallax: "p_est[2]"}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.URL = write(t, "stars.csv", c.table)
			got := read(t, c.spec)
			wantStars(t, got.stars, []star.Star{theStar}, toDigits...)
			if len(got.Warnings) > 0 || len(got.Corrections) == 0 {
				t.Errorf("warnings %q and corrections %q", got.Warnings, got.Corrections)
			}
		})
	}
}

func TestSettingsSayWhatATableDoesNot(t *testing.T) {
	texts := func(texts ...string) *v1alpha1.Texts { return new(v1alpha1.Texts(texts)) }
	const twoRows = "l,b,plx,e_plx,Av,e_Av,flag\n90,0,2,.1,.5,.1,1.0\n90,0,2,.1,1,0,bad"
	for name, c := range map[string]struct {
		table string
		spec  v1alpha1.Catalog
	}{
		"units":        {"ra,dec,plx,e_plx,Av,e_Av\n" + inHours + ",.002,.0001,.5,20", v1alpha1.Catalog{Units: units{"ra": "hourangle", "parallax": "arcsec", "extinctionError": "%"}}},
		"unknown unit": {ecsv("l b plx e_plx Av:magn. e_Av", "90 0 2 .1 .5 .1"), v1alpha1.Catalog{Units: units{"extinction": "mag"}}},
		"zero point":   {"l,b,plx,e_plx,Av,e_Av\n90,0,1.983,.1,.5,.1", v1alpha1.Catalog{ParallaxZeroPoint: new(-0.017)}},
		"other colour": {"l,b,plx,e_plx,E(J-Ks),e_E(J-Ks)\n90,0,2,.1,.1,.02", v1alpha1.Catalog{ReddeningFactor: new(5.0)}},
		"above":        {twoRows, v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "e_Av", Above: new(0.0)}}}},
		"below":        {twoRows, v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "Av", Below: new(1.0)}}}},
		"equals":       {twoRows, v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "flag", Equals: texts("good", "1")}}}},
		"not equals":   {twoRows, v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "flag", NotEquals: texts("bad")}}}},
		"a cut is in the column's own unit": {
			ecsv("l b Dist:[pc] e_Dist:% Av e_Av", "90 0 2.6989700043360187 5 .5 .1\n90 0 3.5 5 .5 .1"), v1alpha1.Catalog{Cuts: []v1alpha1.Cut{{Column: "Dist", Max: new(3.0)}}},
		},
		"a named distance has no fallback": {
			"l,b,r,e_r,plx,Av,e_Av\n90,0,500,25,2,.5,.1\n90,0,,,2,.5,.1", v1alpha1.Catalog{Columns: named{Distance: "r"}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.URL = write(t, "stars.csv", c.table)
			wantStars(t, read(t, c.spec).stars, []star.Star{theStar}, toDigits...)
		})
	}
}

func TestWhatCannotBeProvenIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		table string
		spec  v1alpha1.Catalog
		want  []string
	}{
		"unknown unit":           {table: ecsv("l b plx Av:furlong", "1 2 3 4"), want: []string{`"furlong"`, "catalog.units.extinction"}},
		"wrong dimension":        {table: ecsv("l b plx Av e_Av:km/s", "1 2 3 4 5"), want: []string{`"e_Av" is in "km/s"`}},
		"named, in kelvin":       {table: ecsv("l b plx T:K", "1 2 3 4"), spec: v1alpha1.Catalog{Columns: named{Extinction: "T"}}, want: []string{"not a magnitude"}},
		"bad setting":            {table: "l,b,plx,Av\n1,2,3,4", spec: v1alpha1.Catalog{Units: units{"parallax": "kg"}}, want: []string{`catalog.units.parallax is "kg"`}},
		"bad unit in a row":      {table: "l,b,dist,unit,Av\n1,2,3,pc,4\n1,2,3,cubit,4", want: []string{"row 2", `"cubit"`}},
		"pulsar's unit":          {table: ecsv("l b DM:pc/cm3 Av", "1 2 3 4"), want: []string{`"DM" is not taken`, "pc/cm3"}},
		"pulsar's values":        {table: "l,b,DM,Av\n1,2,3,4\n1,2,150,4", want: []string{"reach 150"}},
		"silver alone":           {table: "l,b,plx,Ag\n1,2,3,4", want: []string{"silver", "catalog.columns.extinction"}},
		"silver among metals":    {table: "l,b,plx,ba,ag\n1,2,3,4,5", want: []string{"silver"}},
		"pulsar with a distance": {table: "l,b,DM,Dist,Av\n1,2,3,900,4", want: []string{`"Dist" disagrees with column "DM"`}},
		"parallax against modulus": {
			table: lines("l,b,plx,distmod,Av", 6, func(int) string { return "1,2,10,10,1" }), want: []string{`"plx" disagrees with column "distmod"`},
		},
		"B magnitude":           {table: lines("L,B,V,plx,Av", 5, func(i int) string { return fmt.Sprintf("2,%d.6,%[1]d,3,1", 9+i) }), want: []string{"follows the V magnitude"}},
		"pixels beside the sky": {table: "l,b,x,y,Av\n1,2,300,400,1", want: []string{"pixels", "catalog.columns.distance"}},
		"pixels alone":          {table: lines("x,y,Av", 12, func(i int) string { return fmt.Sprint(100*i, ",700,1") }), want: []string{"pixels"}},
		"two directions":        {table: "l,b,ra,dec,plx,Av\n10,-40," + inICRS + ",3,4", want: []string{"degrees away", "catalog.columns.ra"}},
		"two equinoxes":         {table: "RA1950,DEJ2000,plx,Av\n1,2,3,4", want: []string{"FK4 B1950", "ICRS"}},
		"two distances": {
			table: lines("l,b,dist_pc,plx,Av", 6, func(i int) string { return fmt.Sprintf("1,2,%d,%g,1", 300*(i+1), 10/float64(i+1)) }),
			want:  []string{"by a factor of 3"},
		},
		"unstated light years": {
			table: lines("l,b,distance,plx,Av", 6, func(i int) string { return fmt.Sprintf("1,2,%d,%g,1", 326*(i+1), 10/float64(i+1)) }),
			want:  []string{"disagrees", "catalog.units.distance"},
		},
		"perhaps moduli": {table: "l,b,Dist,Av\n1,2,9.5,4", want: []string{`catalog.columns.distanceModulus to "Dist"`}},
		"other colour":   {table: "l,b,plx,E(V-I)\n1,2,3,4", want: []string{"catalog.reddeningFactor"}},
		"other band":     {table: "l,b,plx,EBV\n1,2,3,4", spec: v1alpha1.Catalog{Band: "G"}, want: []string{"not in G"}},
		"lists":          {table: "l,b,plx,Av\n1,2,3,\"[1,2,3]\"", want: []string{`"Av[0]"`}},
		"short list":     {table: "l,b,plx,p\n1,2,3,\"[1,2]\"", spec: v1alpha1.Catalog{Columns: named{Extinction: "p[2]"}}, want: []string{"row 1", "no number at [2]"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.URL = write(t, "stars.csv", c.table)
			_, err := tryRead(t, c.spec, 0)
			wantBadInput(t, err, c.want...)
			if found, inspectErr := Inspect(t.Context(), c.spec, ""); inspectErr != nil || found.Problem != err.Error() {
				t.Errorf("inspecting gave %+v (%v)", found, inspectErr)
			}
		})
	}
}

func TestValuesShowWhatNamesDoNot(t *testing.T) {
	sharedID := read(t, at(write(t, "stars.csv", lines("Source,id,l,b,plx,Av,e_Av", 12, func(i int) string { return fmt.Sprintf("ref%d,%d,%[2]d,0,2,1,.1", i%2, i) }))))
	if sharedID.Columns["id"] != "id" {
		t.Errorf("a reference code gave %v", sharedID.Columns)
	}
	bounds := read(t, at(write(t, "stars.csv", lines("l,b,plx,Av,e_Av,E_Av", 5, func(i int) string { return fmt.Sprintf("0,0,2,%d.5,%[1]d.25,%[1]d.75", i) }))))
	if got := bounds.stars[0].Extinction.Error; got != 0.25 {
		t.Errorf("errors that bracket the values gave %g", got)
	}
	for placeholder, want := range map[string]int64{"-1": 2, "9.99": 2, "-9": 2, "-0.2": 0, "9": 0} {
		values := []string{placeholder, placeholder, "0.1", "-0.1", "2"}
		got := read(t, at(write(t, "stars.csv", lines("l,b,plx,Av,e_Av", 5, func(i int) string { return "0,0,2," + values[i] + ",.1" }))))
		if got.skipped.Total() != want {
			t.Errorf("%s left out %d rows, want %d", placeholder, got.skipped.Total(), want)
		}
	}
}

func TestTheBandIsTakenOnlyWhereItIsCertain(t *testing.T) {
	for columns, want := range map[string]string{
		"AV": "V", "AVmag": "V", "A(V)": "V", "azero_gspphot": "A0", "ag_gspphot": "G", "AG": "G", "A_G": "G", "AK_TARG": "Ks",
		"A_g,A_r": "g", "A_G,A_U": "g", "A_g": "", "extinction": "", "E(B-V)": "V",
	} {
		table := "l,b,plx," + columns + "\n1,2,3" + strings.Repeat(",1", strings.Count(columns, ",")+1)
		if got := read(t, at(write(t, "stars.csv", table))).Band; got != want {
			t.Errorf("%s is in %q, want %q", columns, got, want)
		}
	}
	unscaled := v1alpha1.Catalog{URL: write(t, "stars.csv", "l,b,plx,EBV\n1,2,3,1"), Columns: named{Extinction: "EBV"}}
	if got := read(t, unscaled); got.Band != "E(B-V)" || got.stars[0].Extinction.Value != 1 {
		t.Errorf("a reddening named as the extinction gave %v in %q", got.stars, got.Band)
	}
}

// astropy 5.2 wrote these, each with the star and a masked one.
func TestSkyCoordsOfAstropy(t *testing.T) {
	want := theStar
	want.DistanceError = 0
	for _, file := range []string{"skycoord_j1975.fits", "skycoord_b1950.ecsv", "skycoord_ecliptic.ecsv"} {
		got := read(t, at(filepath.Join("testdata", file)))
		wantStars(t, got.stars, []star.Star{want}, toDigits...)
		if !maps.Equal(got.skipped.ByName(), map[string]int64{"noMeasurement": 1}) {
			t.Errorf("%s skipped %v", file, got.skipped.ByName())
		}
	}
	_, err := tryRead(t, at("testdata/skycoord_geocentric.ecsv"), 0)
	wantBadInput(t, err, "geocentrictrueecliptic")
}

func TestACorrectionInALaterFileCounts(t *testing.T) {
	dir := t.TempDir()
	writeAt(t, filepath.Join(dir, "a.csv"), csvOf(5000))
	spec := at(filepath.Join(dir, "*.csv"))
	if got := read(t, spec).Corrections; got != nil {
		t.Errorf("an ordinary table has the corrections %q", got)
	}
	if err := os.WriteFile(filepath.Join(dir, "b.csv"), []byte(csvOf(20)+"7,1,2,3,-9.999,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := read(t, spec).Corrections; !slices.Equal(got, []string{"short nines"}) {
		t.Errorf("got the corrections %q", got)
	}
}
