package unit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/input/unit"
)

// The sizes are those that astropy 5.2 gives, where one of its formats reads the spelling.
var spellings = []struct {
	texts string
	size  float64
	in    unit.Unit
}{
	{"pc|parsec|PC|Parsecs|(pc)|'pc'|1 pc", 1, unit.Parsec},
	{"kpc|Kpc|KPC|1000pc|10+3pc|10**3 pc|10^3pc|10**(3)pc|10(3) pc|1e3 pc|1x10+3pc|Length[kpc]", 1e3, unit.Parsec},
	{"Mpc|MPC", 1e6, unit.Parsec},
	{"mpc", 1e-3, unit.Parsec},
	{"10pc|10 pc|dapc", 10, unit.Parsec},
	{"lyr|ly|light years|Light-Year", 0.30660139378555057, unit.Parsec},
	{"AU|au", 4.848136811095361e-06, unit.Parsec},
	{"1.5x10+11m|1.5e8km", 4.861168934166548e-06, unit.Parsec},
	{`deg|Degrees|°|Angle[deg]|"h:m:s"|d:m:s`, 1, unit.Degree},
	{"15deg|15 deg|hourangle", 15, unit.Degree},
	{"rad|radians", 57.29577951308232, unit.Degree},
	{"mas|MAS|marcsec|10-3arcsec|10**-3 arcsec", 1, unit.Milliarcsecond},
	{"0.1mas|1e-1mas|.1 mas", 0.1, unit.Milliarcsecond},
	{"uas|µas|uarcsec", 1e-3, unit.Milliarcsecond},
	{"0.01mag|10-2mag|cmag|10**(-2) mag", 0.01, unit.Magnitude},
	{"mag|Mag|mags|magnitudes", 1, unit.Magnitude},
	{"mag/kpc|mag.kpc-1|mag kpc-1|mag / kpc|mag*kpc**-1|mag.kpc^(-1)|mmag/pc|/kpc mag|mag/(10+3pc)", 1e-3, unit.MagPerParsec},
	{"%|percent|10-2", 0.01, unit.One},
	{"h|hours|3600s|60min", 1, unit.Hour},
}

func TestSpellings(t *testing.T) {
	for _, c := range spellings {
		for text := range strings.SplitSeq(c.texts, "|") {
			u, err := unit.Parse(text)
			if size, ok := u.In(c.in); err != nil || !ok || u.LogBase != 0 || math.Abs(size/c.size-1) > 1e-14 {
				t.Errorf("%q is %+v (%v), want %g of %+v", text, u, err, c.size, c.in)
			}
		}
	}
}

func TestLogarithms(t *testing.T) {
	for text, want := range map[string][2]float64{
		"[pc]": {1, 10}, "[kpc]": {1e3, 10}, "log(pc)": {1, 10}, "dex(kpc)": {1e3, 10}, "ln(10pc)": {10, math.E},
	} {
		u, err := unit.Parse(text)
		if size, ok := u.In(unit.Parsec); err != nil || !ok || [2]float64{size, u.LogBase} != want {
			t.Errorf("%q is %+v (%v), want scale and base %g", text, u, err, want)
		}
	}
}

func TestOtherDimensionsAreToldApart(t *testing.T) {
	for _, text := range []string{"pc/cm3", "cm-3.pc", "km/s", "mas/yr", "solLum", "[Sun]", "pix", "mag/arcsec2", "K", "dex", "deg2"} {
		u, err := unit.Parse(text)
		for _, ours := range []unit.Unit{unit.Parsec, unit.Degree, unit.Magnitude, unit.MagPerParsec} {
			if _, ok := u.In(ours); ok || err != nil {
				t.Errorf("%q is %+v (%v)", text, u, err)
			}
		}
	}
}

func TestMalformedUnitsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"furlong": `"furlong" is not a known unit`, "mag/": "ends too soon", "(pc": "ends too soon", "pc)": "out of place",
		"0pc": "out of range", "1e999pc": "out of range", "-1pc": "out of place", "pc**1.5": "whole", "[[pc]]": "out of place",
		strings.Repeat("(", 200): "too long",
	} {
		if u, err := unit.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is %+v (%v), want an error with %q", text, u, err, want)
		}
	}
}

// Whatever parses has a usable scale, and cancels against itself.
func FuzzParse(f *testing.F) {
	for _, c := range spellings {
		for text := range strings.SplitSeq(c.texts, "|") {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		u, err := unit.Parse(text)
		if err != nil {
			return
		}
		if !(u.Scale > 0) || math.IsInf(u.Scale, 0) {
			t.Fatalf("%q has scale %g", text, u.Scale)
		}
		if ratio, err := unit.Parse("(" + text + ")/(" + text + ")"); err == nil {
			if size, ok := ratio.In(unit.One); !ok || math.Abs(size-1) > 1e-12 {
				t.Fatalf("%q over itself is %+v", text, ratio)
			}
		}
	})
}
