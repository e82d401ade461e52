package table

import (
	"cmp"
	"regexp"
)

var (
	currentFrame = regexp.MustCompile(`(?i)ICRS|\(J2000(\.0)?\)`)
	// A bare year counts only where it cannot be that of a paper.
	otherEquinox = regexp.MustCompile(`(?i)equinox\W{0,3}(?:of )?([BJ]?[12]\d{3})|(?:^|[^=\w])(B1[89]\d\d)\b|(?:ascension|declination) \((1855|1875|1900|1950)`)
)

// EquinoxIn finds the equinox in a column's description, such as "Right ascension (B1950)". It is
// empty for a description that names none, or ICRS.
func EquinoxIn(description string) string {
	match := otherEquinox.FindStringSubmatch(description)
	if match == nil || currentFrame.MatchString(description) {
		return ""
	}
	return cmp.Or(match[1], match[2], match[3])
}
