//go:build lite

package storetest

import "testing"

// The servers need the cloud drivers. Their tests are skipped even in CI, which also runs them without the tag.
var (
	S3    = noServer
	GCS   = noServer
	Azure = noServer
)

func noServer(tb testing.TB) *Store {
	tb.Helper()
	tb.Skip("needs the cloud drivers, which the build tag lite leaves out")
	return nil
}
