package fault_test

import (
	"fmt"
	"io"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func TestExitCode(t *testing.T) {
	for want, err := range []error{nil, io.EOF, fmt.Errorf("reading: %w", fault.Inputf("row %d", 3))} {
		if got := fault.ExitCode(err); got != want {
			t.Errorf("ExitCode(%v) = %d, want %d", err, got, want)
		}
	}
}
