package controllers

import (
	"context"
	"slices"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/labels"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/controller-runtime/pkg/predicate"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// Trainer says what the pods of trainers and servers run, and how.
type Trainer struct {
	Image      string
	PullPolicy corev1.PullPolicy
	// PullSecrets are names of Secrets in each DustMap's own namespace.
	PullSecrets []string
	// AssignedIDs leaves the pods' user and group to the cluster, as OpenShift demands.
	AssignedIDs bool
	// RetryDelay is the wait after a run's first failure; 0 is [DefaultRetryDelay].
	RetryDelay time.Duration
}

// Setup adds the DustMap controller to a manager that was made with [CacheOptions].
func Setup(ctx context.Context, mgr ctrl.Manager, trainer Trainer) error {
	for _, kind := range []client.Object{&batchv1.Job{}, &corev1.Pod{}} {
		if err := mgr.GetFieldIndexer().IndexField(ctx, kind, ownerIndex, ownerName); err != nil {
			return err
		}
	}
	return ctrl.NewControllerManagedBy(mgr).
		For(&v1alpha1.DustMap{}, builder.WithPredicates(predicate.Funcs{UpdateFunc: moreThanProgress})).
		Owns(&batchv1.Job{}).
		Owns(&appsv1.Deployment{}).
		Owns(&corev1.Service{}).
		Watches(&corev1.Pod{}, handler.EnqueueRequestsFromMapFunc(ownerRequest)).
		WithOptions(controller.Options{MaxConcurrentReconciles: 8}). // a silent trainer holds one up for a second
		Complete(&reconciler{
			client:  mgr.GetClient(),
			live:    mgr.GetAPIReader(),
			events:  mgr.GetEventRecorder(operatorName),
			metrics: newMetrics(ctrlmetrics.Registry),
			trainer: trainer,
			now:     time.Now,
			poll:    protocol.Poll,
		})
}

// CacheOptions keeps the cache to the given namespaces, or all if there are none; to the operator's
// own objects; and to the parts of them that it reads.
func CacheOptions(namespaces []string) cache.Options {
	ours := labels.SelectorFromSet(labels.Set{managedByLabel: operatorName})
	options := cache.Options{
		DefaultTransform:            slim,
		ReaderFailOnMissingInformer: true,
		ByObject: map[client.Object]cache.ByObject{
			&batchv1.Job{}:       {Label: ours},
			&appsv1.Deployment{}: {Label: ours},
			&corev1.Service{}:    {Label: ours},
			&corev1.Pod{}:        {Label: ours, Field: fields.OneTermNotEqualSelector("status.phase", string(corev1.PodSucceeded))},
		},
	}
	if len(namespaces) > 0 {
		options.DefaultNamespaces = map[string]cache.Config{}
	}
	for _, namespace := range namespaces {
		options.DefaultNamespaces[namespace] = cache.Config{}
	}
	return options
}

// slim is safe because Jobs and pods are never written back, and an update without managed
// fields keeps the stored ones.
func slim(object any) (any, error) {
	switch o := object.(type) {
	case *batchv1.Job:
		o.Spec.Template = corev1.PodTemplateSpec{}
	case *corev1.Pod:
		o.Spec = corev1.PodSpec{}
	}
	if o, ok := object.(metav1.Object); ok {
		o.SetManagedFields(nil)
	}
	return object, nil
}

// ownerIndex finds Jobs and pods by the name of their DustMap.
const ownerIndex = "dustmap"

func ownerName(object client.Object) []string {
	return []string{object.GetAnnotations()[nameKey]}
}

func ownerRequest(_ context.Context, object client.Object) []ctrl.Request {
	return []ctrl.Request{{NamespacedName: client.ObjectKey{Namespace: object.GetNamespace(), Name: ownerName(object)[0]}}}
}

// moreThanProgress keeps the write of one poll from setting off the next.
func moreThanProgress(update event.UpdateEvent) bool {
	before, after := update.ObjectOld.(*v1alpha1.DustMap).DeepCopy(), update.ObjectNew.(*v1alpha1.DustMap)
	if before.Status.ActiveRun == nil || after.Status.ActiveRun == nil {
		return true
	}
	before.ResourceVersion = after.ResourceVersion
	before.Status.ActiveRun.Progress = after.Status.ActiveRun.Progress
	return !equality.Semantic.DeepEqual(before, after)
}

// controlledBy returns the objects that owner controls.
func controlledBy[T any, P interface {
	*T
	metav1.Object
}](objects []T, owner metav1.Object) []T {
	return slices.DeleteFunc(slices.Clone(objects), func(o T) bool { return !metav1.IsControlledBy(P(&o), owner) })
}
