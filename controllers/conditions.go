package controllers

import (
	"fmt"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// setConditions derives the conditions from the rest of status, in the form that kstatus reads:
// Reconciling and Stalled are present only while true, and never together.
func (s *state) setConditions() {
	status := &s.dm.Status
	status.ObservedGeneration = s.dm.Generation
	var reconciling, stalled, refitFailed *v1alpha1.Problem
	if s.current() && s.lastRunFailed() {
		refitFailed = s.lastProblem()
	}
	switch run := status.ActiveRun; {
	case s.invalid != nil:
		stalled = s.invalid
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionFalse, stalled)
	case s.current():
		reconciling = notServing(status) // so that a sync waits for the servers
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionTrue, problemf(v1alpha1.ReasonPublished, "%s", describe(status.Result)))
	case s.lastRunFailed() && (run == nil || s.retryIsStarting()):
		stalled = s.lastProblem()
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionFalse, stalled)
	case run != nil && run.Problem != nil:
		reconciling = run.Problem
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionFalse, reconciling)
	case run != nil:
		reconciling = problemf(v1alpha1.ReasonFitting, "Run %s is under way.", run.Name)
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionUnknown, reconciling)
	default: // nothing else keeps a spec from its first run
		s.setCondition(v1alpha1.ConditionReady, metav1.ConditionFalse,
			problemf(v1alpha1.ReasonSuspended, "This spec has not been fitted. Set spec.suspend to false."))
	}
	s.setCondition(v1alpha1.ConditionReconciling, metav1.ConditionTrue, reconciling)
	s.setCondition(v1alpha1.ConditionStalled, metav1.ConditionTrue, stalled)
	s.setCondition(v1alpha1.ConditionRefitFailed, metav1.ConditionTrue, refitFailed)
}

// setCondition removes the condition if there is no why.
func (s *state) setCondition(kind string, value metav1.ConditionStatus, why *v1alpha1.Problem) {
	conditions := &s.dm.Status.Conditions
	if why == nil {
		meta.RemoveStatusCondition(conditions, kind)
		return
	}
	meta.SetStatusCondition(conditions, metav1.Condition{
		Type: kind, Status: value, Reason: why.Reason, Message: why.Message,
		ObservedGeneration: s.dm.Generation, LastTransitionTime: metav1.NewTime(s.now),
	})
}

// current reports whether the published map answers the present spec.
func (s *state) current() bool {
	return s.dm.Status.Result != nil && s.dm.Status.ResultSpecHash == s.specHash
}

func describe(result *v1alpha1.Result) string {
	text := fmt.Sprintf("Run %s published a map of %d stars", result.Run, result.Stars.Train)
	if result.Test != nil {
		text += fmt.Sprintf(", with a test RMSE of %.3g mag against a baseline of %.3g", result.Test.RMSE, result.Test.BaselineRMSE)
	}
	return text + "."
}
