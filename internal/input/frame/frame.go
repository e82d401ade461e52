// Package frame converts directions on the sky to ICRS, with the models that astropy uses.
package frame

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// System is a kind of celestial coordinates.
type System int

// The systems. Ecliptic is barycentric, for the mean equinox.
const (
	ICRS System = iota
	FK5
	FK4
	FK4NoETerms
	Ecliptic
	Galactic
)

// Frame is a system at an equinox. The zero Frame is ICRS.
type Frame struct {
	System System
	// Equinox is a Julian year. ICRS and Galactic coordinates have none.
	Equinox float64
}

// systems has the names that VOTable, FITS and astropy use, less their case and punctuation.
var systems = map[string]System{
	"icrs": ICRS, "fk5": FK5, "eqfk5": FK5, "fk4": FK4, "eqfk4": FK4, "fk4noe": FK4NoETerms, "fk4noeterms": FK4NoETerms,
	"ecliptic": Ecliptic, "eclfk5": Ecliptic, "barycentricmeanecliptic": Ecliptic, "galactic": Galactic,
}

var (
	punctuation = strings.NewReplacer("_", "", "-", "")
	epoch       = regexp.MustCompile(`^([BJ]?)([12]\d{3}(?:\.\d*)?)$`)
)

// firstFK5Year is where an equinox without a system changes from FK4 to FK5 (FITS Standard 4.0, 8.3).
const firstFK5Year = 1984

// Parse reads a system, an equinox such as B1950 or 1975.0, or both with a space between.
// FK5 at J2000 counts as ICRS, from which it differs by 0.03 arcseconds.
func Parse(text string) (Frame, error) {
	var system, calendar string
	var year float64
	for word := range strings.FieldsSeq(text) {
		if match := epoch.FindStringSubmatch(strings.ToUpper(word)); match != nil {
			calendar = match[1]
			year, _ = strconv.ParseFloat(match[2], 64) // the pattern has matched a number
		} else {
			system += punctuation.Replace(strings.ToLower(word))
		}
	}
	if system == "" && year != 0 {
		if system = "fk5"; calendar == "B" || (calendar == "" && year < firstFK5Year) {
			system = "fk4"
		}
	}
	s, ok := systems[system]
	if !ok {
		return Frame{}, fmt.Errorf("the frame %.60q is none of ICRS, FK5, FK4, the mean ecliptic and Galactic", text)
	}
	return at(s, calendar, year), nil
}

// at fills in the calendar and the year that are usual for a system.
func at(s System, calendar string, year float64) Frame {
	old := s == FK4 || s == FK4NoETerms
	switch {
	case s == ICRS, s == Galactic:
		return Frame{System: s}
	case year == 0 && old:
		year = julianOf(1950)
	case year == 0:
		year = 2000
	case calendar == "B", calendar == "" && old:
		year = julianOf(year)
	}
	if s == FK5 && math.Abs(year-2000) < 1e-6 {
		return Frame{}
	}
	return Frame{s, year}
}

// String names the frame so that [Parse] reads it back.
func (f Frame) String() string {
	name := [...]string{"ICRS", "FK5", "FK4", "FK4-NO-E", "ecliptic", "Galactic"}[f.System]
	switch f.System {
	case ICRS, Galactic:
		return name
	case FK4, FK4NoETerms:
		return fmt.Sprintf("%s B%.7g", name, besselianOf(f.Equinox))
	default:
		return fmt.Sprintf("%s J%.7g", name, f.Equinox)
	}
}

// Besselian years are tropical ones, counted from B1900 (Lieske 1979, A&A 73, 282).
const (
	julianOfB1900 = 2000 + (2415020.31352-2451545)/365.25
	tropicalYear  = 365.242198781 / 365.25
)

func julianOf(besselian float64) float64 { return julianOfB1900 + (besselian-1900)*tropicalYear }
func besselianOf(julian float64) float64 { return 1900 + (julian-julianOfB1900)/tropicalYear }
