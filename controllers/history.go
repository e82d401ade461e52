package controllers

import (
	"cmp"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

const historyLength = 10

// lastRun is the newest run that has ended, or the zero value.
func (s *state) lastRun() v1alpha1.FinishedRun {
	if history := s.dm.Status.History; len(history) > 0 {
		return history[0]
	}
	return v1alpha1.FinishedRun{}
}

// endRun moves the active run into history.
func (s *state) endRun(outcome v1alpha1.Outcome, problem *v1alpha1.Problem) *v1alpha1.FinishedRun {
	status := &s.dm.Status
	ended := v1alpha1.FinishedRun{Run: status.ActiveRun.Run, EndTime: metav1.NewTime(s.now), Outcome: outcome}
	ended.Problem = problem
	if ended.EndTime.Before(&ended.StartTime) {
		ended.EndTime = ended.StartTime
	}
	if failed(ended) {
		status.Failures++
	}
	earlier := status.History
	if last := s.lastRun(); last.Trigger == v1alpha1.TriggerRetry && repeats(ended, last) {
		earlier = earlier[1:] // or a day of retries would be all the history there is
	}
	status.ActiveRun = nil
	status.History = slices.Concat([]v1alpha1.FinishedRun{ended}, earlier[:min(len(earlier), historyLength-1)])
	return &status.History[0]
}

// repeats reports whether a run is a retry that failed as the one before it did.
func repeats(run, before v1alpha1.FinishedRun) bool {
	return run.Trigger == v1alpha1.TriggerRetry && failed(run) && failed(before) && run.Problem.Reason == before.Problem.Reason
}

// fail ends the active run, whose Job has failed, unless spec.pods has been edited since that was made.
func (s *state) fail(problem *v1alpha1.Problem, location *protocol.Location) {
	status := &s.dm.Status
	if status.ActiveRun.PodsHash != s.podsHash && problem.Reason != v1alpha1.ReasonRequirementMissed {
		s.replaceJob()
		return
	}
	if location != nil && status.ActiveRun.SpecHash == status.ResultSpecHash && location.Published.IsZero() {
		status.ResultSpecHash = ""
		problem = problemf(problem.Reason, "The storage location was emptied, and the map of run %s is gone. %s", status.Result.Run, problem.Message)
	}
	s.endRun(v1alpha1.OutcomeFailed, problem)
	if location != nil && status.Result != nil { // or the location may be another's
		status.LastCatalogChangeTime = cmp.Or(timeOrNil(location.CatalogChanged), status.LastCatalogChangeTime)
	}
}

// succeed ends the active run with the map that is now the published one.
func (s *state) succeed(result *v1alpha1.Result, location *protocol.Location) {
	status, outcome := &s.dm.Status, v1alpha1.OutcomeUnchanged
	if result.Run == status.ActiveRun.Name || status.Result != nil && status.Result.Run != result.Run {
		outcome = v1alpha1.OutcomePublished
	}
	ended := s.endRun(outcome, nil)
	ended.ELBO = new(result.ELBO)
	if result.Test != nil {
		ended.TestRMSE = new(result.Test.RMSE)
	}
	status.Result, status.ResultSpecHash, status.LastSuccessTime, status.Failures = result, ended.SpecHash, new(ended.EndTime), 0
	if location != nil {
		status.LastPublishTime, status.LastCatalogChangeTime = timeOrNil(location.Published), timeOrNil(location.CatalogChanged)
	} else if outcome == v1alpha1.OutcomePublished {
		status.LastPublishTime = new(ended.EndTime)
	}
}

// endedSince lists the runs that ended between two states of status.
func endedSince(before, after *v1alpha1.DustMapStatus) []v1alpha1.FinishedRun {
	return slices.DeleteFunc(slices.Clone(after.History), func(run v1alpha1.FinishedRun) bool {
		return slices.ContainsFunc(before.History, func(old v1alpha1.FinishedRun) bool { return old.Name == run.Name })
	})
}

func succeeded(run v1alpha1.FinishedRun) bool {
	return run.Outcome == v1alpha1.OutcomePublished || run.Outcome == v1alpha1.OutcomeUnchanged
}

func failed(run v1alpha1.FinishedRun) bool { return run.Outcome == v1alpha1.OutcomeFailed }
