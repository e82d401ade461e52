package catalog

import (
	"cmp"
	"context"
	"io"
	"regexp"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/text"
)

var (
	cdsName = regexp.MustCompile(`(?i)\.dat(\.\d+)?(\.gz|\.zstd?)?$`)
	// numberedColumn is the name of a column in a table without names.
	numberedColumn = regexp.MustCompile(`(?i)^col\d+$`)
)

// descriptionInReadMe returns what the ReadMe beside a CDS table says of its bytes, or nil.
func descriptionInReadMe(ctx context.Context, spec v1alpha1.Catalog, dir, file string) ([]byte, error) {
	file, _, _ = strings.Cut(file, "?")
	location := readMeBeside(spec.URL)
	if format := cmp.Or(spec.Format, v1alpha1.FormatAuto); !cdsName.MatchString(file) || location == "" || (format != v1alpha1.FormatAuto && format != "MRT") {
		return nil, nil
	}
	for _, name := range spec.Columns.ByRole() {
		if numberedColumn.MatchString(string(name)) { // so the table is meant to be read without names
			return nil, nil
		}
	}
	found, err := source.List(ctx, location, dir)
	if fault.IsInput(err) { // there is none
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	body, err := found[0].Range(ctx, 0, min(found[0].Size(), table.MaxHeaderSize))
	if err != nil {
		return nil, err
	}
	defer func() { _ = body.Close() }()
	readMe, err := io.ReadAll(body)
	return text.DescriptionOf(file, readMe), err
}

// readMeBeside is where the ReadMe would be. It is empty for a web address with a query, which
// serves or signs that one file.
func readMeBeside(location string) string {
	query := ""
	if scheme, _, isURL := strings.Cut(strings.ToLower(location), "://"); isURL && scheme != "file" {
		if at := strings.IndexByte(location, '?'); at >= 0 {
			location, query = location[:at], location[at:]
		}
		if query != "" && strings.HasPrefix(scheme, "http") {
			return ""
		}
	}
	return location[:strings.LastIndexByte(location, '/')+1] + "ReadMe" + query
}
