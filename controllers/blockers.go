package controllers

import (
	"context"
	"slices"
	"strings"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// mountPatience is how long a pod may take to start before its Events are searched for a cause.
const mountPatience = 15 * time.Second

// diagnose says what holds up a Job that has not finished. Kubernetes waits on most of these causes
// for ever, and the Job's own status shows none of them.
func (r *reconciler) diagnose(ctx context.Context, s *state, job *batchv1.Job, pods []corev1.Pod) (*v1alpha1.Problem, error) {
	if job.Spec.Suspend != nil && *job.Spec.Suspend {
		return problemf(v1alpha1.ReasonQueued, "Job %s is suspended, as by a queue that has yet to admit it.", job.Name), nil
	}
	pending := slices.DeleteFunc(oldestFirst(pods), func(p corev1.Pod) bool { return p.Status.Phase != corev1.PodPending })
	for i := range pending {
		if problem := blocker(&pending[i]); problem != nil {
			return problem, nil
		}
	}
	if len(pending) > 0 && s.now.Sub(pending[0].CreationTimestamp.Time) > mountPatience {
		if cause, err := r.lastEvent(ctx, &pending[0], "FailedMount", "FailedAttachVolume"); err != nil || cause != "" {
			return mountFailure(cause), err
		}
	}
	if problem := lastFailure(&s.dm.Spec, pods); problem != nil && !final(problem) && !s.recovered(pods) {
		return problemf(problem.Reason, "Retrying after a failure: %s", problem.Message), nil
	}
	if wantsPods(job) && !slices.ContainsFunc(pods, alive) && s.now.Sub(job.CreationTimestamp.Time) > time.Second {
		if cause, err := r.lastEvent(ctx, job, "FailedCreate"); err != nil || cause != "" {
			return refusal(cause), err
		}
	}
	return nil, nil
}

// recovered reports whether the newest pod has worked for longer than failing ones usually last.
func (s *state) recovered(pods []corev1.Pod) bool {
	const proof = 5 * time.Minute
	newest := oldestFirst(pods)[len(pods)-1]
	return newest.Status.Phase == corev1.PodRunning && s.now.Sub(newest.CreationTimestamp.Time) > proof
}

// blocker says why a pending pod cannot start, where its status tells.
func blocker(pod *corev1.Pod) *v1alpha1.Problem {
	if scheduled := podCondition(pod, corev1.PodScheduled); scheduled.Reason == corev1.PodReasonUnschedulable {
		if strings.Contains(strings.ToLower(scheduled.Message), "persistentvolumeclaim") {
			return claimUnavailable(scheduled.Message)
		}
		return problemf(v1alpha1.ReasonUnschedulable,
			"No node can take the trainer: %s. Add nodes, or change resources, nodeSelector, affinity or tolerations in spec.pods.",
			clause(scheduled.Message))
	}
	waiting := trainerState(pod).Waiting
	if waiting == nil {
		return nil
	}
	switch waiting.Reason {
	case "ImagePullBackOff", "ErrImagePull", "ErrImageNeverPull", "InvalidImageName":
		return problemf(v1alpha1.ReasonImagePullBackOff,
			"The trainer's image cannot be pulled: %s. Check the operator's image, and name pull secrets of this namespace in spec.pods.imagePullSecrets.",
			clause(waiting.Message))
	case "CreateContainerConfigError":
		return problemf(v1alpha1.ReasonConfigMissing,
			"The trainer cannot start: %s. Create it in this namespace, or correct env and envFrom in spec.pods.",
			clause(waiting.Message))
	case "CreateContainerError":
		return refusal(waiting.Message)
	default:
		return nil
	}
}

// mountFailure tells the kinds of volume apart by the names that we give them.
func mountFailure(cause string) *v1alpha1.Problem {
	if strings.Contains(cause, `volume "secret-`) || strings.Contains(cause, `volume "config-map-`) {
		return problemf(v1alpha1.ReasonConfigMissing,
			"The trainer cannot start: %s. Create it in this namespace, or correct secrets and configMaps in spec.pods.", clause(cause))
	}
	return claimUnavailable(cause)
}

func claimUnavailable(cause string) *v1alpha1.Problem {
	return problemf(v1alpha1.ReasonClaimUnavailable,
		"A claim cannot be mounted: %s. See that it exists in this namespace, is bound and is free to use, or correct spec.pods.claims.",
		clause(cause))
}

// refusal explains why the cluster would not create a Job or a pod.
func refusal(cause string) *v1alpha1.Problem {
	cause = withoutSubject(cause)
	remedy := "Create what is missing, or change spec.pods to meet the rule"
	switch {
	case strings.Contains(cause, " quota: "):
		return problemf(v1alpha1.ReasonQuotaExceeded,
			"The namespace's quota refuses the trainer: %s. Raise the ResourceQuota, or set spec.pods.resources to fit it.", clause(cause))
	case strings.Contains(cause, "must be less than or equal to"):
		remedy = "A LimitRange's default limit is below the request: set limits in spec.pods.resources"
	case strings.Contains(cause, "security context constraint"):
		remedy = "Set spec.pods.fsGroup to a group in the namespace's range, or run the operator with --assigned-ids"
	}
	return problemf(v1alpha1.ReasonCreateRefused, "The cluster refuses the trainer: %s. %s.", clause(cause), remedy)
}

// withoutSubject drops the name of what was refused, since that of a pod differs at every attempt.
func withoutSubject(refusal string) string {
	for _, verdict := range []string{" is forbidden: ", " is invalid: "} {
		if _, rest, ok := strings.Cut(refusal, verdict); ok {
			refusal = rest
		}
	}
	return refusal
}

func clause(message string) string { return strings.TrimRight(message, ". ") }

// wantsPods reports whether the Job controller knows of no pod at work and is not winding the Job up.
func wantsPods(job *batchv1.Job) bool {
	uncounted := job.Status.UncountedTerminatedPods
	return job.Status.Active == 0 && (uncounted == nil || len(uncounted.Succeeded)+len(uncounted.Failed) == 0) &&
		!holds(job, batchv1.JobSuccessCriteriaMet) && !holds(job, batchv1.JobFailureTarget)
}

// lastEvent is the message of the newest Event about object with one of the reasons, if there is one.
func (r *reconciler) lastEvent(ctx context.Context, object client.Object, reasons ...string) (string, error) {
	var events corev1.EventList
	err := r.live.List(ctx, &events, client.InNamespace(object.GetNamespace()),
		client.MatchingFields{"involvedObject.uid": string(object.GetUID())})
	var last corev1.Event
	for _, event := range events.Items {
		if slices.Contains(reasons, event.Reason) && !event.LastTimestamp.Before(&last.LastTimestamp) {
			last = event
		}
	}
	return last.Message, err
}
