package controllers

import (
	"fmt"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// cancelOutdatedRun ends the run under way if the spec has changed. Its Job goes in the next reconcile.
func (s *state) cancelOutdatedRun() {
	if run := s.dm.Status.ActiveRun; run != nil && run.SpecHash != s.specHash {
		s.endRun(v1alpha1.OutcomeCancelled, nil)
	}
}

// startDueRun records a new run if anything calls for one. That one run answers all that does.
func (s *state) startDueRun() {
	status := &s.dm.Status
	s.planSchedule()
	trigger := s.trigger()
	if trigger == "" || status.ActiveRun != nil || s.dm.Spec.Suspend || s.invalid != nil {
		return
	}
	if trigger == v1alpha1.TriggerSpecChanged {
		status.Failures = 0
	}
	if s.requested() {
		status.LastHandledReconcileAt = s.dm.Annotations[v1alpha1.RequestedAtAnnotation]
	}
	if s.scheduled() {
		status.LastScheduleTime = timeOrNil(s.calendar.Latest(status.NextScheduleTime.Time, s.now))
		status.NextScheduleTime = timeOrNil(s.calendar.Next(s.now))
	}
	status.ActiveRun = &v1alpha1.ActiveRun{Run: v1alpha1.Run{
		Name: s.runName(trigger), Trigger: trigger, SpecHash: s.specHash, StartTime: s.startTime(),
	}}
	status.NextRetryTime = nil
	s.givePods(&status.ActiveRun.Run)
	s.enterStep(0)
}

// trigger is what calls for a run, if anything does.
func (s *state) trigger() v1alpha1.Trigger {
	switch last := s.lastRun(); {
	case last.SpecHash != s.specHash || last.Outcome == v1alpha1.OutcomeCancelled || s.podsMayHelp():
		return v1alpha1.TriggerSpecChanged
	case s.requested():
		return v1alpha1.TriggerRequest
	case s.scheduled():
		return v1alpha1.TriggerSchedule
	case s.due(s.dm.Status.NextRetryTime):
		return v1alpha1.TriggerRetry
	default:
		return ""
	}
}

// podsMayHelp reports whether spec.pods has been edited since the last run, in a way that could give
// another outcome. Any other edit waits for the next Job.
func (s *state) podsMayHelp() bool {
	last, result := s.lastRun(), s.dm.Status.Result
	switch {
	case last.PodsHash == s.podsHash:
		return false
	case failed(last) && last.Problem.Reason != v1alpha1.ReasonRequirementMissed:
		return true
	default:
		return s.memory > last.Memory && (failed(last) || result != nil && result.MemoryLimited)
	}
}

// nextRunTime is when the clock will next start a run, if it can.
func (s *state) nextRunTime() *metav1.Time {
	retry, scheduled := s.dm.Status.NextRetryTime, s.dm.Status.NextScheduleTime
	switch {
	case s.dm.Spec.Suspend || s.invalid != nil:
		return nil
	case scheduled == nil || retry.Before(scheduled):
		return retry
	default:
		return scheduled
	}
}

func (s *state) requested() bool {
	request := s.dm.Annotations[v1alpha1.RequestedAtAnnotation]
	return request != "" && request != s.dm.Status.LastHandledReconcileAt
}

func (s *state) scheduled() bool { return s.due(s.dm.Status.NextScheduleTime) }

func (s *state) due(t *metav1.Time) bool { return t != nil && !t.After(s.now) }

// planSchedule sets nextScheduleTime. One that has passed stays until a run answers it, unless the
// schedule no longer has it; so a new or edited schedule owes nothing for the past.
func (s *state) planSchedule() {
	status := &s.dm.Status
	switch {
	case s.calendar == nil:
		status.NextScheduleTime = nil
	case s.scheduled() && s.calendar.Has(status.NextScheduleTime.Time):
	case status.LastScheduleTime != nil && status.LastScheduleTime.After(s.now): // the clock was set back
		status.NextScheduleTime = timeOrNil(s.calendar.Next(status.LastScheduleTime.Time))
	default:
		status.NextScheduleTime = timeOrNil(s.calendar.Next(s.now))
	}
}

// startTime is now, but later than the last run's: storage orders runs by it, and status keeps only seconds.
func (s *state) startTime() metav1.Time {
	now, earliest := s.now.Truncate(time.Second), s.lastRun().StartTime.Add(time.Second)
	if now.Before(earliest) {
		return metav1.NewTime(earliest)
	}
	return metav1.NewTime(now)
}

// maxRunName leaves room in a DNS label for a step and a shard.
const maxRunName = 63 - len("-solve-100-999")

// runName depends on nothing but the DustMap. The last run's name goes into it, so that a spec or a
// request that comes back to an earlier value is not taken for the earlier run.
func (s *state) runName(trigger v1alpha1.Trigger) string {
	hash := digest(fmt.Appendln(nil, s.dm.UID, s.specHash, trigger, s.lastRun().Name))
	suffix := fmt.Sprintf("-%d-%.8s", s.dm.Generation, hash)
	return shorten(strings.ReplaceAll(s.dm.Name, ".", "-"), maxRunName-len(suffix)) + suffix
}

// shorten cuts a name so that it still ends in a letter or digit.
func shorten(name string, limit int) string {
	return strings.TrimRight(name[:min(len(name), limit)], "-.")
}

func timeOrNil(t time.Time) *metav1.Time {
	if t.IsZero() {
		return nil
	}
	return new(metav1.NewTime(t))
}
