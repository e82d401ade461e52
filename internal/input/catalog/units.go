package catalog

import (
	"math"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// unitTable has the size of each unit of a dimension, in the unit that stars use.
type unitTable map[string]float64

var (
	lengths   = unitTable{"pc": 1, "parsec": 1, "kpc": 1e3, "kiloparsec": 1e3}
	densities = unitTable{"mag/pc": 1, "mag.pc-1": 1, "magpc-1": 1, "mag/kpc": 1e-3, "mag.kpc-1": 1e-3, "magkpc-1": 1e-3}
	angles    = unitTable{
		"deg": 1, "degree": 1, "degrees": 1, "rad": 180 / math.Pi, "radian": 180 / math.Pi, "radians": 180 / math.Pi,
		"h": 15, "hourangle": 15, "hours": 15, "arcmin": 1.0 / 60, "arcsec": 1.0 / 3600, "mas": 1 / 3.6e6,
	}
	parallaxes = unitTable{"mas": 1, "arcsec": 1e3, "uas": 1e-3}
	magnitudes = unitTable{"mag": 1, "mmag": 1e-3}
)

// unitOf is the unit that a column states, by its format or in its name, or "".
func unitOf(column table.Column) string {
	unit := strings.ToLower(strings.ReplaceAll(column.Unit, " ", ""))
	if _, inner, ok := strings.Cut(unit, "["); ok {
		unit = inner // Gaia DR1 writes Angle[deg]
	}
	if unit = strings.Trim(unit, `()]"'-`); unit != "" {
		return unit
	}
	if match := bracketedUnit.FindStringSubmatch(column.Name); match != nil {
		return strings.ToLower(match[2])
	}
	_, unit, _ = cutUnitSuffix(fold(column.Name))
	return unit
}

// statedLength is unitOf for a distance, whose unit may be known from its catalog.
func statedLength(column table.Column) string {
	if unitOf(column) == "" && slices.Contains(inParsecs, fold(column.Name)) {
		return "pc"
	}
	return unitOf(column)
}

// cutUnitSuffix splits a name such as dist_kpc.
func cutUnitSuffix(name string) (stem, unit string, ok bool) {
	if name == "distpc" {
		return "dist", "pc", true
	}
	for _, unit := range []string{"pc", "kpc", "mas"} {
		if stem, ok := strings.CutSuffix(name, "_"+unit); ok && !strings.HasSuffix(stem, "_per") && !strings.HasSuffix(stem, "_mag") {
			return stem, unit, true
		}
	}
	return name, "", false
}

// ucdOf is the first word of a column's UCD, and whether the column is the table's main one of its kind.
func ucdOf(column table.Column) (word string, main bool) {
	ucd := strings.ToLower(column.UCD)
	word, _, _ = strings.Cut(ucd, ";")
	if strings.Contains(ucd, "stat.") || strings.Contains(ucd, "pos.galactocentric") {
		return "", false // a bound, an error, or not as seen from the Sun
	}
	return strings.TrimSuffix(strings.TrimSuffix(word, ".trig"), ".gal"), strings.Contains(ucd, "meta.main")
}

// isAngle tells whether a column says that it holds angles.
func isAngle(column table.Column) bool {
	ucd, _ := ucdOf(column)
	return angles[unitOf(column)] != 0 || ucd == "pos.angdistance"
}
