//go:build lite

package bucket

import (
	"context"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func openCloud(_ context.Context, address Address) (driver, error) {
	return nil, fault.Inputf("this dustmap was built with the tag lite, which leaves out %s storage; "+
		"use a folder, or build it with 'make build'", address.Scheme)
}
