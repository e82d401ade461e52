package bands

// Law is the extinction in each band, over that in V.
type Law struct {
	Name string
	// rv is A(V)/E(B-V).
	rv     float64
	ratios map[string]float64
}

// DefaultLaw is the one law that has Gaia's bands.
const DefaultLaw = "WangChen2019"

// Laws lists the laws, the default first.
var Laws = []Law{wangChen(), schlaflyFinkbeiner()}

// filters has the bands of Schlafly & Finkbeiner 2011 (ApJ 737, 103), table 6: the effective
// wavelength in Å, and the extinction per E(B-V) of the SFD map for R(V) = 3.1. UBVRI are Landolt's
// and ugriz are those of SDSS. The infrared values are IRSA's for the same law.
var filters = map[string]struct{ wavelength, perSFD float64 }{
	"U": {3508.2, 4.334}, "B": {4329.0, 3.626}, "V": {5421.7, 2.742}, "R": {6427.8, 2.169}, "I": {8048.4, 1.505},
	"u": {3586.8, 4.239}, "g": {4716.7, 3.303}, "r": {6165.1, 2.285}, "i": {7475.9, 1.698}, "z": {8922.9, 1.263},
	"PS1_g": {4876.7, 3.172}, "PS1_r": {6200.1, 2.271}, "PS1_i": {7520.8, 1.682}, "PS1_z": {8665.3, 1.322}, "PS1_y": {9706.3, 1.087},
	"J": {12300, 0.723}, "H": {16400, 0.460}, "Ks": {21600, 0.310}, "W1": {33200, 0.189}, "W2": {45700, 0.146},
}

func schlaflyFinkbeiner() Law {
	law := Law{Name: "SchlaflyFinkbeiner2011", rv: 3.1, ratios: map[string]float64{}}
	for band, f := range filters {
		law.ratios[band] = f.perSFD / filters["V"].perSFD
	}
	return law
}

// wangChen is Wang & Chen 2019 (ApJ 877, 116): their measurements in the bands of Gaia, 2MASS and
// WISE, and their optical curve at the wavelengths of the other bands.
func wangChen() Law {
	const rv = 3.16
	law := Law{Name: DefaultLaw, rv: rv, ratios: map[string]float64{
		"V": 1, "B": 1 + 1/rv, "G": 0.789, "BP": 1.002, "RP": 0.589, "J": 0.243, "H": 0.131, "Ks": 0.078, "W1": 0.039, "W2": 0.026,
	}}
	for band, f := range filters {
		if law.ratios[band] == 0 {
			law.ratios[band] = wangChenCurve(f.wavelength)
		}
	}
	return law
}

// wangChenCurve is their equation 9, which holds from 3,000 to 10,000 Å.
func wangChenCurve(wavelength float64) (ratio float64) {
	y := 1e4/wavelength - 1.82
	for _, coefficient := range []float64{-0.001002, 0.001707, 0.01069, 0.02905, -0.08909, -0.1086, 0.7499, 1} {
		ratio = ratio*y + coefficient
	}
	return ratio
}
