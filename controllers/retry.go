package controllers

import (
	"cmp"
	"fmt"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	// DefaultRetryDelay is the wait after a first failure. It doubles with each one that follows.
	DefaultRetryDelay = 30 * time.Second
	maxRetryDelay     = time.Hour
)

// planRetry sets nextRetryTime. Most causes of failure lie outside the spec, and pass unannounced.
func (s *state) planRetry(firstDelay time.Duration) {
	status, last := &s.dm.Status, s.lastRun()
	status.NextRetryTime = nil
	if status.ActiveRun != nil || !s.lastRunFailed() {
		return
	}
	delay := cmp.Or(firstDelay, DefaultRetryDelay)
	switch reason := last.Problem.Reason; {
	case reason == v1alpha1.ReasonInvalidPods, reason == v1alpha1.ReasonRequirementMissed && s.calendar != nil:
		return // an edit mends the one, and the schedule looks for a better catalog
	case reason == v1alpha1.ReasonRequirementMissed:
		delay = maxRetryDelay // a trainer fits nothing while the catalog is as it was
	}
	for n := int32(1); n < status.Failures && delay < maxRetryDelay; n++ {
		delay *= 2
	}
	status.NextRetryTime = new(metav1.NewTime(last.EndTime.Add(min(delay, maxRetryDelay)).Truncate(time.Second)))
}

// lastRunFailed reports whether the last run was of the present spec, and failed.
func (s *state) lastRunFailed() bool {
	return failed(s.lastRun()) && s.lastRun().SpecHash == s.specHash
}

// retryIsStarting reports whether the active run is a retry that has shown nothing new so far. Until
// it does, the failure stays on show, so that health checks and alerts do not flap.
func (s *state) retryIsStarting() bool {
	run := s.dm.Status.ActiveRun
	return run != nil && run.Trigger == v1alpha1.TriggerRetry && run.Step == 0 && run.Progress.Stage == v1alpha1.StagePending &&
		(run.Problem == nil || run.Problem.Reason == s.lastRun().Problem.Reason)
}

// lastProblem is why the last run failed, and when it is tried again.
func (s *state) lastProblem() *v1alpha1.Problem {
	problem := *s.lastRun().Problem
	if next := s.nextRunTime(); next != nil && s.dm.Status.ActiveRun == nil {
		problem.Message = fmt.Sprintf("%s. The next try is at %s.", clause(problem.Message), next.UTC().Format(time.RFC3339))
	}
	return &problem
}
