package text

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// vizieRColumn is a comment in which VizieR describes a column.
var vizieRColumn = regexp.MustCompile(`^#Column\t([^\t]+)\t.*\[ucd=([^\]]*)\]`)

func (l *layout) isVizieR() bool { return slices.ContainsFunc(l.comments, vizieRColumn.Match) }

func (l *layout) addVizieRUCDs(columns []table.Column) {
	ucds := map[string]string{}
	for _, comment := range l.comments {
		if match := vizieRColumn.FindSubmatch(comment); match != nil {
			ucds[string(bytes.TrimSpace(match[1]))] = string(match[2])
		}
	}
	for i := range columns {
		columns[i].UCD = ucds[columns[i].Name]
	}
}
