package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/unit"
)

// scale takes a column's numbers to the unit that stars use.
type scale struct {
	factor float64
	// logBase is zero unless the numbers are logarithms.
	logBase float64
	// relative tells that the numbers are an error as a share of its value.
	relative bool
}

var unscaled = scale{factor: 1}

// errDimension is for a unit that is known, and so proves that a column holds something else.
var errDimension = errors.New("which is not")

// parseScale reads a unit for the numbers of a role.
func parseScale(of role, text string) (scale, error) {
	u, err := unit.Parse(text)
	if err != nil {
		return scale{}, fmt.Errorf("which cannot be read (%w)", err)
	}
	k := of.kind()
	if hours, ok := u.In(unit.Hour); ok && k == longitudes && hours == 1 {
		return scale{factor: 15}, nil
	}
	if share, ok := u.In(unit.One); ok && of != of.quantity() && (u.LogBase == 0 || k != magnitudes) {
		return scale{factor: share, logBase: u.LogBase, relative: true}, nil
	}
	factor, ok := u.In(k.unit)
	if !ok {
		return scale{}, fmt.Errorf("%w %s", errDimension, k.noun)
	}
	if k == magnitudes || k == coordinates || k.unit == unit.Degree {
		u.LogBase = 0 // nobody takes the logarithm of these, so brackets are only brackets
	}
	return scale{factor: factor, logBase: u.LogBase}, nil
}

// apply converts a number that is not relative.
func (s scale) apply(value float64) float64 {
	if s.logBase != 0 {
		value = math.Pow(s.logBase, value)
	}
	return s.factor * value
}

// lengthScale is that of pc or kpc, or of pc for no unit.
func lengthScale(u v1alpha1.DistanceUnit) scale {
	if u == v1alpha1.Kiloparsec {
		return scale{factor: 1000}
	}
	return unscaled
}

// distanceUnit is pc or kpc if the scale of a length is one of them.
func (s scale) distanceUnit() v1alpha1.DistanceUnit {
	for _, u := range []v1alpha1.DistanceUnit{v1alpha1.Parsec, v1alpha1.Kiloparsec} {
		if s == lengthScale(u) {
			return u
		}
	}
	return ""
}

var (
	unitInBrackets = regexp.MustCompile(`^(.+?)[ _]*[(\[]([^()\[\]]+)[)\]]$`)
	unitSuffix     = regexp.MustCompile(`(?i)^(?:(.+)_(k?pc|mpc|lyr?|mas|uas|arcsec|deg|rad|hours?|m?mag|pct|percent)|(dist|d)(k?pc|ly)|(ra|dec?)(rad|hours?)|(ra)_(h|hr))$`)
	// perUnit is the start of a name such as av_per_kpc, whose suffix is not its unit.
	perUnit = regexp.MustCompile(`(?i)_(per|mag)$`)
)

// cutUnit splits a name such as "Distance (ly)" or dist_kpc.
func cutUnit(name string) (rest, unitText string) {
	if match := unitInBrackets.FindStringSubmatch(name); match != nil && isUnitOfARole(match[2]) {
		return match[1], match[2]
	}
	match := unitSuffix.FindStringSubmatch(name)
	if match == nil || perUnit.MatchString(match[1]) {
		return name, ""
	}
	return cmp.Or(match[1], match[3], match[5], match[7]), strings.ToUpper(cmp.Or(match[2], match[4], match[6], match[8]))
}

// isUnitOfARole tells the unit in "Dist (kpc)" from the band in "A(K)" or "E(H)".
func isUnitOfARole(text string) bool {
	u, err := unit.Parse(text)
	isLike := func(ours unit.Unit) bool { return u.Dimension == ours.Dimension }
	return err == nil && (text == "%" || text == "h" || len(text) > 1 &&
		slices.ContainsFunc([]unit.Unit{unit.Parsec, unit.Degree, unit.Magnitude, unit.MagPerParsec, unit.Hour}, isLike))
}

// inParsecs has the distances whose unit is known from their catalog, as [squeeze] leaves their names.
var inParsecs = []string{"distancegspphot", "rmedphotogeo", "rpgeo", "rmedgeo", "rgeo", "rest"}

// statedUnit is the unit that a column states, by its format or its name, or "".
func statedUnit(c table.Column) string {
	if !unit.IsBlank(strings.Trim(c.Unit, "()")) {
		return c.Unit
	}
	if _, text := cutUnit(c.Name); text != "" {
		return text
	}
	if slices.Contains(inParsecs, squeeze(c.Name)) {
		return "pc"
	}
	return ""
}

// scaleOf settles the unit of a column in a role. It returns the zero scale if nothing tells.
func (p *plan) scaleOf(of role, c table.Column) (scale, error) {
	if text := p.proven[of]; text != "" {
		return parseScale(of, text)
	}
	stated, given := statedUnit(c), string(p.spec.Units[of.setting()])
	overruled := given == "" && p.spec.DistanceUnit != "" && of.kind().isLength()
	s, err := parseScale(of, stated)
	switch {
	case stated != "" && err == nil && (!overruled || s.distanceUnit() == ""):
		return s, nil
	case given != "":
		if s, err = parseScale(of, given); err != nil {
			return s, fmt.Errorf("catalog.units.%s is %q, %w", of.setting(), given, err)
		}
		return s, nil
	case overruled && (stated != "" || of == of.quantity()):
		return lengthScale(p.spec.DistanceUnit), nil
	case stated != "":
		return s, fmt.Errorf("column %q is in %q, %w; name another column, or set catalog.units.%s", c.Name, stated, err, of.setting())
	}
	return scale{}, nil
}

// defaultScale is that of a value whose unit nothing tells.
func (p *plan) defaultScale(of role) scale {
	switch k := of.kind(); {
	case k.isLength():
		return lengthScale(p.unit)
	case k == densities:
		return scale{factor: 1 / lengthScale(p.unit).factor}
	}
	return unscaled
}

// firstUnits are the spellings that the first release converted. It took any other for the default.
var firstUnits = regexp.MustCompile(`(?i)^(\w+\[)?\W*(k?pc|(kilo)?parsec|mag[/. ]*k?pc(-1)?|deg(rees?)?|rad(ians?)?|h|hours|hourangle|arcmin|arcsec|[mu]as|m?mag)\W*$`)

// isNewlyConverted tells whether the first release would have missed a column's unit.
func isNewlyConverted(c table.Column, s scale) bool {
	switch {
	case s.logBase != 0:
		return true
	case !unit.IsBlank(c.Unit):
		return !firstUnits.MatchString(c.Unit)
	}
	return !bracketedUnit.MatchString(c.Name) && !firstSuffixes.MatchString(c.Name)
}

var firstSuffixes = regexp.MustCompile(`(?i)(_k?pc|_mas|^distpc)$`)
