package bands_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/output/bands"
)

func band(t *testing.T, law, name string) (bands.Band, error) {
	t.Helper()
	l, err := bands.LawNamed(law)
	if err != nil {
		t.Fatal(err)
	}
	return l.Band(name)
}

// The values of Schlafly & Finkbeiner are those that mwdust gives.
func TestRatiosAreThePublishedOnes(t *testing.T) {
	for law, ratios := range map[string]map[string]float64{
		"": {"V": 1, "G": 0.789, "Ks": 0.078, "W2": 0.026, "E(B-V)": 0.3165, "E(BP-RP)": 0.413, "E(J-Ks)": 0.165},
		"schlaflyfinkbeiner2011": {
			"U": 1.581, "B": 1.322, "R": 0.791, "I": 0.549, "u": 1.546, "g": 1.205, "r": 0.833, "i": 0.619, "z": 0.461,
			"PS1_g": 1.157, "PS1_r": 0.828, "PS1_i": 0.613, "PS1_z": 0.482, "PS1_y": 0.396,
			"J": 0.264, "H": 0.168, "Ks": 0.113, "W1": 0.069, "W2": 0.053, "E(B-V)": 0.3226,
		},
	} {
		for name, want := range ratios {
			if got, err := band(t, law, name); err != nil || math.Abs(got.Ratio-want) > 5e-4 {
				t.Errorf("%s under %q is %v (%v), want %g", name, law, got, err, want)
			}
		}
	}
}

// The laws come from different stars and methods, and part only in the infrared.
func TestTheLawsAgreeInTheOptical(t *testing.T) {
	for name := range strings.FieldsSeq("U B R I u g r i z PS1_g PS1_r PS1_i PS1_z PS1_y") {
		first, _ := band(t, bands.Laws[0].Name, name)
		second, _ := band(t, bands.Laws[1].Name, name)
		if !(math.Abs(first.Ratio/second.Ratio-1) < 0.035) {
			t.Errorf("%s is %g and %g", name, first.Ratio, second.Ratio)
		}
	}
}

func TestSpellings(t *testing.T) {
	for want, names := range map[string]string{
		"A_V": "V|v|A_V|AV|A(V)|Johnson V|A0", "A_G": "G|Gaia G|gaia_g|A_G", "A_g": "g|SDSS g|SDSS_G", "A_PS1_g": "PS1_g|ps1 G|Pan-STARRS g",
		"A_Ks": "Ks|K|KS|2MASS Ks", "A_BP": "BP|bp|G_BP", "E(B-V)": "E(B-V)|ebv|E_B-V|e(b-v)", "E(g-r)": "E(g-r)",
	} {
		for name := range strings.SplitSeq(names, "|") {
			if got, err := band(t, "", name); err != nil || got.Symbol != want {
				t.Errorf("%q is %v (%v), want %s", name, got, err, want)
			}
		}
	}
}

func TestRefusalsSayWhatThereIs(t *testing.T) {
	for _, c := range [][3]string{
		{"", "F814W", "PS1_g"}, {"", "", "no band"}, {"", "E(V-B)", "bluer"}, {"", "E(B-Q)", `"Q"`}, {"SchlaflyFinkbeiner2011", "G", "but WangChen2019 has"},
	} {
		if _, err := band(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q gave %v, want %q", c[1], err, c[2])
		}
	}
	if _, err := bands.LawNamed("CCM"); err == nil || !strings.Contains(err.Error(), bands.DefaultLaw) {
		t.Errorf("an unknown law gave %v", err)
	}
}
