package controllers

import (
	"fmt"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// timeLeft is how long the active run may go on, if spec.timeout limits it.
func (s *state) timeLeft() (left time.Duration, limited bool) {
	run, timeout := s.dm.Status.ActiveRun, s.dm.Spec.Timeout
	if run == nil || timeout == nil {
		return 0, false
	}
	return run.StartTime.Add(timeout.Duration).Sub(s.now), true
}

// stopOverdueRun fails a run that has had its time. A Job's own deadline would not do: a run has
// many Jobs, and suspending one resets it.
func (s *state) stopOverdueRun() {
	if left, limited := s.timeLeft(); !limited || left > 0 {
		return
	}
	run := s.dm.Status.ActiveRun
	where := fmt.Sprintf("It had come to %d%% of the stage %s. Raise spec.timeout, or the CPU in spec.pods.resources.",
		run.Progress.Percent, run.Progress.Stage)
	if run.Problem != nil {
		where = run.Problem.Message
	}
	s.endRun(v1alpha1.OutcomeFailed, problemf(v1alpha1.ReasonTimedOut, "The run exceeded spec.timeout of %v. %s", s.dm.Spec.Timeout.Duration, where))
}
