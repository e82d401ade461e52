package source

import (
	"bytes"
	"io"
	"regexp"
)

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
