//go:build !lite

package cli

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/cli/watchdog"
	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/trainer"
)

func TestTrainReportsAndExitsAsTheJobExpects(t *testing.T) {
	for name, c := range map[string]struct {
		err    error
		exit   int
		reason string
	}{
		"share stored": {fmt.Errorf("shard 1: %w", trainer.ErrUnfinished), 0, ""},
		"bad input":    {fault.Inputf("no column"), fault.ExitBadInput, v1alpha1.ReasonInvalidInput},
		"requirement":  {fault.Inputf("%w", trainer.ErrRequirement), fault.ExitBadInput, v1alpha1.ReasonRequirementMissed},
		"stalled":      {watchdog.ErrStalled, fault.ExitFailure, v1alpha1.ReasonNoProgress},
		"interrupted":  {context.Canceled, fault.ExitFailure, v1alpha1.ReasonTrainerFailed},
	} {
		path := filepath.Join(t.TempDir(), "report")
		exit := fault.ExitCode(finishTask(path, protocol.Report{}, c.err))
		message, _ := os.ReadFile(path)
		report, err := protocol.DecodeReport(string(message))
		if err != nil || exit != c.exit || report.Unfinished != (c.exit == 0) || (c.exit != 0 && report.Error.Reason != c.reason) {
			t.Errorf("%s: exit %d with %s: %v", name, exit, message, err)
		}
	}
	if finishTask(filepath.Join(t.TempDir(), "report"), protocol.Report{Result: &v1alpha1.Result{ELBO: math.NaN()}}, nil) == nil {
		t.Error("a result that cannot be reported passes for a success")
	}
}
