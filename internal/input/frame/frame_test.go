package frame_test

import (
	"math"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
)

func direction(longitude, latitude float64) star.Vec {
	longitude, latitude = longitude*math.Pi/180, latitude*math.Pi/180
	return star.Vec{math.Cos(latitude) * math.Cos(longitude), math.Cos(latitude) * math.Sin(longitude), math.Sin(latitude)}
}

// The values are those of astropy 5.2: SkyCoord(334°, 40°, frame=..., equinox=...).icrs.
func TestConversionsAgreeWithAstropy(t *testing.T) {
	const milliarcsecond = math.Pi / 648e6
	for text, icrs := range map[string][2]float64{
		"B1950":          {334.538863160, 40.250753809},
		"eq_FK4 1900":    {335.078206015, 40.502725726},
		"1975":           {334.269525457, 40.125208690},
		"FK4-NO-E":       {334.538787974, 40.250796231},
		"J1975":          {334.269191905, 40.125239802},
		"FK5 2050.0":     {333.462219570, 39.750408705},
		"ecl_FK5":        {320.687864002, 27.140110491},
		"ecliptic J1950": {321.235482194, 27.352218820},
	} {
		f, err := frame.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		got, want := f.ToICRS().Apply(direction(334, 40)), direction(icrs[0], icrs[1])
		if miss := (star.Vec{got[0] - want[0], got[1] - want[1], got[2] - want[2]}).Norm(); !(miss < 0.1*milliarcsecond) {
			t.Errorf("%s is %g mas off", text, miss/milliarcsecond)
		}
		if again, err := frame.Parse(f.String()); err != nil || again != f {
			t.Errorf("%s reads back as %v (%v)", f, again, err)
		}
	}
}

func TestJ2000NeedsNoConversion(t *testing.T) {
	for _, text := range []string{"ICRS", "ICRS J2016", "J2000", "2000.0", "eq_FK5", "fk5 J2000.000"} {
		if f, err := frame.Parse(text); err != nil || f.ToICRS() != nil {
			t.Errorf("%q is %v (%v)", text, f, err)
		}
	}
}

func TestOtherFramesAreRefused(t *testing.T) {
	for _, text := range []string{"", "supergalactic", "geocentrictrueecliptic J2000", "ecl_FK4", "GAPPT", "B50"} {
		if f, err := frame.Parse(text); err == nil {
			t.Errorf("%q is %v", text, f)
		}
	}
}
