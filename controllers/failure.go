package controllers

import (
	"cmp"
	"fmt"
	"slices"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// maxMessage leaves room for a run's name within the 1,024 bytes of an Event.
const maxMessage = 900

// problemf makes every problem, so that none can carry credentials or unbounded text into status.
func problemf(reason, format string, args ...any) *v1alpha1.Problem {
	return &v1alpha1.Problem{Reason: reason, Message: protocol.Clean(fmt.Sprintf(format, args...), maxMessage)}
}

// final reports whether a trainer that failed so ends its Job.
func final(problem *v1alpha1.Problem) bool {
	return problem.Reason == v1alpha1.ReasonInvalidInput || problem.Reason == v1alpha1.ReasonRequirementMissed
}

// jobFailure says why a Job failed.
func jobFailure(spec *v1alpha1.DustMapSpec, job *batchv1.Job, pods []corev1.Pod) *v1alpha1.Problem {
	if problem := lastFailure(spec, pods); problem != nil {
		return problem
	}
	var cause string
	for _, condition := range job.Status.Conditions {
		if condition.Type == batchv1.JobFailed {
			cause = cmp.Or(condition.Message, condition.Reason)
		}
	}
	return problemf(v1alpha1.ReasonTrainerFailed, "%s, and no pod is left to say why. See kubectl describe job/%s.", cause, job.Name)
}

// lastFailure is why the newest pod failed, unless another failed for good. Pods that were evicted
// or stopped from outside do not count.
func lastFailure(spec *v1alpha1.DustMapSpec, pods []corev1.Pod) *v1alpha1.Problem {
	var last *v1alpha1.Problem
	for _, pod := range oldestFirst(pods) {
		if !trainerFailed(&pod) || pod.DeletionTimestamp != nil || disrupted(&pod) {
			continue
		}
		if last = podFailure(spec, &pod); final(last) {
			break
		}
	}
	return last
}

// trainerFailed also holds for a pod that a sidecar keeps running.
func trainerFailed(pod *corev1.Pod) bool {
	end := trainerState(pod).Terminated
	return pod.Status.Phase == corev1.PodFailed || end != nil && end.ExitCode != 0
}

func podFailure(spec *v1alpha1.DustMapSpec, pod *corev1.Pod) *v1alpha1.Problem {
	end := trainerState(pod).Terminated
	if end == nil {
		return problemf(v1alpha1.ReasonTrainerFailed, "Pod %s failed before the trainer ran: %s %s. See kubectl describe pod/%[1]s.",
			pod.Name, pod.Status.Reason, pod.Status.Message)
	}
	if end.Reason == "OOMKilled" {
		return problemf(v1alpha1.ReasonOOMKilled,
			"The trainer ran out of memory. Raise the memory in spec.pods.resources (the estimate for this spec is %s), or %s.",
			new(memoryEstimate(spec)), coarserMap(spec))
	}
	if report, err := protocol.DecodeReport(end.Message); err == nil && report.Error != nil {
		return problemf(report.Error.Reason, "%s", report.Error.Message)
	}
	return problemf(v1alpha1.ReasonTrainerFailed, "The trainer ended with exit code %d (%s) and no report. See kubectl logs %s.",
		end.ExitCode, end.Reason, pod.Name)
}

// coarserMap is the edit that saves memory under the spec's model.
func coarserMap(spec *v1alpha1.DustMapSpec) string {
	if spec.Model == v1alpha1.ModelLogNormal {
		return "raise spec.grid.resolution"
	}
	return "lower spec.grid.points"
}

func disrupted(pod *corev1.Pod) bool {
	return podCondition(pod, corev1.DisruptionTarget).Status == corev1.ConditionTrue
}

func podCondition(pod *corev1.Pod, kind corev1.PodConditionType) corev1.PodCondition {
	for _, condition := range pod.Status.Conditions {
		if condition.Type == kind {
			return condition
		}
	}
	return corev1.PodCondition{}
}

// oldestFirst gives pods an order that does not depend on the cache's, so that status holds still.
func oldestFirst(pods []corev1.Pod) []corev1.Pod {
	return slices.SortedFunc(slices.Values(pods), func(a, b corev1.Pod) int {
		return cmp.Or(a.CreationTimestamp.Compare(b.CreationTimestamp.Time), cmp.Compare(a.Name, b.Name))
	})
}
