package unit

import (
	"math"
	"strings"
)

const (
	auPerParsec     = 648000 / math.Pi // IAU 2015, resolution B2
	metresPerAU     = 149597870700
	metresPerParsec = auPerParsec * metresPerAU
	hoursPerYear    = 365.25 * 24
	lightSpeed      = 299792458 // m/s
)

var (
	lightYear = Parsec.Scaled(lightSpeed * 3600 * hoursPerYear / metresPerParsec)
	au        = Parsec.Scaled(1 / auPerParsec)
	radian    = Degree.Scaled(180 / math.Pi)
	arcminute = Degree.Scaled(1.0 / 60)
	arcsecond = Degree.Scaled(1.0 / 3600)
	kilogram  = Unit{Scale: 1, Dimension: Dimension{Mass: 1}}
	other     = Unit{Scale: 1, Dimension: Dimension{Other: 1}}
)

// prefixable are the symbols that take an SI prefix.
var prefixable = map[string]Unit{
	"pc": Parsec, "m": Parsec.Scaled(1 / metresPerParsec), "lyr": lightYear, "ly": lightYear,
	"deg": Degree, "rad": radian, "arcmin": arcminute, "arcsec": arcsecond, "mag": Magnitude,
	"s": Hour.Scaled(1.0 / 3600), "yr": Hour.Scaled(hoursPerYear), "g": kilogram.Scaled(1e-3),
	"K": other, "W": other, "J": other, "Jy": other, "Hz": other, "eV": other, "erg": other,
}

var prefixes = map[string]float64{
	"y": 1e-24, "z": 1e-21, "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6,
	"m": 1e-3, "c": 1e-2, "d": 1e-1, "da": 1e1, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
	"E": 1e18, "Z": 1e21, "Y": 1e24,
}

// words are the units that take no prefix and are known in any letter case, with or without a plural s.
var words = byWord(map[string]Unit{
	"pc parsec":                          Parsec,
	"kpc kiloparsec":                     Parsec.Scaled(1e3),
	"mpc megaparsec":                     Parsec.Scaled(1e6),
	"ly lyr lightyear":                   lightYear,
	"au":                                 au,
	"solrad rsun":                        Parsec.Scaled(6.957e8 / metresPerParsec),
	"angstrom":                           Parsec.Scaled(1e-10 / metresPerParsec),
	"deg degree °":                       Degree,
	"rad radian":                         radian,
	"hourangle":                          Degree.Scaled(15),
	"arcmin arcminute":                   arcminute,
	"arcsec arcsecond":                   arcsecond,
	"mas milliarcsec milliarcsecond":     Milliarcsecond,
	"uas µas μas microarcsec muas":       Milliarcsecond.Scaled(1e-3),
	"sr":                                 radian.times(radian, 1),
	"mag magnitude":                      Magnitude,
	"mmag millimag millimagnitude":       Magnitude.Scaled(1e-3),
	"h hr hour":                          Hour,
	"min":                                Hour.Scaled(1.0 / 60),
	"d day":                              Hour.Scaled(24),
	"year":                               Hour.Scaled(hoursPerYear),
	"solmass msun":                       kilogram.Scaled(1.98841e30),
	"% percent pct":                      One.Scaled(0.01),
	"pix pixel px ct count adu photon":   other,
	"sun sollum lsun lsol electron byte": other,
})

func byWord(bySynonyms map[string]Unit) map[string]Unit {
	units := map[string]Unit{}
	for synonyms, u := range bySynonyms {
		for word := range strings.FieldsSeq(synonyms) {
			units[word] = u
		}
	}
	return units
}

// lookUp prefers the standards, in which case matters: Mpc is not mpc, nor ms a plural.
func lookUp(symbol string) (Unit, bool) {
	if u, ok := prefixable[symbol]; ok {
		return u, true
	}
	for prefix, factor := range prefixes {
		if rest, ok := strings.CutPrefix(symbol, prefix); ok && prefixable[rest].Scale != 0 {
			return prefixable[rest].Scaled(factor), true
		}
	}
	word := strings.ToLower(strings.ReplaceAll(symbol, "_", ""))
	u, ok := words[word]
	if !ok && len(word) > 2 {
		u, ok = words[strings.TrimSuffix(word, "s")]
	}
	return u, ok
}
