package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

var (
	// vizieRColumn is a comment in which VizieR describes a column.
	vizieRColumn = regexp.MustCompile(`^#Column\t([^\t]+)\t(.*)\[ucd=([^\]]*)\]`)
	// vizieRTable is a comment that VizieR puts above each table.
	vizieRTable = regexp.MustCompile(`(^|[\r\n])#(RESOURCE=|Table\t)`)
	vizieRName  = regexp.MustCompile(`(?s).*#Name: *(\S+)`)
)

func (l *layout) isVizieR() bool { return slices.ContainsFunc(l.comments, vizieRColumn.Match) }

func (l *layout) describeVizieRColumns(columns []table.Column) {
	described := map[string][][]byte{}
	for _, comment := range l.comments {
		if match := vizieRColumn.FindSubmatch(comment); match != nil {
			described[string(bytes.TrimSpace(match[1]))] = match
		}
	}
	for i := range columns {
		if match := described[columns[i].Name]; match != nil {
			columns[i].Frame, columns[i].UCD = table.EquinoxIn(string(match[2])), string(match[3])
		}
	}
}

// IsVizieRExport tells whether head is the start of text that may hold several of VizieR's tables.
func IsVizieRExport(head []byte) bool {
	return bytes.Contains(head, []byte("#")) && vizieRTable.Match(head)
}

// VizieRTables lists the names of the tables in an export, as far as it can be read.
func VizieRTables(in *table.Input) []string {
	useLineFeeds(in)
	e := newExport(in)
	for {
		if _, err := e.next(); err != nil {
			return e.names
		}
	}
}

// NarrowToVizieRTable leaves only the chosen table of an export in the input.
func NarrowToVizieRTable(in *table.Input, choice table.Choice) error {
	useLineFeeds(in)
	in.Filter(func(r io.Reader) io.Reader { return &chosenLines{export: newExport(r), choice: choice} })
	if len(in.Peek(1)) == 0 && in.Err() == nil {
		return table.ErrNoSuchTable
	}
	return in.Err()
}

// export follows the tables of an export. One that has the columns of the last continues it, as the
// answers to a list of targets do.
type export struct {
	lines *bufio.Reader
	// names are those of the tables so far, and columns is the last one's line of names.
	names   []string
	columns []byte
}

func newExport(r io.Reader) *export { return &export{lines: bufio.NewReaderSize(r, table.MaxRowSize)} }

// next returns the next line that is no comment, with the comments above it.
func (e *export) next() ([]byte, error) {
	var comments []byte
	for len(comments) < table.MaxHeaderSize {
		line, err := e.lines.ReadSlice('\n')
		text := bytes.TrimSpace(line)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			return nil, table.ErrRowTooLarge
		case err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)):
			return nil, err
		case len(text) == 0 || text[0] == '#':
			comments = append(comments, line...)
		case comments == nil && e.names != nil:
			return line, nil
		default:
			e.enter(comments, text)
			return append(comments, line...), nil
		}
	}
	return nil, table.ErrHeaderTooLarge
}

// enter starts another table, if the line under these comments is its line of names.
func (e *export) enter(comments, line []byte) {
	if e.names != nil && (!vizieRTable.Match(comments) || bytes.Equal(line, e.columns)) {
		return
	}
	name := ""
	if match := vizieRName.FindSubmatch(comments); match != nil {
		name = decode(match[1])
	}
	e.names, e.columns = append(e.names, name), bytes.Clone(line)
}

// chosenLines reads the lines of one table.
type chosenLines struct {
	*export
	choice table.Choice
	number int // of the table, once it is found
	unread []byte
}

func (c *chosenLines) Read(p []byte) (int, error) {
	for len(c.unread) == 0 {
		text, err := c.next()
		if err != nil {
			return 0, err
		}
		if n := len(c.names); c.number == 0 && c.choice.Picks(n, c.names[n-1]) {
			c.number = n
		}
		if c.number == len(c.names) {
			c.unread = text
		}
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}
