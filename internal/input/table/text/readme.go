package text

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

var (
	// readMeTitle names the files that a description is of. It may run over several lines.
	readMeTitle = regexp.MustCompile(`(?im)^Byte-by-byte Description of(?: files?)?:?(.*(?:\n +\S.*)*)`)
	readMeSigns = regexp.MustCompile(`(?m)^(File Summary:|\(End\))`)
	// storedAs is how CDS compresses and splits a file that its ReadMe knows by one name.
	storedAs = regexp.MustCompile(`(\.\d+)?(\.gz|\.zstd?)?$`)
)

// DescriptionOf returns the part of a CDS ReadMe that describes a file's bytes, or nil.
func DescriptionOf(file string, readMe []byte) []byte {
	file = storedAs.ReplaceAllString(strings.ToLower(path.Base(file)), "")
	titles := readMeTitle.FindAllSubmatchIndex(readMe, -1)
	for i, title := range titles {
		end := len(readMe)
		if i+1 < len(titles) {
			end = titles[i+1][0]
		}
		for pattern := range strings.FieldsSeq(strings.ToLower(string(readMe[title[2]:title[3]]))) {
			if match, _ := path.Match(path.Base(strings.Trim(pattern, ",")), file); match { // a malformed pattern matches nothing
				return readMe[title[0]:end]
			}
		}
	}
	return nil
}

// OpenDescribed reads rows whose byte-by-byte description is in another file.
func OpenDescribed(in *table.Input, description []byte) (table.Reader, error) {
	useLineFeeds(in)
	return describedBy(in, "CDS table", description).begin(0)
}

// errReadMe is for a ReadMe that is given in place of one of its tables.
func errReadMe(readMe []byte) error {
	var files [][]byte
	for _, title := range readMeTitle.FindAllSubmatch(readMe, 8) {
		files = append(files, bytes.Fields(title[1])...)
	}
	if files == nil {
		return errors.New("the file is a CDS ReadMe; name one of its tables, and keep the ReadMe beside it")
	}
	return fmt.Errorf("the file is a CDS ReadMe; name one of its tables (%s), and keep the ReadMe beside it", bytes.Join(files, []byte(" ")))
}
