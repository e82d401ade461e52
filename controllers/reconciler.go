// Package controllers turns each DustMap into Jobs and servers, and what becomes of them into status.
//
// Status is the operator's only memory. A run and the name of its next Job are written there before
// that Job is created, and a Job is deleted only after its outcome is written. So the operator may
// be killed at any moment, and will neither start a run twice nor lose a result.
//
// Each policy has a file. Policies decide in plain functions of status and the time.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/client-go/tools/events"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/calendar"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// +kubebuilder:rbac:groups=astro.dustmap.dev,resources=dustmaps,verbs=get;list;watch
// +kubebuilder:rbac:groups=astro.dustmap.dev,resources=dustmaps/status;dustmaps/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=list;watch
// +kubebuilder:rbac:groups="",resources=events,verbs=list
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

type reconciler struct {
	client  client.Client // reads from the cache
	live    client.Reader // reads from the API server
	events  events.EventRecorder
	metrics *metrics
	trainer Trainer
	now     func() time.Time
	poll    func(ctx context.Context, address string) (v1alpha1.Progress, error)
}

// state is what one reconcile knows. Stages change only dm.Status.
type state struct {
	dm       *v1alpha1.DustMap
	now      time.Time
	specHash string
	podsHash string
	memory   int64              // that a trainer would be given
	calendar *calendar.Calendar // nil without a valid schedule
	invalid  *v1alpha1.Problem  // what in the spec keeps any run from starting
	jobs     []batchv1.Job
	pods     []corev1.Pod // of every Job, past or present, except those that succeeded
}

// Reconcile moves one DustMap a step towards its spec.
func (r *reconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	dm := new(v1alpha1.DustMap)
	if err := r.client.Get(ctx, request.NamespacedName, dm); err != nil || dm.DeletionTimestamp != nil {
		r.metrics.forget(request.NamespacedName)
		return ctrl.Result{}, client.IgnoreNotFound(err)
	}
	s, err := r.observe(ctx, dm)
	if err != nil {
		return ctrl.Result{}, err
	}
	before := dm.Status.DeepCopy()

	// Pruning and following act on the cluster, so they come first, while the runs are as stored.
	err = errors.Join(s.upgradeStatus(), r.pruneJobs(ctx, s), r.followRun(ctx, s), r.keepServing(ctx, s))
	s.cancelOutdatedRun()
	s.stopOverdueRun()
	s.planRetry(r.trainer.RetryDelay)
	s.startDueRun()
	s.setConditions()
	s.summarise()

	saveErr := r.saveStatus(ctx, dm, before)
	if apierrors.IsConflict(saveErr) { // the cache is behind
		return ctrl.Result{RequeueAfter: time.Second}, nil
	}
	if err = errors.Join(err, client.IgnoreNotFound(saveErr)); err != nil {
		return ctrl.Result{}, err
	}
	return ctrl.Result{RequeueAfter: s.nextLook()}, nil
}

func (r *reconciler) observe(ctx context.Context, dm *v1alpha1.DustMap) (*state, error) {
	var jobs batchv1.JobList
	var pods corev1.PodList
	mine := []client.ListOption{client.InNamespace(dm.Namespace), client.MatchingFields{ownerIndex: dm.Name}}
	if err := errors.Join(r.client.List(ctx, &jobs, mine...), r.client.List(ctx, &pods, mine...)); err != nil {
		return nil, err
	}
	s := &state{dm: dm, now: r.now(), jobs: controlledBy(jobs.Items, dm), pods: pods.Items}
	return s, s.readSpec()
}

func (s *state) readSpec() error {
	spec := &s.dm.Spec
	if err := protocol.CheckLasting(spec.Storage.URL); err != nil {
		s.invalid = problemf(v1alpha1.ReasonInvalidStorage, "%v.", err)
	}
	if schedule := spec.Schedule; schedule != nil {
		var err error
		if s.calendar, err = calendar.Parse(schedule.Cron, schedule.TimeZone); err != nil {
			s.invalid = problemf(v1alpha1.ReasonInvalidSchedule, "%v.", err)
		}
	}
	resources, resourcesErr := trainerResources(spec)
	s.memory = usableMemory(resources)
	var specErr, podsErr error
	s.specHash, specErr = specHash(spec)
	s.podsHash, podsErr = hashOfSpec(v1alpha1.DustMapSpec{Pods: spec.Pods})
	return errors.Join(resourcesErr, specErr, podsErr)
}

// saveStatus is the one place where status is written. Events and counts follow the write, so that
// a reconcile that must be repeated does not repeat them.
func (r *reconciler) saveStatus(ctx context.Context, dm *v1alpha1.DustMap, before *v1alpha1.DustMapStatus) error {
	if !equality.Semantic.DeepEqual(before, &dm.Status) {
		if err := r.client.Status().Update(ctx, dm); err != nil {
			return err
		}
	}
	for _, e := range news(before, &dm.Status) {
		r.announce(ctx, dm, e)
	}
	r.metrics.record(dm, endedSince(before, &dm.Status))
	return nil
}

const (
	pollInterval    = 5 * time.Second
	blockedInterval = 30 * time.Second
)

// nextLook is how long the DustMap can be left alone if nothing changes; 0 is for ever.
func (s *state) nextLook() time.Duration {
	wait := s.nextLookAtRuns()
	if meta.IsStatusConditionFalse(s.dm.Status.Conditions, v1alpha1.ConditionServing) { // no watch tells of a name or a quota that is freed
		return min(cmp.Or(wait, blockedInterval), blockedInterval)
	}
	return wait
}

func (s *state) nextLookAtRuns() time.Duration {
	run := s.dm.Status.ActiveRun
	if run == nil {
		if next := s.nextRunTime(); next != nil {
			return max(next.Sub(s.now), 0)
		}
		return 0
	}
	interval := pollInterval
	if run.Problem != nil && len(running(s.pods)) == 0 {
		interval = blockedInterval
	}
	if left, limited := s.timeLeft(); limited {
		return min(interval, left)
	}
	return interval
}
