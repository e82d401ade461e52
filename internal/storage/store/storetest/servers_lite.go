//go:build lite

package storetest

import (
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

// The servers need the cloud drivers.
var (
	S3    = noServer
	GCS   = noServer
	Azure = noServer
)

func noServer(tb testing.TB) *Store {
	tb.Helper()
	testenv.Missing(tb, "needs the cloud drivers, which the build tag lite leaves out")
	return nil
}
