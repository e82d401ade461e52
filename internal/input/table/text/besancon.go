package text

import (
	"bufio"
	"bytes"
	"io"
	"regexp"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// besanconNames is the line of names in the output of the Besançon model, which has free text above
// and below its table, and closes the table with that line again.
var besanconNames = regexp.MustCompile(`(?m)^ *Dist +Mv .*\n`)

// skipBesanconPreamble narrows the output of the Besançon model to its table, and returns the new
// head. It leaves any other input alone.
func skipBesanconPreamble(in *table.Input, start []byte) []byte {
	if !bytes.Contains(start[:min(len(start), 1024)], []byte("BESANCON MODEL")) {
		return start
	}
	at := besanconNames.FindIndex(start)
	if at == nil || in.Discard(int64(at[0])) != nil {
		return start
	}
	names := start[at[0]:at[1]]
	in.Filter(func(r io.Reader) io.Reader { return &untilRepeat{lines: bufio.NewReader(r), names: names} })
	rows, _, _ := bytes.Cut(start[at[1]:], names)
	return start[at[0] : at[1]+len(rows)]
}

// untilRepeat reads lines until the line of names comes a second time.
type untilRepeat struct {
	lines       *bufio.Reader
	names, line []byte
	seen        int
}

func (u *untilRepeat) Read(p []byte) (int, error) {
	if len(u.line) == 0 && u.seen < 2 {
		var err error
		if u.line, err = u.lines.ReadSlice('\n'); err != nil {
			return 0, table.ErrTruncated
		}
		if bytes.Equal(u.line, u.names) {
			u.seen++
		}
	}
	if u.seen == 2 {
		return 0, io.EOF
	}
	n := copy(p, u.line)
	u.line = u.line[n:]
	return n, nil
}
