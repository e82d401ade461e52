package controllers

import (
	"context"
	"errors"
	"slices"
	"strconv"

	batchv1 "k8s.io/api/batch/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// keptRuns names the runs whose Jobs stay: the active one and, for their logs, the newest success
// and the newest failure in history.
func keptRuns(status *v1alpha1.DustMapStatus) []string {
	var kept []string
	if status.ActiveRun != nil {
		kept = append(kept, status.ActiveRun.Name)
	}
	for _, kind := range []func(v1alpha1.FinishedRun) bool{succeeded, failed} {
		if i := slices.IndexFunc(status.History, kind); i >= 0 {
			kept = append(kept, status.History[i].Name)
		}
	}
	return kept
}

// wanted reports whether a Job is the one at work, or has finished and belongs to a kept run.
func wanted(job *batchv1.Job, status *v1alpha1.DustMapStatus) bool {
	if run := status.ActiveRun; run != nil && run.Job == job.Name {
		return !replaced(job, run)
	}
	return endOf(job) != "" && slices.Contains(keptRuns(status), job.Labels[runLabel])
}

// replaced reports whether a Job was made before the run's latest restart.
func replaced(job *batchv1.Job, run *v1alpha1.ActiveRun) bool {
	restarts, _ := strconv.Atoi(job.Annotations[restartsKey]) // none is 0
	return restarts < int(run.Restarts)
}

// pruneJobs deletes every other Job, which is also how one is stopped.
func (r *reconciler) pruneJobs(ctx context.Context, s *state) error {
	var errs []error
	for _, job := range s.jobs {
		if job.DeletionTimestamp == nil && !wanted(&job, &s.dm.Status) {
			errs = append(errs, r.remove(ctx, &job))
		}
	}
	return errors.Join(errs...)
}

// remove deletes an object with its pods, and never another that has taken its name.
func (r *reconciler) remove(ctx context.Context, object client.Object) error {
	err := r.client.Delete(ctx, object, client.PropagationPolicy(metav1.DeletePropagationBackground), client.Preconditions{UID: new(object.GetUID())})
	if apierrors.IsConflict(err) {
		return nil
	}
	return client.IgnoreNotFound(err)
}
