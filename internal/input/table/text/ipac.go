package text

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// ipacHeader finds the lines between bars, which hold names, types, units and nulls, and where they
// end. It is complete if another line follows them.
func ipacHeader(head []byte) (barred [][]byte, size int, complete bool) {
	for line := range bytes.Lines(head) {
		switch text := bytes.TrimRight(line, " \r\n"); {
		case len(text) == 0, text[0] == '\\' && barred == nil:
		case text[0] == '|' && len(barred) <= 4:
			barred = append(barred, text)
		default:
			return barred, size, true
		}
		size += len(line)
	}
	return barred, size, false
}

// IsIPAC tells whether head is the start of an IPAC table. Its rows have no bars, unlike Markdown's.
func IsIPAC(head []byte) bool {
	barred, _, complete := ipacHeader(head)
	if !complete && bytes.HasPrefix(head, []byte(`\`)) {
		return true
	}
	return 1 <= len(barred) && len(barred) <= 4 && (complete || (len(barred) > 1 && !isRule(barred[1])))
}

// OpenIPAC reads the fixed-width tables of IRSA and the NASA Exoplanet Archive.
func OpenIPAC(in *table.Input) (table.Reader, error) {
	useLineFeeds(in)
	start, err := head(in, func(head []byte) bool {
		_, _, complete := ipacHeader(head)
		return complete
	})
	if err != nil {
		return nil, err
	}
	barred, size, _ := ipacHeader(start)
	if len(barred) == 0 || len(barred) > 4 || !bytes.HasSuffix(barred[0], []byte("|")) {
		return nil, errors.New("the file is not an IPAC table, which has up to four lines between bars above its rows")
	}
	barred = append(barred, nil, nil, nil)
	f := &fixed{lines: lines{in: in, header: table.Header{Format: "IPAC"}}}
	for bar := 0; bar+1 < len(barred[0]); {
		s := span{bar + 1, bar + 1 + slices.Index(barred[0][bar+1:], '|')}
		word := func(line int) string { return strings.Trim(decode(s.of(barred[line])), "-") }
		numeric := word(1) != "" && word(1)[0] != 'c' && word(1) != "date"
		f.fields = append(f.fields, fixedField{span: s, null: string(s.of(barred[3])), numeric: numeric})
		f.header.Columns = append(f.header.Columns, table.Column{Name: word(0), Unit: word(2), Null: string(s.of(barred[3]))})
		if numeric && len(s.of(barred[3])) > 0 { // so it is never blank
			f.shortest = s.start + 1
		}
		bar = s.end
	}
	return f.begin(size)
}
