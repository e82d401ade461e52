package catalog

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

// written is a column that is about to be written.
type written struct {
	name, unit string
	values     []float64
}

// spelt is a unit, and how to write a value in it.
type spelt struct {
	unit  string
	write func(float64) float64
	// evident tells that values in it can be told without the unit, or else refused.
	evident bool
}

func per(size float64) func(float64) float64 { return func(v float64) float64 { return v / size } }

var (
	angleUnits     = []spelt{{"deg", per(1), true}, {"rad", per(180 / math.Pi), true}, {"arcmin", per(1.0 / 60), false}, {"10-3deg", per(1e-3), false}}
	hourUnits      = []spelt{{"15deg", per(15), true}, {"h", per(15), true}, {"hourangle", per(15), true}}
	magnitudeUnits = []spelt{{"mag", per(1), true}, {"0.01mag", per(0.01), false}, {"mmag", per(1e-3), true}, {"10**-1mag", per(0.1), false}}

	distanceGuises = []struct {
		of    role
		names []string
		units []spelt
	}{
		{roleDistance, []string{"distance", "Dist", "dist50", "HDis", "d_sun", "coord.distance"}, []spelt{
			{"pc", per(1), true}, {"kpc", per(1e3), true}, {"lyr", per(0.30660139378555057), false}, {"10pc", per(10), false},
			{"Mpc", per(1e6), false}, {"AU", per(math.Pi / 648000), false}, {"log(pc)", math.Log10, false},
		}},
		{roleParallax, []string{"parallax", "Plx", "GAIAEDR3_PARALLAX"}, []spelt{
			{"mas", func(d float64) float64 { return 1e3 / d }, true}, {"arcsec", func(d float64) float64 { return 1 / d }, true},
			{"0.1mas", func(d float64) float64 { return 1e4 / d }, false}, {"uas", func(d float64) float64 { return 1e6 / d }, true},
		}},
		{roleModulus, []string{"distmod", "DM", "MOD", "(m-M)0", "dMod50"}, []spelt{{"mag", func(d float64) float64 { return 5*math.Log10(d) - 5 }, true}}},
	}
	directionGuises = []struct{ longitude, latitude, frame string }{
		{"l", "b", "galactic"}, {"GLON", "GLAT", "galactic"}, {"GalLon", "GalLat", "galactic"},
		{"ra", "dec", "ICRS"}, {"RAJ2000", "DEJ2000", "ICRS"}, {"RAICRS", "DEICRS", "ICRS"},
		{"RAB1950", "DEB1950", "B1950"}, {"RA1900", "DE1900", "B1900"}, {"RAJ1975", "DEJ1975", "J1975"}, {"ecl_lon", "ecl_lat", "ecliptic"},
	}
)

// disguise builds a table of stars, and the settings that go with it.
type disguise struct {
	*rapid.T
	columns []written
	spec    v1alpha1.Catalog
	// isSilent tells that some unit is neither stated nor set.
	isSilent bool
}

func pick[T any](d *disguise, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(d.T, label)
}

// How a unit is made known.
const (
	stated = "stated"
	set    = "set"
	silent = "silent"
)

func (d *disguise) howToTell(u spelt) string {
	if u.evident {
		return pick(d, "how", stated, set, silent)
	}
	return pick(d, "how", stated, set)
}

func (d *disguise) add(of role, name string, u spelt, how string, values []float64) {
	c := written{name: name}
	for _, v := range values {
		c.values = append(c.values, u.write(v))
	}
	switch how {
	case stated:
		c.unit = u.unit
	case set:
		d.spec.Units[string(of)] = v1alpha1.Unit(u.unit)
	default:
		d.isSilent = true
	}
	d.columns = append(d.columns, c)
}

func (d *disguise) addDirections(longitudes, latitudes []float64) (unitVectors []star.Vec) {
	g := pick(d, "direction", directionGuises...)
	roles, ofLatitude := galactic, pick(d, "angle", angleUnits...)
	ofLongitude := ofLatitude
	if g.frame != "galactic" {
		if roles = equatorial; ofLatitude.unit == "deg" && g.frame != "ecliptic" {
			ofLongitude = pick(d, "ra", append(hourUnits, ofLatitude)...)
		}
	}
	how := d.howToTell(ofLongitude)
	d.add(roles[0], g.longitude, ofLongitude, how, longitudes)
	d.add(roles[1], g.latitude, ofLatitude, how, latitudes)
	f, err := frame.Parse(g.frame)
	if err != nil {
		d.Fatal(err)
	}
	for i := range longitudes {
		if unitVectors = append(unitVectors, Galactic(longitudes[i], latitudes[i])); roles == equatorial {
			unitVectors[i] = equatorialIn(f.ToICRS(), longitudes[i], latitudes[i])
		}
	}
	return unitVectors
}

// addExtinctions gives them errors of 5%.
func (d *disguise) addExtinctions(extinctions []float64) {
	name, u := pick(d, "extinction", "extinction", "Av", "A_V", "AVmag", "A0", "E(B-V)", "ebv", "E_BV"), pick(d, "magnitude", magnitudeUnits...)
	of, factor := roleExtinction, 1.0
	if colourOf(name) != "" {
		of, factor = roleReddening, 3.1
	}
	times := func(share float64) (values []float64) {
		for _, e := range extinctions {
			values = append(values, share*e/factor)
		}
		return values
	}
	d.add(of, name, u, d.howToTell(u), times(1))
	inherit := func(name string, share float64) {
		c := written{name: name}
		for _, v := range times(share) {
			c.values = append(c.values, u.write(v))
		}
		d.columns = append(d.columns, c)
	}
	switch errors := pick(d, "errors", "width", "percent", "_lower _upper", "_err_m _err_p", "e_ E_ bounds", "e_ E_"); errors {
	case "width":
		inherit("e_"+name, 0.05)
	case "percent":
		d.add(of.stdErr(), name+"_err", spelt{"%", per(1), false}, pick(d, "how", stated, set), slices.Repeat([]float64{5}, len(extinctions)))
	case "_lower _upper":
		inherit(name+"_lower", 0.96)
		inherit(name+"_upper", 1.06)
	case "_err_m _err_p":
		inherit(name+"_err_m", 0.04)
		inherit(name+"_err_p", 0.06)
	case "e_ E_ bounds":
		inherit("e_"+name, 0.96)
		inherit("E_"+name, 1.06)
	default:
		inherit("e_"+name, 0.04)
		inherit("E_"+name, 0.06)
	}
}

func rowsOf(columns []written, before, between, after string) (text string) {
	for i := range columns[0].values {
		cells := make([]string, len(columns))
		for j, c := range columns {
			cells[j] = fmt.Sprintf("%24.16e", c.values[i])
		}
		text += before + strings.Join(cells, between) + after + "\n"
	}
	return text
}

func eachOf(columns []written, format, between string) string {
	texts := make([]string, len(columns))
	for i, c := range columns {
		texts[i] = strings.NewReplacer(
			"NAME", c.name, "UNIT", c.unit, "DASHED", cmp.Or(c.unit, "---"), "BYTES", fmt.Sprintf("%3d-%3d", 25*i+1, 25*i+24),
			"WIDE", fmt.Sprintf("%24s", c.name), "WUNIT", fmt.Sprintf("%24s", c.unit),
		).Replace(format)
	}
	return strings.Join(texts, between)
}

func astropyHeader(columns []written, prefix string) string {
	return prefix + "datatype:\n" + eachOf(columns, prefix+`- {name: "NAME", unit: "UNIT", datatype: float64}`+"\n", "")
}

var guiseWriters = map[string]func([]written) string{
	"VizieR": func(c []written) string {
		return eachOf(c, "NAME", ";") + "\n" + eachOf(c, "UNIT", ";") + "\n" + eachOf(c, "---", ";") + "\n" + rowsOf(c, "", ";", "")
	},
	"ECSV": func(c []written) string {
		return "# %ECSV 1.0\n# ---\n" + astropyHeader(c, "# ") + eachOf(c, "NAME", " ") + "\n" + rowsOf(c, "", " ", "")
	},
	"IPAC": func(c []written) string {
		return "|" + eachOf(c, "WIDE", "|") + "|\n|" + eachOf(c, fmt.Sprintf("%24s", "double"), "|") + "|\n|" + eachOf(c, "WUNIT", "|") + "|\n" + rowsOf(c, " ", " ", "")
	},
	"MRT": func(c []written) string {
		rule := strings.Repeat("-", 80) + "\n"
		return "Byte-by-byte Description of file: t\n" + rule + eachOf(c, " BYTES E24.16 DASHED NAME A value\n", "") + rule + rowsOf(c, "", " ", "")
	},
	"VOTable": func(c []written) string {
		return "<VOTABLE><TABLE>" + eachOf(c, `<FIELD name="NAME" unit="UNIT" datatype="double"/>`, "") +
			"<DATA><TABLEDATA>" + rowsOf(c, "<TR><TD>", "</TD><TD>", "</TD></TR>") + "</TABLEDATA></DATA></TABLE></VOTABLE>"
	},
	"FITS": func(columns []written) string {
		var data []byte
		for i := range columns[0].values {
			for _, c := range columns {
				data = binary.BigEndian.AppendUint64(data, math.Float64bits(c.values[i]))
			}
		}
		cards := tabletest.TableCards("BINTABLE", 8*len(columns), len(columns[0].values), len(columns))
		for i, c := range columns {
			cards = append(cards, fmt.Sprintf("TTYPE%d '%s'", i+1, c.name), fmt.Sprintf("TFORM%d 'D'", i+1), fmt.Sprintf("TUNIT%d '%s'", i+1, c.unit))
		}
		return string(tabletest.FITS(data, cards...))
	},
	"Parquet": func(columns []written) string {
		var file bytes.Buffer
		group, rows := parquet.Group{}, make([]map[string]any, len(columns[0].values))
		for i := range rows {
			rows[i] = map[string]any{}
			for _, c := range columns {
				group[c.name], rows[i][c.name] = parquet.Leaf(parquet.DoubleType), c.values[i]
			}
		}
		// A failure leaves a file that is refused, and so fails the test.
		_ = parquet.Write(&file, rows, parquet.NewSchema("stars", group), parquet.KeyValueMetadata("table_meta_yaml", astropyHeader(columns, "")))
		return file.String()
	},
}

var namesTheCause = regexp.MustCompile(`column "[^"]+".*(radians|hours| pc|magnitudes).*set catalog\.(units|distanceUnit)`)

func TestStarsInAnyGuiseComeBackOrAreRefused(t *testing.T) {
	path, refused, tried := filepath.Join(t.TempDir(), "stars"), 0, 0
	testenv.Property(t, func(rt *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "stars"), 0))
		uniform := func(low, high float64) (values []float64) {
			for range 60 {
				values = append(values, low+(high-low)*random.Float64())
			}
			return values
		}
		d := &disguise{T: rt, spec: v1alpha1.Catalog{URL: path, Units: map[string]v1alpha1.Unit{}}}
		directions, distances, extinctions := d.addDirections(uniform(0, 360), uniform(-85, 85)), uniform(110, 900), uniform(0.2, 3)
		source := pick(d, "source", distanceGuises...)
		u := pick(d, "length", source.units...)
		d.add(source.of, pick(d, "name", source.names...), u, d.howToTell(u), distances)
		d.addExtinctions(extinctions)
		format := pick(d, "format", slices.Sorted(maps.Keys(guiseWriters))...)
		writeAt(t, path, guiseWriters[format](rapid.Permutation(d.columns).Draw(rt, "order")))

		got, err := tryRead(t, d.spec, 0)
		if tried++; err != nil {
			if refused++; !d.isSilent || !fault.IsInput(err) || !namesTheCause.MatchString(err.Error()) {
				rt.Fatalf("refused with: %v", err)
			}
			return
		}
		for i, direction := range directions {
			want := star.Star{Position: direction.Scale(distances[i]), Extinction: star.Measured(extinctions[i], 0.05*extinctions[i])}
			if !slices.ContainsFunc(got.stars, func(s star.Star) bool {
				return distanceBetween(s.Position, want.Position)+math.Abs(s.Extinction.Value-want.Extinction.Value)+math.Abs(s.Extinction.Error-want.Extinction.Error) < 1e-8
			}) {
				rt.Fatalf("%v is not among the %d stars, described as %+v", want, len(got.stars), got.Description)
			}
		}
	})
	if 2*refused > tried {
		t.Errorf("%d of %d tables were refused", refused, tried)
	}
}
