package controllers

import (
	"cmp"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// A Job waits for ever on a pod whose node has died or whose sidecar runs on, and replaces evicted
// pods without end. The policies here put a bound on each.
const (
	// stragglerPatience is how long a pod may outlast its grace period or its trainer.
	stragglerPatience = 20 * time.Second
	// silencePatience is how long a pod's node may be silent: a little more than pods tolerate by default.
	silencePatience = 6 * time.Minute
	// evictionsPerPod are allowed in one step.
	evictionsPerPod = 10
)

// lost reports whether no kubelet will say that the pod has ended.
func (s *state) lost(pod corev1.Pod) bool {
	if !alive(pod) {
		return false
	}
	if end := pod.DeletionTimestamp; end != nil && s.now.Sub(end.Time) > stragglerPatience {
		return true
	}
	// Of a silent node's pods, the node controller changes this condition alone.
	ready := podCondition(&pod, corev1.PodReady)
	return ready.Status == corev1.ConditionFalse && s.now.Sub(ready.LastTransitionTime.Time) > silencePatience &&
		podCondition(&pod, corev1.ContainersReady).Status == corev1.ConditionTrue
}

// endWithoutSidecars says how a Job would have ended if its pods had ended with their trainers:
// Complete, Failed, or empty for not yet.
func (s *state) endWithoutSidecars(job *batchv1.Job, pods []corev1.Pod) batchv1.JobConditionType {
	var done int32
	for _, pod := range pods {
		switch end := trainerState(&pod).Terminated; {
		case end == nil, !alive(pod), pod.DeletionTimestamp != nil, s.now.Sub(end.FinishedAt.Time) <= stragglerPatience:
		case end.ExitCode != 0:
			return batchv1.JobFailed
		default:
			done++
		}
	}
	if done > 0 && done+job.Status.Succeeded >= completions(job) {
		return batchv1.JobComplete
	}
	return ""
}

// outlastEvictions replaces a Job that waits on a lost pod, and fails a run whose pods keep being
// evicted. It reports whether it did either.
func (s *state) outlastEvictions(job *batchv1.Job, pods []corev1.Pod) bool {
	run, cause, stuck := s.dm.Status.ActiveRun, "its node stopped answering", false
	counted := run.LastEvictionTime
	for _, pod := range oldestFirst(pods) {
		stuck = stuck || s.lost(pod)
		eviction := podCondition(&pod, corev1.DisruptionTarget)
		switch at := *cmp.Or(timeOrNil(eviction.LastTransitionTime.Time), &pod.CreationTimestamp); {
		case disrupted(&pod) && (counted == nil || counted.Before(&at)):
			run.Evictions++
			cause = cmp.Or(eviction.Message, eviction.Reason)
			if !at.Before(run.LastEvictionTime) {
				run.LastEvictionTime = &at
			}
		case !disrupted(&pod) && s.lost(pod):
			run.Evictions++
		}
	}
	switch {
	case run.Evictions >= evictionsPerPod*completions(job):
		s.endRun(v1alpha1.OutcomeFailed, problemf(v1alpha1.ReasonEvicted,
			"Trainers were evicted %d times; the last: %s. Request the memory and ephemeral-storage that they use in spec.pods.resources, "+
				"or give them a priorityClassName or steadier nodes.", run.Evictions, clause(cause)))
	case stuck:
		s.replaceJob()
	default:
		return false
	}
	return true
}

func completions(job *batchv1.Job) int32 {
	if !indexed(job) {
		return 1
	}
	return *job.Spec.Completions
}
