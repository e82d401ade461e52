package fits

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/astropy"
)

// column describes column n, counted from 1.
func (h *header) column(n int, f *field) table.Column {
	of := func(keyword string) string { return h.values[fmt.Sprint(keyword, n)] }
	c := table.Column{
		Name: cmp.Or(of("TTYPE"), fmt.Sprint("col", n)), Unit: of("TUNIT"), UCD: cmp.Or(of("TUCD"), of("TBUCD")),
		Frame: cmp.Or(strings.TrimSpace(of("RADE")+" "+of("EQUI")), table.EquinoxIn(of("TCOMM"))),
	}
	if f.ascii && f.Scale == 1 && f.Zero == 0 {
		c.Null = f.nullText
	}
	return c
}

// frame is that of all the table's equatorial coordinates, if it states one.
func (h *header) frame() string {
	system := cmp.Or(h.values["RADESYS"], h.values["RADECSYS"])
	return strings.TrimSpace(system + " " + h.values["EQUINOX"])
}

// addAstropyComments takes what astropy cannot say in keywords: frames, and units that FITS lacks.
func (h *header) addAstropyComments(to *table.Header) {
	first := slices.Index(h.comments, "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--")
	last := slices.Index(h.comments, "--END-ASTROPY-SERIALIZED-COLUMNS--")
	if first < 0 || last < first {
		return
	}
	const width = 70 // after which a backslash continues a line
	var text strings.Builder
	for _, line := range h.comments[first+1 : last] {
		if len(line) == width+1 {
			text.WriteString(line[:width])
		} else {
			text.WriteString(line + "\n")
		}
	}
	description, err := astropy.Parse(text.String())
	if err != nil {
		return // the keywords suffice for most tables
	}
	names := to.Names()
	for _, described := range description.Columns() {
		if at := slices.Index(names, described.Name); at >= 0 {
			c := &to.Columns[at]
			to.HasUnitsAside = to.HasUnitsAside || (c.Unit == "" && described.Unit != "")
			c.Unit, c.Frame = cmp.Or(c.Unit, described.Unit), cmp.Or(described.Frame, c.Frame)
		}
	}
}
