//go:build lite

package parquet

import (
	"errors"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Open refuses, in this build.
func Open(*table.Input) (table.Reader, error) {
	return nil, errors.New("this dustmap was built with the tag lite, which leaves out Parquet; build it with 'make build'")
}
