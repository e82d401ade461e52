package controllers

import (
	"context"
	"slices"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// collect takes the outcome of a Job that has finished.
func (r *reconciler) collect(ctx context.Context, s *state, job *batchv1.Job, end batchv1.JobConditionType) error {
	if indexed(job) && end == batchv1.JobComplete {
		s.nextStep()
		return nil
	}
	// The cache leaves out pods that succeeded, and may be behind on the others.
	var list corev1.PodList
	if err := r.live.List(ctx, &list, client.InNamespace(job.Namespace), client.MatchingLabels{batchv1.JobNameLabel: job.Name}); err != nil {
		return err
	}
	pods := controlledBy(list.Items, job)
	if end == batchv1.JobFailed {
		s.fail(jobFailure(&s.dm.Spec, job, pods), lastSeen(pods))
		return nil
	}
	message := successMessage(pods)
	if message == "" { // the pod is gone; run again, a trainer finds its result and only reports it
		s.nextStep()
		return nil
	}
	switch report, err := protocol.DecodeReport(message); {
	case err != nil:
		s.endRun(v1alpha1.OutcomeFailed, unreadable(job, err))
	case report.Error != nil:
		s.fail(problemf(report.Error.Reason, "%s", report.Error.Message), report.Location)
	case report.Result == nil:
		s.nextStep()
	default:
		return r.accept(ctx, s, job, report)
	}
	return nil
}

// accept ends the run with its result. It tries the result on the API server first, since one that
// the schema refuses would block every later write of status.
func (r *reconciler) accept(ctx context.Context, s *state, job *batchv1.Job, report *protocol.Report) error {
	trial := s.dm.DeepCopy()
	trial.Status.Result = report.Result
	switch err := r.client.Status().Update(ctx, trial, client.DryRunAll); {
	case apierrors.IsInvalid(err):
		s.endRun(v1alpha1.OutcomeFailed, unreadable(job, err))
	case apierrors.IsConflict(err): // the cache is behind; the run stays active and is looked at again
	case err != nil:
		return err
	default:
		s.succeed(report.Result, report.Location)
	}
	return nil
}

func unreadable(job *batchv1.Job, err error) *v1alpha1.Problem {
	return problemf(v1alpha1.ReasonUnreadableReport,
		"The report of Job %s cannot be used: %v. Check that the trainer's image, the operator and the CRD are of one version.",
		job.Name, err)
}

func successMessage(pods []corev1.Pod) string {
	for i := range pods {
		if end := trainerState(&pods[i]).Terminated; end != nil && end.ExitCode == 0 {
			return end.Message
		}
	}
	return ""
}

// lastSeen is the state of the storage location as the newest of the pods left it, if that one said.
func lastSeen(pods []corev1.Pod) *protocol.Location {
	for _, pod := range slices.Backward(oldestFirst(pods)) {
		if end := trainerState(&pod).Terminated; end != nil {
			if report, err := protocol.DecodeReport(end.Message); err == nil {
				return report.Location
			}
			break
		}
	}
	return nil
}

// trainerState picks the trainer from among any containers that webhooks have added.
func trainerState(pod *corev1.Pod) corev1.ContainerState {
	for _, container := range pod.Status.ContainerStatuses {
		if container.Name == containerName {
			return container.State
		}
	}
	return corev1.ContainerState{}
}
