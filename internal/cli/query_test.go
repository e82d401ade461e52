package cli_test

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func queryRows(t *testing.T, args ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(succeed(t, append([]string{"query", exampleMap}, args...)...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestQueryKeepsEveryRowAndCell(t *testing.T) {
	const table = `source_id,name,l,b,parallax
6917528997577384321,"Smith, ""J"" #1",30,5,10.00
007,far away,30,5,0.5
9007199254740993,Çelik ☆,,,
-1,=1+1,30,5,-2
`
	want, _ := csv.NewReader(strings.NewReader(table)).ReadAll()
	got := queryRows(t, fileOf(t, table))
	if len(got) != len(want) {
		t.Fatalf("got %q", got)
	}
	empty := ",,,,false,,false"
	for i, added := range []string{
		"map_extinction,map_extinction_std,map_density,map_density_std,map_inside,map_extinction_total_std,map_supported",
		strings.Join(queryRows(t, "--l=30", "--b=5", "--distance=100")[1][3:], ","), empty, empty, empty,
	} {
		if !slices.Equal(got[i][:5], want[i]) || strings.Join(got[i][5:], ",") != added {
			t.Errorf("row %d is %q, want %q and %s", i, got[i], want[i], added)
		}
	}
}

func TestEveryWayToGiveAPositionAgrees(t *testing.T) {
	// The north Galactic pole, 40 pc away.
	want := queryRows(t, "--x=0", "--y=0", "--z=40")[1][4:]
	for _, args := range [][]string{
		{"--l=12", "--b=90", "--distance=40"},
		{"--ra=192.85948", "--dec=27.12825", "--distance=0.04", "--distance-unit=kpc"},
		{"--ra=12:51:26.275", "--dec", "+27 07 41.7", "--distance=40"},
		{"--ra=12h51m26.275s", "--dec=27d07m41.7s", "--distance=40"},
		{"--ra=192.25", "--dec=27.4", "--frame=B1950", "--distance=40"},
		{"--x=0", "--y=0", "--z=0.04", "--distance-unit=kpc"},
		{fileOf(t, "ra,dec,parallax\n192.85948,27.12825,25\n")},
		{fileOf(t, "GLON GLAT distmod\n0 90 3.01029996\n")},
		{fileOf(t, "u;v;w\n0;0;0.04\n"), "--column=cartesian=u:v:w", "--distance-unit=kpc"},
	} {
		row := queryRows(t, args...)[1]
		for i, got := range row[len(row)-7:][:4] {
			if math.Abs(number(t, got)/number(t, want[i])-1) > 1e-5 {
				t.Errorf("%q: got %q, want %q", args, row, want)
			}
		}
	}
}

func TestASightLineRunsFromTheSunToTheEdge(t *testing.T) {
	for args, want := range map[string][]string{
		"--l=180 --b=0 --step=40":                        {"0", "40", "80", "100"},
		"--l=90 --b=0 --step=50":                         {"0", "50", "100"},
		"--l=0 --b=-90 --step=0.02 --distance-unit=kpc":  {"0", "0.02", "0.03"},
		"--l=0 --b=0 --step=10 --distance=25":            {"0", "10", "20", "25"},
		"--x=30 --y=-40 --z=0 --step=25 --prefix=other_": {"0", "25", "50"},
	} {
		rows := queryRows(t, append(strings.Fields(args), "--sightline")...)
		var got []string
		for _, row := range rows[1:] {
			if row[len(row)-3] == "true" {
				got = append(got, row[slices.Index(rows[0], "distance")])
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got the distances %q, want %q", args, got, want)
		}
	}
}

func TestQueryRefuses(t *testing.T) {
	for want, args := range map[string][]string{
		"give --distance":        {"--l=1", "--b=2"},
		"give --l, --b":          {"--l=1", "--dec=2", "--distance=3"},
		"within ±90":             {"--l=1", "--b=91", "--distance=3"},
		"hours under 24":         {"--ra=25:00:00", "--dec=2", "--distance=3"},
		"empty or edge":          {"--l=1", "--b=2", "--beyond=far"},
		`no band "F814W"`:        {"--l=1", "--b=2", "--distance=3", "--bands=F814W"},
		"with --bands":           {"--l=1", "--b=2", "--distance=3", "--band=G"},
		"--column distance=NAME": {fileOf(t, "l,b,r\n1,2,3\n")},
		"0 or more":              {"--l=1", "--b=2", "--distance=-3"},
		"finite":                 {"--x=NaN", "--y=0", "--z=0"},
		"at most 100000 steps":   {"--l=1", "--b=2", "--sightline", "--step=1e-9"},
		"ask for 1 to":           {"--x=0", "--y=0", "--z=0", "--samples=1000000000"},
		"either a table":         {"stars.csv", "--l=1"},
		"kpc":                    {"stars.csv", "--distance-unit=ly"},
		"has 3 dimensions":       {fileOf(t, "x,y\n1,2\n"), "--distance-unit=pc"},
		"--prefix":               {fileOf(t, "l,b,parallax,map_density\n1,2,30,4\n")},
		"row 2":                  {fileOf(t, "l,b,parallax\n1,2,30\n1,200,30\n")},
		"could be in pc or in k": {fileOf(t, "l,b,distance\n1,2,3\n")},
	} {
		out, _, err := execute(t, append([]string{"query", exampleMap}, args...)...)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%q: got %q and %v, want an error with %q", args, out, err, want)
		}
	}
}

// cellsOf is the first row of a query, by the names of its columns.
func cellsOf(t *testing.T, args ...string) map[string]string {
	t.Helper()
	rows, cells := queryRows(t, args...), map[string]string{}
	for i, name := range rows[0] {
		cells[name] = rows[1][i]
	}
	return cells
}

func TestBandsComeLastAndNameTheirLaw(t *testing.T) {
	args := []string{"--l=30", "--b=5", "--distance=100", "--samples=1", "--bands=G,Ks,E(B-V)"}
	const want = "map_inside,map_extinction_sample_1,map_extinction_total_std,map_supported," +
		"map_A_G,map_A_G_std,map_A_Ks,map_A_Ks_std,map_E(B-V),map_E(B-V)_std,map_law"
	if got := strings.Join(queryRows(t, args...)[0], ","); !strings.HasSuffix(got, want) {
		t.Errorf("got the columns %s", got)
	}
	got := cellsOf(t, args...)
	for column, ratio := range map[string]float64{"map_A_G": 0.789, "map_A_Ks": 0.078, "map_E(B-V)": 1 / 3.16} {
		for _, part := range []string{"", "_std"} {
			if r := number(t, got[column+part]) / number(t, got["map_extinction"+part]); math.Abs(r/ratio-1) > 1e-7 || got["map_law"] != "WangChen2019" {
				t.Errorf("%s is %g of V under %s, want %g", column+part, r, got["map_law"], ratio)
			}
		}
	}
}

func TestGalaxiesGetTheExtinctionToTheEdge(t *testing.T) {
	want := cellsOf(t, "--l=180", "--b=0", "--distance=100", "--samples=1")
	for _, args := range [][]string{
		{"--l=180", "--b=0"}, {"--l=180", "--b=0", "--distance=5000"}, {fileOf(t, "l,b,z\n180,0,0.03\n")}, {fileOf(t, "l,b,Dist (Mpc)\n180,0,17\n")},
	} {
		got := cellsOf(t, append(args, "--beyond=edge", "--samples=1")...)
		for _, column := range []string{"map_extinction", "map_extinction_std", "map_extinction_sample_1"} {
			if got[column] != want[column] || got["map_inside"] != "false" || got["map_supported"] != "false" || got["map_density"] != "" {
				t.Errorf("%q gave %v, want the %s of %v", args, got, column, want)
			}
		}
	}
	if got := cellsOf(t, fileOf(t, "l,b,parallax\n180,0,-1\n"), "--beyond=edge"); got["map_extinction"] != "" {
		t.Errorf("a star of unknown distance gave %v", got)
	}
}

func TestEveryWayToGiveADistanceErrorAgrees(t *testing.T) {
	const total = "map_extinction_total_std"
	want := cellsOf(t, "--l=30", "--b=5", "--distance=100", "--distance-error=10")
	if number(t, want[total]) < 2*number(t, want["map_extinction_std"]) {
		t.Fatalf("the error adds little: %v", want)
	}
	for _, table := range []string{
		"l,b,parallax,parallax_error\n30,5,10,1\n", "l,b,dist_kpc,dist_err\n30,5,0.1,0.01\n", "l,b,rgeo,b_rgeo,B_rgeo\n30,5,100,90,110\n",
	} {
		if got := cellsOf(t, fileOf(t, table)); got[total] != want[total] {
			t.Errorf("%q gave %s, want %s", table, got[total], want[total])
		}
	}
}
