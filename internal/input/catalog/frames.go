package catalog

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

var (
	eclipticName = regexp.MustCompile(`^` + eclipticPrefix + `(lon|lat|lambda|beta)`)
	// Years from 1990 to 2029 in a name are the epochs of Hipparcos and Gaia, or J2000: all ICRS.
	currentName = regexp.MustCompile(`icrs|(199|20[012])\d`)
	datedName   = regexp.MustCompile(`^(?:ra|dec?|alpha|delta)(` + dated + `)`)
)

// statedFrame is the frame that a column of angles states, by its format or its name, or "".
func statedFrame(c table.Column) string {
	name := squeeze(c.Name)
	if ucd, _ := ucdOf(c); strings.HasPrefix(ucd, "pos.ecliptic") || eclipticName.MatchString(name) {
		if f, err := frame.Parse(c.Frame); c.Frame == "" || err == nil && f.System != frame.Ecliptic {
			return "ecliptic" // what it refers to is the frame of the table's ra and dec
		}
	}
	switch match := datedName.FindStringSubmatch(name); {
	case c.Frame != "":
		return c.Frame
	case currentName.MatchString(name):
		return "ICRS"
	case match != nil:
		return match[1]
	}
	return ""
}

// frameOf settles the frame of the columns in the roles ra and dec.
func (p *plan) frameOf(h table.Header, longitude, latitude table.Column) (frame.Frame, error) {
	ofLongitude, ofLatitude := statedFrame(longitude), statedFrame(latitude)
	ofTable := h.Frame
	if f, err := frame.Parse(ofTable); err == nil && (f.System == frame.Galactic || f.System == frame.Ecliptic) {
		ofTable = "" // it is that of other columns
	}
	f, err := frame.Parse(cmp.Or(ofLongitude, ofLatitude, ofTable, p.spec.Frame, "ICRS"))
	if err != nil && p.spec.Frame != "" {
		if f, err = frame.Parse(p.spec.Frame); err != nil {
			return f, fmt.Errorf("catalog.frame: %w", err)
		}
	}
	switch other, otherErr := frame.Parse(ofLatitude); {
	case err != nil:
		return f, fmt.Errorf("for columns %q and %q, %w; convert them, or set catalog.frame", longitude.Name, latitude.Name, err)
	case f.System == frame.Galactic:
		return f, fmt.Errorf("columns %q and %q are Galactic; set catalog.columns.l and catalog.columns.b to them", longitude.Name, latitude.Name)
	case otherErr == nil && other != f:
		return f, fmt.Errorf("column %q is in %s and column %q in %s; set catalog.columns.ra and catalog.columns.dec to a pair",
			longitude.Name, f, latitude.Name, other)
	}
	return f, nil
}
