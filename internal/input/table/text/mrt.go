package text

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

var (
	mrtTitle = regexp.MustCompile(`(?im)^Byte-by-byte Description`)
	mrtRule  = regexp.MustCompile(`(?m)^[-=]{20,}\s*?\n`)
	mrtNotes = regexp.MustCompile(`^\s*(Note|Bytes|Byte-by-byte|References|History|Acknowledg)`)
	// mrtColumn has the first and last byte, the format, unit, label and explanation.
	mrtColumn = regexp.MustCompile(`(?m)^ {0,8}(\d{1,6})(?: *- *(\d{1,6}))? +\d*([AIFED])[\d.]+ +(\S+) +(\S+) *(.*)`)
	// mrtNullable is how an explanation says that a cell may be blank, or hold a given value for none.
	mrtNullable = regexp.MustCompile(`^\*?(?:[\[\]][^\[\]]*[\[\]])? *\?(?:=(\S+))?`)
)

// IsMRT tells whether head is the start of a table with a byte-by-byte description.
func IsMRT(head []byte) bool {
	// The plain search spares most files the regular expression, which is far slower.
	return bytes.Contains(bytes.ToLower(head), []byte("byte-by-byte")) && mrtTitle.Match(head)
}

// mrtHeaderSize is where the rows start: after the last rule. It is zero if more notes follow that.
func mrtHeaderSize(head []byte) int {
	rules := mrtRule.FindAllIndex(head, -1)
	if rules == nil {
		return 0
	}
	size := rules[len(rules)-1][1]
	if rest := head[size:]; mrtNotes.Match(rest) || mrtColumn.Match(rest[:min(len(rest), 200)]) && !mrtColumn.Match(head[:size]) {
		return 0
	}
	return size
}

// OpenMRT reads the machine-readable tables of the AAS journals and of CDS.
func OpenMRT(in *table.Input) (table.Reader, error) {
	useLineFeeds(in)
	start, err := head(in, func(head []byte) bool { return mrtHeaderSize(head) > 0 && mrtHeaderSize(head) < len(head) })
	if err != nil {
		return nil, err
	}
	title, size := mrtTitle.FindIndex(start), mrtHeaderSize(start)
	switch {
	case readMeSigns.Match(start):
		return nil, errReadMe(start)
	case title == nil || size < title[0]:
		return nil, errors.New("the file is not a byte-by-byte description followed by rows; set catalog.format to Auto")
	}
	return describedBy(in, "MRT", start[title[0]:size]).begin(size)
}

// describedBy lays out the columns of a byte-by-byte description.
func describedBy(in *table.Input, format string, description []byte) *fixed {
	f := &fixed{lines: lines{in: in, header: table.Header{Format: format}}}
	sections := mrtRule.Split(string(description), -1)
	if at := slices.IndexFunc(sections, mrtColumn.MatchString); at >= 0 {
		for _, match := range mrtColumn.FindAllStringSubmatch(sections[at], table.MaxColumns+1) {
			f.addMRTColumn(match)
		}
	}
	f.join("RAhms", "RAh", "RAm", "RAs")
	f.join("RAhms", "RAh", "RAm")
	f.join("DEdms", "DE-", "DEd", "DEm", "DEs")
	f.join("DEdms", "DE-", "DEd", "DEm")
	return f
}

func (f *fixed) addMRTColumn(match []string) {
	first, _ := strconv.Atoi(match[1]) // the pattern has matched digits
	last, _ := strconv.Atoi(cmp.Or(match[2], match[1]))
	c := fixedField{span: span{max(first-1, 0), max(first, last)}, numeric: match[3] != "A"}
	if nullable := mrtNullable.FindStringSubmatch(match[6]); nullable != nil {
		c.null = nullable[1]
	} else if c.numeric {
		f.shortest = c.start + 1
	}
	f.fields = append(f.fields, c)
	f.header.Columns = append(f.header.Columns, table.Column{
		Name: decode([]byte(match[5])), Unit: strings.Trim(match[4], "-"), Frame: table.EquinoxIn(match[6]), Null: c.null,
	})
}

// join adds a column for an angle that the table spreads over several, if it does.
func (f *fixed) join(name string, parts ...string) {
	if slices.Contains(f.header.Names(), name) {
		return
	}
	var joined []span
	var frame string
	for _, part := range parts {
		at := slices.Index(f.header.Names(), part)
		if at < 0 {
			return
		}
		joined, frame = append(joined, f.fields[at].span), cmp.Or(frame, f.header.Columns[at].Frame)
	}
	f.fields = append(f.fields, fixedField{joined: joined})
	f.header.Columns = append(f.header.Columns, table.Column{Name: name, Frame: frame})
}
