package controllers

import (
	"cmp"
	"fmt"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// summarise writes what kubectl get shows. A printer column can neither choose nor round.
func (s *state) summarise() {
	status := &s.dm.Status
	summary := v1alpha1.Summary{NextRunTime: s.nextRunTime()}
	summary.State, summary.Reason = s.atAGlance()
	if result := status.Result; result != nil {
		summary.ELBO = fmt.Sprintf("%.0f", result.ELBO)
		if result.Test != nil {
			summary.TestRMSE = fmt.Sprintf("%.3g", result.Test.RMSE)
		}
	}
	status.Summary = summary
}

// atAGlance picks what most needs attention.
func (s *state) atAGlance() (state v1alpha1.State, reason string) {
	status, run := &s.dm.Status, s.dm.Status.ActiveRun
	ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
	refitFailed := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionRefitFailed)
	switch {
	case meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionStalled):
		return v1alpha1.StateStalled, ready.Reason
	case notServing(status) != nil:
		return v1alpha1.StateNotServing, notServing(status).Reason
	case heldUp(run):
		return v1alpha1.StateBlocked, run.Problem.Reason
	case run == nil && s.dm.Spec.Suspend:
		return v1alpha1.StateSuspended, cmp.Or(refitFailed, ready).Reason
	case refitFailed != nil && (run == nil || s.retryIsStarting()):
		return v1alpha1.StateRefitFailed, refitFailed.Reason
	case !s.current():
		return v1alpha1.StateFitting, ready.Reason
	case run != nil:
		return v1alpha1.StateRefitting, ready.Reason
	case s.dm.Spec.Pin != "":
		return v1alpha1.StatePinned, ready.Reason
	case suspect(s.dm):
		return v1alpha1.StateSuspect, status.Result.Alarm
	default:
		return v1alpha1.StatePublished, ready.Reason
	}
}

func heldUp(run *v1alpha1.ActiveRun) bool {
	return run != nil && run.Problem != nil
}

// suspect reports whether the published map is worse than the one before it, and nobody chose it.
func suspect(dm *v1alpha1.DustMap) bool {
	return dm.Spec.Pin == "" && dm.Status.Result != nil && dm.Status.Result.Alarm == v1alpha1.ReasonWorseThanBefore
}
