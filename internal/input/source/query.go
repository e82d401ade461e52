package source

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"time"
)

// escapeQuery mends a query that was pasted as one types it.
var escapeQuery = strings.NewReplacer(" ", "%20", "\n", "%0A", `"`, "%22", "<", "%3C", ">", "%3E")

// firstTimeout is for the requests that make an archive run its query, which can take minutes.
func (w *web) firstTimeout() time.Duration {
	const queryFactor = 20
	if w.query {
		return queryFactor * w.timeout
	}
	return w.timeout
}

func (w *web) spool(reply io.Reader) (file *File, err error) {
	if w.query {
		if reply, err = withoutStamps(reply); err != nil {
			return nil, err
		}
	}
	return spool(w.name, reply)
}

// headSize covers the description with which an archive starts its reply.
const headSize = 64 << 10

// The patterns hold the labels too, so that they match no star's data.
var (
	replyTime = regexp.MustCompile(`(?:  Date: |request_date=|"request_date" value="|"QUERY_TIMESTAMP" value="|DATE(?:    |-HDU)= '|/ Written on )` +
		`\d{4}-\d\d-\d\d[T:\d.]*`)
	replyNumber = regexp.MustCompile(`(#INFO\t-ref=|<INFO [^>]*name="(?:-ref|JOBID)" value=")[\w-]+`)
	digit       = regexp.MustCompile(`\d`)
)

// withoutStamps blanks the time and the serial number that an archive puts into each reply, so that
// the same stars make the same file. Times keep their length, as FITS needs.
func withoutStamps(reply io.Reader) (io.Reader, error) {
	head, err := io.ReadAll(io.LimitReader(reply, headSize))
	if err != nil {
		return nil, err
	}
	head = replyTime.ReplaceAllFunc(head, func(stamp []byte) []byte { return digit.ReplaceAll(stamp, []byte("0")) })
	if !bytes.HasPrefix(head, []byte("SIMPLE  =")) {
		head = replyNumber.ReplaceAll(head, []byte("$1"))
	}
	return io.MultiReader(bytes.NewReader(head), reply), nil
}
