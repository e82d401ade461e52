package controllers

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	ctrl "sigs.k8s.io/controller-runtime"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// notice is an Event to be.
type notice struct{ kind, reason, message string }

// maxNote is the most that the API server takes as the text of an Event.
const maxNote = 1024

func (r *reconciler) announce(ctx context.Context, dm *v1alpha1.DustMap, n notice) {
	message := protocol.Clean(n.message, maxNote)
	r.events.Eventf(dm, nil, n.kind, n.reason, "Fit", "%s", message)
	ctrl.LoggerFrom(ctx).Info(message, "reason", n.reason)
}

// news lists what is worth an Event in a change of status. Retries can go on for days, so one
// makes news only if it goes otherwise than the run before it.
func news(before, after *v1alpha1.DustMapStatus) []notice {
	var notices []notice
	for _, run := range endedSince(before, after) {
		if len(before.History) == 0 || !repeats(run, before.History[0]) {
			notices = append(notices, ending(run, after.Result))
		}
	}
	if run := after.ActiveRun; run != nil && run.Trigger != v1alpha1.TriggerRetry {
		notices = append(notices, newsOfRun(before.ActiveRun, run)...)
	}
	now, was := meta.FindStatusCondition(after.Conditions, v1alpha1.ConditionStalled), meta.FindStatusCondition(before.Conditions, v1alpha1.ConditionStalled)
	if now != nil && (now.Reason == v1alpha1.ReasonInvalidSchedule || now.Reason == v1alpha1.ReasonInvalidStorage) &&
		(was == nil || was.Message != now.Message) {
		notices = append(notices, notice{corev1.EventTypeWarning, now.Reason, now.Message})
	}
	return append(notices, newsOfServing(before, after)...)
}

// newsOfServing keeps quiet about servers that have yet to start.
func newsOfServing(before, after *v1alpha1.DustMapStatus) []notice {
	now, was := meta.FindStatusCondition(after.Conditions, v1alpha1.ConditionServing), meta.FindStatusCondition(before.Conditions, v1alpha1.ConditionServing)
	switch {
	case now == nil, was != nil && was.Reason == now.Reason, now.Reason == v1alpha1.ReasonAwaitingMap:
		return nil
	case now.Reason == v1alpha1.ReasonServing:
		return []notice{{corev1.EventTypeNormal, now.Reason, now.Message}}
	case now.Reason == v1alpha1.ReasonServerUnavailable && (was == nil || was.Reason != v1alpha1.ReasonServing):
		return nil
	default:
		return []notice{{corev1.EventTypeWarning, now.Reason, now.Message}}
	}
}

func newsOfRun(was, run *v1alpha1.ActiveRun) []notice {
	switch {
	case was == nil || was.Name != run.Name:
		return []notice{{corev1.EventTypeNormal, "Started", fmt.Sprintf("Started run %s (%s).", run.Name, run.Trigger)}}
	case run.Restarts > was.Restarts:
		return []notice{{corev1.EventTypeNormal, "JobReplaced",
			fmt.Sprintf("Replacing Job %s, which was stuck or had older pod settings. The run resumes.", run.Job)}}
	case run.Problem != nil && (was.Problem == nil || was.Problem.Reason != run.Problem.Reason):
		return []notice{holdUp(run.Problem)}
	default:
		return nil
	}
}

func ending(run v1alpha1.FinishedRun, result *v1alpha1.Result) notice {
	n := notice{kind: corev1.EventTypeNormal, reason: string(run.Outcome)}
	switch run.Outcome {
	case v1alpha1.OutcomePublished:
		n.message = describe(result)
		switch {
		case len(result.Warnings) == 0:
		case result.Alarm == v1alpha1.ReasonWorseThanBefore || result.Alarm == v1alpha1.ReasonLocationEmptied:
			n = notice{corev1.EventTypeWarning, result.Alarm, fmt.Sprintf("%s, but %s.", clause(n.message), result.Warnings[0])}
		default:
			n.message += " See status.result.warnings."
		}
	case v1alpha1.OutcomeUnchanged:
		n.message = fmt.Sprintf("Run %s found nothing changed since run %s.", run.Name, result.Run)
	case v1alpha1.OutcomeCancelled:
		n.message = fmt.Sprintf("Cancelled run %s, because the spec changed.", run.Name)
	case v1alpha1.OutcomeFailed:
		n = notice{corev1.EventTypeWarning, run.Problem.Reason, fmt.Sprintf("Run %s failed: %s", run.Name, run.Problem.Message)}
	}
	return n
}

func holdUp(problem *v1alpha1.Problem) notice {
	if problem.Reason == v1alpha1.ReasonQueued || problem.Reason == v1alpha1.ReasonStopping {
		return notice{corev1.EventTypeNormal, problem.Reason, problem.Message}
	}
	return notice{corev1.EventTypeWarning, problem.Reason, problem.Message}
}
