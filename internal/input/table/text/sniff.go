package text

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Delimiters, in the order that settles a tie.
const (
	AnyDelimiter = "\t;|, "
	Punctuation  = ";|,"
	Tab          = "\t"
	Whitespace   = " "
)

const (
	enoughRecords = 20  // to tell the layout of a table
	mostRecords   = 100 // that are looked at
)

// record is a line of the start of a file, split by one of the delimiters that are tried.
type record struct {
	text           []byte
	end            int // in the file
	cells          [][]byte
	numbers, words int // how many cells are such; the others are missing
}

// layout is how the start of a file reads with one delimiter.
type layout struct {
	dialect  dialect
	comments [][]byte // before the rows
	names    *record  // nil if there is no line of names
	below    []record // the lines of units and dashes under the names
	rows     []record
	width    int // of most rows
}

// OpenDelimited reads a table whose cells are set apart by one of the given delimiters. It passes
// over comments and title rows, and finds the names of the columns and their units.
func OpenDelimited(in *table.Input, delimiters string) (table.Reader, error) {
	useLineFeeds(in)
	start, err := head(in, hasEnoughRecords)
	if err != nil {
		return nil, err
	}
	start = skipBesanconPreamble(in, start)
	var best layout
	bestScore := math.Inf(-1)
	for _, delimiter := range []byte(delimiters) {
		l := readLayout(start, dialect(delimiter))
		if score := l.score(); score > bestScore {
			best, bestScore = l, score
		}
	}
	if best.width == 0 {
		return nil, errEmpty
	}
	return best.open(in)
}

func hasEnoughRecords(head []byte) bool {
	count, size := 0, 0
	for line := range bytes.Lines(head) {
		if !isComment(line) && len(bytes.TrimSpace(line)) > 0 {
			count, size = count+1, size+len(line)
		}
	}
	return count >= enoughRecords || size >= 2*table.MaxRowSize
}

func readLayout(head []byte, d dialect) layout {
	l := layout{dialect: d}
	var records []record
	for i, end := 0, d.recordEnd(head, 0); end >= 0 && len(records) < mostRecords; i, end = end, d.recordEnd(head, end) {
		switch text := head[i:end]; {
		case isComment(text) && !bytes.HasPrefix(text, []byte{'#', byte(d)}), isComment(text) && d == whitespace:
			l.comments = append(l.comments, text)
		case !d.isBlank(text):
			records = append(records, newRecord(text, end, d))
		}
	}
	l.rows = records
	l.width = usualWidth(records)
	if len(records) == 0 && len(l.comments) > 0 { // a table without rows, whose names are a comment
		l.width = len(d.words(bytes.TrimLeft(l.comments[len(l.comments)-1], "# ")))
	}
	l.findNames()
	return l
}

func newRecord(text []byte, end int, d dialect) record {
	r := record{text: text, end: end, cells: d.words(text)}
	for _, cell := range r.cells[:min(len(r.cells), table.MaxColumns)] {
		switch {
		case table.IsMissing(cell):
		case isNumber(cell):
			r.numbers++
		default:
			r.words++
		}
	}
	return r
}

func isNumber(cell []byte) bool {
	_, withPoint := table.ParseNumber(cell, false)
	return withPoint || table.IsTwoFaced(cell)
}

// usualWidth is the most common number of cells, by preference among records with numbers.
func usualWidth(records []record) int {
	votes, width := map[int]int{}, 0
	for _, r := range records {
		n := len(r.cells)
		if votes[n] += 1 + mostRecords*r.numbers; votes[n] > votes[width] {
			width = n
		}
	}
	return width
}

// findNames takes the line of names off the rows, with all above it and the units below. It is the
// last line, before the first row, that has words where rows have numbers.
func (l *layout) findNames() {
	var numbers, words []int
	for _, r := range l.rows {
		if len(r.cells) == l.width && r.numbers > 0 {
			numbers, words = append(numbers, r.numbers), append(words, r.words)
		}
	}
	at := slices.IndexFunc(l.rows, func(r record) bool { return len(r.cells) == l.width })
	if len(numbers) > 0 {
		at = l.lastWordyLine(median(numbers), median(words))
	}
	if at < 0 {
		return
	}
	first := at + 1
	for first < len(l.rows) && l.isBelowNames(first) {
		first++
	}
	l.names, l.below, l.rows = &l.rows[at], l.rows[at+1:first], l.rows[first:]
}

func (l *layout) lastWordyLine(numbers, words int) int {
	at := -1
	for i, r := range l.rows {
		wordy := r.words >= words+(numbers+1)/2
		switch {
		case at >= 0 && l.isBelowNames(i):
		case wordy && (at < 0 || len(l.rows[at].cells) != l.width || r.words >= l.rows[at].words):
			at = i
		case len(r.cells) == l.width && 2*r.numbers > numbers, at >= 0 && len(l.rows[at].cells) == l.width && r.numbers > 0:
			return at
		}
	}
	return at
}

func median(values []int) int {
	slices.Sort(values)
	return values[len(values)/2]
}

// score is higher the more the layout looks like a table: names over rows of one width, of numbers.
func (l *layout) score() float64 {
	if l.width < 2 {
		return 0
	}
	score := 1.0
	if l.names != nil && len(l.names.cells) > 1 {
		score++
	}
	if names := l.nameCells(); len(names) == l.width {
		score++
	}
	for _, r := range l.rows {
		if len(r.cells) == l.width {
			score += (2 - float64(r.words)/float64(l.width)) / float64(len(l.rows))
		}
	}
	return score
}

// nameCells is the line of names, else the last comment that has a word for each column.
func (l *layout) nameCells() [][]byte {
	if l.names != nil {
		if isComment(l.names.text) && len(l.names.cells) == l.width+1 {
			return l.names.cells[1:]
		}
		return l.names.cells
	}
	var names [][]byte
	for _, comment := range slices.Backward(l.comments) {
		r := newRecord(bytes.TrimLeft(comment, "# "), 0, l.dialect)
		if len(r.cells) == l.width && r.words > r.numbers && !areUnits(r.cells) && names == nil {
			names = r.cells
		}
	}
	return names
}

func (l *layout) open(in *table.Input) (table.Reader, error) {
	d := &delimited{
		lines:        lines{in: in, dialect: l.dialect, header: table.Header{Format: l.dialect.format(), Columns: l.columns()}},
		namesFirst:   l.anyRow(func(cells [][]byte) bool { return !isNumber(cells[0]) }),
		decimalComma: l.hasDecimalCommas(),
	}
	if l.isVizieR() {
		d.header.Format = "VizieR " + d.header.Format
		l.describeVizieRColumns(d.header.Columns)
	}
	headerSize := 0
	if l.names != nil {
		for _, r := range append([]record{*l.names}, l.below...) {
			d.headerLines = append(d.headerLines, bytes.Clone(bytes.TrimSpace(r.text)))
			headerSize = r.end
		}
	}
	return d, d.start(headerSize)
}

func (l *layout) anyRow(is func(cells [][]byte) bool) bool {
	return slices.ContainsFunc(l.rows, func(r record) bool { return len(r.cells) == l.width && is(r.cells) })
}

func (l *layout) columns() []table.Column {
	names := l.nameCells()
	if names == nil {
		names = make([][]byte, l.width)
	}
	// Spreadsheets save empty columns at the right.
	width := l.width
	for width > 1 && (width > len(names) || len(names[width-1]) == 0) &&
		!l.anyRow(func(cells [][]byte) bool { return len(cells[width-1]) > 0 }) {
		width--
		names = names[:min(width, len(names))]
	}
	// pandas and R leave the name of the index out. An index holds no fractions.
	if len(names) == width-1 && !l.anyRow(func(cells [][]byte) bool { return isNumber(cells[0]) && bytes.ContainsAny(cells[0], ".,") }) {
		names = slices.Insert(slices.Clone(names), 0, nil)
	}
	columns := make([]table.Column, len(names))
	for i, name := range names {
		columns[i].Name = cmp.Or(decode(name), fmt.Sprintf("col%d", i+1))
	}
	if units := l.units(); len(units) >= len(columns) {
		for i := range columns {
			columns[i].Unit = units[i]
		}
	}
	return columns
}

// decode returns a word of a header. If it is not UTF-8, it is taken to come from Windows.
func decode(word []byte) string {
	if !utf8.Valid(word) {
		word, _ = charmap.Windows1252.NewDecoder().Bytes(word) // every byte decodes
	}
	return strings.TrimSpace(string(word))
}

// hasDecimalCommas weighs the numbers that can be read in one way only. Without any, semicolons
// between cells are the sign of a locale with decimal commas.
func (l *layout) hasDecimalCommas() bool {
	var sure, unsure int // votes for the comma less votes for the point
	for _, r := range l.rows {
		for _, cell := range r.cells {
			at := bytes.LastIndexAny(cell, ".,")
			if at < 0 || !isNumber(cell) {
				continue
			}
			vote := -1
			if cell[at] == ',' {
				vote = 1
			}
			if table.IsTwoFaced(cell) {
				unsure += vote
			} else if bytes.Count(cell, cell[at:at+1]) == 1 {
				sure += vote
			}
		}
	}
	return sure > 0 || (sure == 0 && unsure > 0 && l.dialect == ';')
}
