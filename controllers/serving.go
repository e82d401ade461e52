package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"reflect"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// +kubebuilder:rbac:groups=apps,resources=deployments,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:groups="",resources=services,verbs=get;list;watch;create;update;delete

// formKey holds a hash of an object as the operator last wanted it, which tells when a field was taken out.
const formKey = "astro.dustmap.dev/form"

// keepServing keeps the Deployment and the Service that spec.serve asks for, and says in status how they do.
func (r *reconciler) keepServing(ctx context.Context, s *state) error {
	dm, deployment, service := s.dm, new(appsv1.Deployment), new(corev1.Service)
	if dm.Spec.Serve == nil {
		dm.Status.ServeURL = ""
		meta.RemoveStatusCondition(&dm.Status.Conditions, v1alpha1.ConditionServing)
		return errors.Join(r.removeOwned(ctx, dm, service), r.removeOwned(ctx, dm, deployment))
	}
	if err := errors.Join(r.find(ctx, dm, service), r.find(ctx, dm, deployment)); err != nil {
		return err
	}
	if problem := cmp.Or(taken(dm, service), taken(dm, deployment)); problem != nil {
		dm.Status.ServeURL = ""
		s.setCondition(v1alpha1.ConditionServing, metav1.ConditionFalse, problem)
		return nil
	}
	err := r.keepService(ctx, dm, service)
	if err == nil {
		dm.Status.ServeURL = serveURL(dm)
		err = r.keepDeployment(ctx, dm, deployment)
	}
	switch {
	case err == nil:
		value, why := availability(dm, deployment)
		s.setCondition(v1alpha1.ConditionServing, value, why)
	case refused(err):
		s.setCondition(v1alpha1.ConditionServing, metav1.ConditionFalse, serverRefusal(err.Error()))
	case !apierrors.IsConflict(err) && !apierrors.IsAlreadyExists(err): // or the cache is behind, and will call again
		return err
	}
	return nil
}

// find reads the object of the DustMap's name, if there is one. The cache has only the operator's own.
func (r *reconciler) find(ctx context.Context, dm *v1alpha1.DustMap, into client.Object) error {
	err := r.client.Get(ctx, client.ObjectKeyFromObject(dm), into)
	if apierrors.IsNotFound(err) {
		err = r.live.Get(ctx, client.ObjectKeyFromObject(dm), into)
	}
	return client.IgnoreNotFound(err)
}

func exists(object client.Object) bool { return object.GetResourceVersion() != "" }

func taken(dm *v1alpha1.DustMap, object client.Object) *v1alpha1.Problem {
	if !exists(object) || metav1.IsControlledBy(object, dm) {
		return nil
	}
	return problemf(v1alpha1.ReasonNameTaken, "The %s %s belongs to someone else, and is left alone. Delete it, rename the DustMap, or remove spec.serve.",
		reflect.TypeOf(object).Elem().Name(), dm.Name)
}

func (r *reconciler) removeOwned(ctx context.Context, dm *v1alpha1.DustMap, object client.Object) error {
	err := r.client.Get(ctx, client.ObjectKeyFromObject(dm), object)
	if err != nil || !metav1.IsControlledBy(object, dm) || object.GetDeletionTimestamp() != nil {
		return client.IgnoreNotFound(err)
	}
	return r.remove(ctx, object)
}

// keepService leaves what it does not set, such as the type, to others.
func (r *reconciler) keepService(ctx context.Context, dm *v1alpha1.DustMap, have *corev1.Service) error {
	want := newService(dm)
	return r.keep(ctx, have, want, equality.Semantic.DeepDerivative(want.Spec, have.Spec), func() {
		have.Spec.Selector, have.Spec.Ports = want.Spec.Selector, want.Spec.Ports
	})
}

// keepDeployment lets additions stand until the next change, such as the mark of kubectl rollout restart.
func (r *reconciler) keepDeployment(ctx context.Context, dm *v1alpha1.DustMap, have *appsv1.Deployment) error {
	want, err := newDeployment(dm, r.trainer)
	if err != nil {
		return err
	}
	return r.keep(ctx, have, want, equality.Semantic.DeepDerivative(want.Spec, have.Spec), func() { have.Spec = want.Spec })
}

// keep creates or updates an object, unless it is wanted as it was before and has stayed intact.
// mend gives it the wanted spec.
func (r *reconciler) keep(ctx context.Context, have, want client.Object, intact bool, mend func()) error {
	text, err := json.Marshal(want)
	form := digest(text)[:16]
	if err != nil || intact && have.GetAnnotations()[formKey] == form && equality.Semantic.DeepDerivative(want.GetLabels(), have.GetLabels()) {
		return err
	}
	if !exists(have) {
		want.SetAnnotations(labels.Set{formKey: form})
		return r.client.Create(ctx, want)
	}
	have.SetLabels(labels.Merge(have.GetLabels(), want.GetLabels()))
	have.SetAnnotations(labels.Merge(have.GetAnnotations(), labels.Set{formKey: form}))
	mend()
	return r.client.Update(ctx, have)
}

// availability is the condition Serving of a Deployment that is as wanted.
func availability(dm *v1alpha1.DustMap, deployment *appsv1.Deployment) (metav1.ConditionStatus, *v1alpha1.Problem) {
	stuck := false
	for _, c := range deployment.Status.Conditions {
		if c.Type == appsv1.DeploymentReplicaFailure && c.Status == corev1.ConditionTrue {
			return metav1.ConditionFalse, serverRefusal(c.Message)
		}
		stuck = stuck || c.Type == appsv1.DeploymentProgressing && c.Status == corev1.ConditionFalse
	}
	what := "No server is ready"
	switch available := deployment.Status.AvailableReplicas > 0; {
	case available && !stuck:
		return metav1.ConditionTrue, problemf(v1alpha1.ReasonServing, "The published map is served at %s.", serveURL(dm))
	case available:
		what = "Some servers answer, but the newest do not become ready"
	case dm.Status.Result == nil:
		return metav1.ConditionFalse, problemf(v1alpha1.ReasonAwaitingMap, "The servers wait for the first map.")
	}
	return metav1.ConditionFalse, problemf(v1alpha1.ReasonServerUnavailable, "%s. If that lasts, see kubectl describe pods -l %s, and their logs.",
		what, serverLabels(dm))
}

func serverRefusal(cause string) *v1alpha1.Problem {
	return problemf(v1alpha1.ReasonServerRefused, "The cluster refuses the server: %s. Raise the quota, or correct spec.serve.resources or spec.pods.",
		clause(withoutSubject(cause)))
}

// notServing is why a map that is published is not served as spec.serve asks, or nil.
func notServing(status *v1alpha1.DustMapStatus) *v1alpha1.Problem {
	c := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionServing)
	if c == nil || c.Status == metav1.ConditionTrue || status.Result == nil {
		return nil
	}
	return &v1alpha1.Problem{Reason: c.Reason, Message: c.Message}
}
