package controllers

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func serve(spec *v1alpha1.DustMapSpec)       { spec.Serve = &v1alpha1.Serve{} }
func stopServing(spec *v1alpha1.DustMapSpec) { spec.Serve = nil }

// deployment is that of the servers, once the operator has settled.
func (w *world) deployment() *appsv1.Deployment {
	w.Helper()
	w.settle()
	deployment := new(appsv1.Deployment)
	w.must(w.api.Get(w.Context(), key, deployment))
	return deployment
}

func (w *world) has(object client.Object) bool { return w.api.Get(w.Context(), key, object) == nil }

// reportServers plays the Deployment controller.
func (w *world) reportServers(available int32, conditions ...appsv1.DeploymentCondition) {
	deployment := w.deployment()
	deployment.Status = appsv1.DeploymentStatus{AvailableReplicas: available, Conditions: conditions}
	w.must(w.api.Status().Update(w.Context(), deployment))
	w.settle()
}

func TestServersComeAndGoWithoutARun(t *testing.T) {
	w := newWorld(t)
	w.publish()
	w.edit(serve)
	w.reportServers(1)
	w.wantConditions("Ready=True/Published", "Serving=True/Serving")
	if url := w.status().ServeURL; url != "http://bubble.sky.svc" || !w.has(&corev1.Service{}) {
		t.Errorf("the URL is %q, or there is no Service", url)
	}

	w.edit(stopServing)
	w.settle()
	w.wantConditions("Ready=True/Published")
	if w.status().ServeURL != "" || w.has(&corev1.Service{}) || w.has(&appsv1.Deployment{}) || len(w.created) != 1 {
		t.Errorf("a server is left, or a run started: %+v", w.status())
	}
}

func TestARefitRestartsNoServer(t *testing.T) {
	w := newWorld(t, serve)
	w.publish()
	before := w.deployment().ResourceVersion
	w.edit(band("G"))
	if w.publish(); w.deployment().ResourceVersion != before {
		t.Error("the Deployment was written")
	}
}

func TestServersAreSuppliedAsTrainersAreButOnlyRead(t *testing.T) {
	w := newWorld(t, serve, memory("8Gi"), func(spec *v1alpha1.DustMapSpec) { spec.Storage.URL = "-$(SECRET)" }, withPods(t, `
serviceAccountName: reader
labels: {azure.workload.identity/use: "true", kueue.x-k8s.io/queue-name: night}
envFrom: [{secretRef: {name: s3}}]
secrets: [{name: key, mountPath: /keys}]
claims: [{claimName: maps, mountPath: /maps}]`))
	trainer, template := w.job().Spec.Template.Spec, w.deployment().Spec.Template
	server, container := template.Spec, template.Spec.Containers[0]
	supplies := func(pod corev1.PodSpec) []any {
		return []any{pod.ServiceAccountName, pod.AutomountServiceAccountToken, pod.SecurityContext, pod.Volumes[2],
			pod.Containers[0].EnvFrom, pod.Containers[0].SecurityContext}
	}
	if diff := cmp.Diff(supplies(trainer), supplies(server)); diff != "" {
		t.Errorf("-trainer +server:\n%s", diff)
	}
	if !server.Volumes[1].PersistentVolumeClaim.ReadOnly || !container.VolumeMounts[1].ReadOnly || trainer.Containers[0].VolumeMounts[1].ReadOnly {
		t.Errorf("the server mounts %+v, and the trainer %+v", container.VolumeMounts, trainer.Containers[0].VolumeMounts)
	}
	if template.Labels["azure.workload.identity/use"] == "" || template.Labels["kueue.x-k8s.io/queue-name"] != "" || len(container.Resources.Limits) > 0 {
		t.Errorf("the server has the labels %v, and %v", template.Labels, container.Resources)
	}
	if last := container.Args[len(container.Args)-2:]; !slices.Equal(last, []string{"--", "-$$(SECRET)"}) {
		t.Errorf("the arguments end in %q", last)
	}
}

func TestServersFollowTheSpecAndTheImage(t *testing.T) {
	w := newWorld(t, serve, withPods(t, "nodeSelector: {pool: spot}"))
	edited := w.deployment()
	edited.Spec.Replicas = new(int32(0))
	w.must(w.api.Update(t.Context(), edited))
	if edited = w.deployment(); *edited.Spec.Replicas != 1 {
		t.Errorf("an edit to %d replicas stands", *edited.Spec.Replicas)
	}

	edited.Spec.Template.Annotations = map[string]string{"kubectl.kubernetes.io/restartedAt": "now"}
	w.must(w.api.Update(t.Context(), edited))
	if len(w.deployment().Spec.Template.Annotations) == 0 {
		t.Error("a restart was undone")
	}

	w.edit(func(spec *v1alpha1.DustMapSpec) { spec.Pods.NodeSelector = nil })
	if selector := w.deployment().Spec.Template.Spec.NodeSelector; len(selector) > 0 {
		t.Errorf("the selector %v stays", selector)
	}
	w.r.trainer.Image = "dustmap:next"
	if image := w.deployment().Spec.Template.Spec.Containers[0].Image; image != "dustmap:next" {
		t.Errorf("after an upgrade the image is %s", image)
	}
}

func TestAnothersObjectIsLeftAlone(t *testing.T) {
	meta := metav1.ObjectMeta{Namespace: key.Namespace, Name: key.Name, Labels: map[string]string{managedByLabel: operatorName}}
	for kind, theirs := range map[string]client.Object{"Service": &corev1.Service{ObjectMeta: meta}, "Deployment": &appsv1.Deployment{ObjectMeta: meta}} {
		w := newWorld(t, serve)
		w.must(w.api.Create(t.Context(), theirs))
		w.publish()
		w.wantConditions("Ready=True/Published", "Reconciling=True/NameTaken", "Serving=False/NameTaken")
		wantIn(t, w.events(), "Warning NameTaken The "+kind+" bubble belongs to someone else")
		if w.settle() != blockedInterval || w.status().ServeURL != "" || w.has(&corev1.Service{}) && w.has(&appsv1.Deployment{}) {
			t.Errorf("beside another's %s, the status is %+v", kind, w.status())
		}

		version := theirs.GetResourceVersion()
		w.edit(stopServing)
		if w.settle(); !w.has(theirs) || theirs.GetResourceVersion() != version {
			t.Errorf("the %s was changed or deleted", kind)
		}
	}
}

func TestStatusSaysWhyNothingIsServed(t *testing.T) {
	w := newWorld(t, serve)
	w.settle()
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting", "Serving=False/AwaitingMap")
	wantIn(t, w.scrape(), "dustmap_not_serving bubble sky 0\n")
	w.publish()
	for _, c := range []struct {
		available    int32
		condition    appsv1.DeploymentCondition
		reason, want string
	}{
		{0, appsv1.DeploymentCondition{}, v1alpha1.ReasonServerUnavailable, "No server is ready"},
		{1, appsv1.DeploymentCondition{Type: appsv1.DeploymentProgressing, Status: corev1.ConditionFalse}, v1alpha1.ReasonServerUnavailable, "the newest do not"},
		{0, appsv1.DeploymentCondition{Type: appsv1.DeploymentReplicaFailure, Status: corev1.ConditionTrue, Message: `pods "a" is forbidden: exceeded quota`},
			v1alpha1.ReasonServerRefused, "server: exceeded quota"},
	} {
		w.reportServers(1)
		w.reportServers(c.available, c.condition)
		w.wantConditions("Ready=True/Published", "Reconciling=True/"+c.reason, "Serving=False/"+c.reason)
		wantIn(t, w.events(), "Normal Serving", "Warning "+c.reason, c.want)
		wantIn(t, w.scrape(), "dustmap_not_serving bubble sky 1\n")
	}
}

func TestARefusedServerHoldsUpNoRun(t *testing.T) {
	w := newWorld(t, serve)
	w.write = func(object client.Object, do func() error) error {
		if _, isService := object.(*corev1.Service); isService {
			return apierrors.NewForbidden(corev1.Resource("services"), key.Name, errors.New("exceeded quota: services"))
		}
		return do()
	}
	for range 2 {
		_, err := w.reconcile()
		w.must(err)
	}
	wantIn(t, fmt.Sprint(w.created), key.Name)
	wantIn(t, w.message(v1alpha1.ConditionServing), "exceeded quota: services", "Raise the quota")
}
