package catalog

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/suggest"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// column is a column of a table, or one element of a column of vectors.
type column struct {
	table.Column
	index   int
	element int // or -1
}

// selectNumber has the column read as numbers, and returns their index in a row.
func (c column) selectNumber(s *table.Selection, notation table.Notation) int {
	if c.element >= 0 {
		return s.Element(c.index, c.element)
	}
	return s.Number(c.index, notation)
}

// columns finds the columns of a table by name.
type columns struct {
	table.Header
	all []column
	// byFolded and byStem index the columns by what [fold] and [stem] leave of their names.
	byFolded, byStem map[string][]column
}

func indexColumns(h table.Header) columns {
	c := columns{Header: h, byFolded: map[string][]column{}, byStem: map[string][]column{}}
	for i, described := range h.Columns {
		next, folded, bare := column{described, i, -1}, fold(described.Name), stem(described.Name)
		c.all, c.byFolded[folded], c.byStem[bare] = append(c.all, next), append(c.byFolded[folded], next), append(c.byStem[bare], next)
	}
	return c
}

var elementName = regexp.MustCompile(`^(.+)\[(\d{1,6})\]$`)

// matches lists the columns of exactly that name, else those that differ from it in case alone.
// VizieR's b_X and B_X are opposite bounds, and never stand in for each other.
func (c columns) matches(name string) []column {
	folded := fold(name)
	alike := c.byFolded[folded]
	if len(alike) == 0 {
		return c.elements(name)
	}
	if exact := slices.DeleteFunc(slices.Clone(alike), func(a column) bool { return a.Name != name }); len(exact) > 0 {
		return exact
	}
	return slices.DeleteFunc(slices.Clone(alike), func(a column) bool {
		return strings.HasPrefix(folded, "b_") && a.Name[0] != name[0] && folded != "b_deg"
	})
}

// elements is matches for a name such as params[3].
func (c columns) elements(name string) []column {
	parts := elementName.FindStringSubmatch(name)
	if parts == nil {
		return nil
	}
	found := slices.DeleteFunc(c.matches(parts[1]), func(vector column) bool { return vector.element >= 0 })
	for i := range found {
		found[i].element, _ = strconv.Atoi(parts[2]) // the pattern has matched digits
		found[i].Name += "[" + parts[2] + "]"
	}
	return found
}

// first returns a column that has one of the names, by their order.
func (c columns) first(names ...string) (column, bool) {
	for _, name := range names {
		if found := c.matches(name); len(found) > 0 {
			return found[0], true
		}
	}
	return column{}, false
}

func (c columns) hasAny(names ...string) bool {
	_, found := c.first(names...)
	return found
}

// find returns the one column that a name stands for.
func (c columns) find(name string) (column, error) {
	switch found := c.matches(name); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return column{}, fmt.Errorf("%q could be column %d (%q) or column %d (%q); write it exactly, or rename one of them",
			name, found[0].index+1, found[0].Name, found[1].index+1, found[1].Name)
	}
	if nearest := suggest.Nearest(name, c.Names()); nearest != "" {
		return column{}, fmt.Errorf("there is no column %q; did you mean %q?", name, nearest)
	}
	return column{}, fmt.Errorf("there is no column %q; %s", name, c.list())
}

// list names the columns in a message.
func (c columns) list() string {
	const most = 16
	quoted := make([]string, min(len(c.Columns), most))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.40q", c.Columns[i].Name)
	}
	text := "the columns are " + strings.Join(quoted, ", ")
	if more := len(c.Columns) - most; more > 0 {
		text += fmt.Sprintf(" and %d more, which 'dustmap inspect' lists", more)
	}
	return text
}
