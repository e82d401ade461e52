package controllers

import (
	"cmp"
	"context"
	"slices"
	"strings"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// followRun keeps the active run and its Job in step. A Job is created and deleted but never
// edited, so what Kueue or an administrator does to it stands.
func (r *reconciler) followRun(ctx context.Context, s *state) error {
	run := s.dm.Status.ActiveRun
	if run == nil {
		return nil
	}
	i := slices.IndexFunc(s.jobs, func(j batchv1.Job) bool { return j.Name == run.Job && !replaced(&j, run) })
	if i < 0 {
		return r.launch(ctx, s)
	}
	job := &s.jobs[i]
	pods := controlledBy(s.pods, job)
	if end := cmp.Or(endOf(job), s.endWithoutSidecars(job, pods)); end != "" {
		return r.collect(ctx, s, job, end)
	}
	if run.SpecHash != s.specHash || s.outlastEvictions(job, pods) {
		return nil // the Job is about to be deleted
	}
	run.Progress = r.progress(ctx, job, pods, run.Progress)
	problem, err := r.diagnose(ctx, s, job, pods)
	if err != nil {
		return err
	}
	if run.Problem = problem; problem != nil && run.PodsHash != s.podsHash {
		s.replaceJob()
	}
	return nil
}

// launch creates the Job that status names, for the first time or because it was deleted.
func (r *reconciler) launch(ctx context.Context, s *state) error {
	run := s.dm.Status.ActiveRun
	if run.SpecHash != s.specHash {
		return nil // it is about to be cancelled
	}
	run.Progress = v1alpha1.Progress{Stage: v1alpha1.StagePending}
	if i := slices.IndexFunc(s.pods, func(pod corev1.Pod) bool { return alive(pod) && !s.lost(pod) }); i >= 0 {
		run.Problem = problemf(v1alpha1.ReasonStopping, "Pod %s of an earlier Job has yet to stop.", s.pods[i].Name)
		return nil
	}
	// A cache that is behind could show a run that has since ended and lost its Job.
	var stored v1alpha1.DustMap
	if err := r.live.Get(ctx, client.ObjectKeyFromObject(s.dm), &stored); err != nil || stored.ResourceVersion != s.dm.ResourceVersion {
		return client.IgnoreNotFound(err)
	}
	job, err := newJob(s.dm, r.trainer)
	if err != nil {
		return err
	}
	err = r.client.Create(ctx, job)
	if apierrors.IsAlreadyExists(err) { // the cache has yet to see it, or the one that it replaces has yet to go
		return nil
	}
	switch s.givePods(&run.Run); {
	case err == nil:
		if run.Problem = nil; run.Trigger != v1alpha1.TriggerRetry {
			r.announce(ctx, s.dm, notice{corev1.EventTypeNormal, "JobCreated", "Created Job " + job.Name + "."})
		}
	case apierrors.IsInvalid(err) && !byAdmissionPolicy(err):
		s.endRun(v1alpha1.OutcomeFailed, problemf(v1alpha1.ReasonInvalidPods, "%v. Correct spec.pods.", err))
	case refused(err):
		run.Problem = refusal(err.Error())
	default:
		return err
	}
	return nil
}

// refused reports whether the cluster would give the same answer again, until someone changes something.
func refused(err error) bool {
	return apierrors.IsForbidden(err) || apierrors.IsBadRequest(err) || apierrors.IsInvalid(err)
}

// byAdmissionPolicy tells a cluster's own rule, which may be lifted, from a Job that is wrong in its fields.
func byAdmissionPolicy(err error) bool {
	return strings.Contains(err.Error(), "ValidatingAdmissionPolicy")
}

// endOf is Complete, Failed, or empty for a Job that has not finished.
func endOf(job *batchv1.Job) batchv1.JobConditionType {
	for _, end := range []batchv1.JobConditionType{batchv1.JobComplete, batchv1.JobFailed} {
		if holds(job, end) {
			return end
		}
	}
	return ""
}

func holds(job *batchv1.Job, condition batchv1.JobConditionType) bool {
	return slices.ContainsFunc(job.Status.Conditions, func(c batchv1.JobCondition) bool {
		return c.Type == condition && c.Status == corev1.ConditionTrue
	})
}

func indexed(job *batchv1.Job) bool {
	return job.Spec.CompletionMode != nil && *job.Spec.CompletionMode == batchv1.IndexedCompletion
}

func alive(pod corev1.Pod) bool {
	return pod.Status.Phase != corev1.PodSucceeded && pod.Status.Phase != corev1.PodFailed
}
