package controllers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	serverPort     = 8080
	serverPortName = "http"
	// drainSeconds is how long a server that is to stop goes on, while proxies learn of that.
	drainSeconds = 5
)

func serveURL(dm *v1alpha1.DustMap) string {
	return fmt.Sprintf("http://%s.%s.svc", dm.Name, dm.Namespace)
}

// serverLabels select the servers of a DustMap. They lack managedByLabel, so the operator does not cache those pods.
func serverLabels(dm *v1alpha1.DustMap) labels.Set {
	return labels.Set{appLabel: "dustmap-server", nameKey: dm.Name}
}

func serverMeta(dm *v1alpha1.DustMap) metav1.ObjectMeta {
	return metav1.ObjectMeta{
		Namespace: dm.Namespace, Name: dm.Name, OwnerReferences: ownedBy(dm),
		Labels: labels.Merge(serverLabels(dm), labels.Set{managedByLabel: operatorName}),
	}
}

func newService(dm *v1alpha1.DustMap) *corev1.Service {
	return &corev1.Service{ObjectMeta: serverMeta(dm), Spec: corev1.ServiceSpec{
		Selector: serverLabels(dm),
		Ports:    []corev1.ServicePort{{Name: serverPortName, Port: 80, TargetPort: intstr.FromString(serverPortName)}},
	}}
}

// newDeployment names the storage location and no run, so a refit restarts nothing: servers follow by themselves.
func newDeployment(dm *v1alpha1.DustMap, trainer Trainer) (*appsv1.Deployment, error) {
	pods := serverPods(dm.Spec.Pods)
	container, containerErr := serverContainer(&dm.Spec)
	pod, err := podSpec(pods, trainer, container, serverLabels(dm))
	return &appsv1.Deployment{ObjectMeta: serverMeta(dm), Spec: appsv1.DeploymentSpec{
		Replicas: cmp.Or(dm.Spec.Serve.Replicas, new(int32(1))),
		Selector: &metav1.LabelSelector{MatchLabels: serverLabels(dm)},
		Strategy: appsv1.DeploymentStrategy{
			Type:          appsv1.RollingUpdateDeploymentStrategyType,
			RollingUpdate: &appsv1.RollingUpdateDeployment{MaxUnavailable: new(intstr.FromInt32(0))},
		},
		Template: corev1.PodTemplateSpec{
			ObjectMeta: metav1.ObjectMeta{Labels: labels.Merge(pods.Labels, serverLabels(dm)), Annotations: pods.Annotations},
			Spec:       pod,
		},
	}}, errors.Join(containerErr, err)
}

// serverPods is spec.pods as servers get it: they only read, and wait in no queue for batch work.
func serverPods(trainers v1alpha1.Pods) *v1alpha1.Pods {
	pods := trainers.DeepCopy()
	for i := range pods.Claims {
		pods.Claims[i].ReadOnly = true
	}
	maps.DeleteFunc(pods.Labels, func(key, _ string) bool { return strings.HasPrefix(key, "kueue.x-k8s.io/") })
	return pods
}

func serverContainer(spec *v1alpha1.DustMapSpec) (corev1.Container, error) {
	// No number is left to its default, which would look like someone's edit.
	probe := func(path string, period, failures int32) *corev1.Probe {
		return &corev1.Probe{
			ProbeHandler:  corev1.ProbeHandler{HTTPGet: &corev1.HTTPGetAction{Path: path, Port: intstr.FromString(serverPortName)}},
			PeriodSeconds: period, TimeoutSeconds: 5, SuccessThreshold: 1, FailureThreshold: failures,
		}
	}
	liveness := probe("/healthz", 20, 6)
	liveness.InitialDelaySeconds = liveness.PeriodSeconds
	resources, err := serverResources(spec.Serve)
	return corev1.Container{
		Name:           "server",
		Args:           []string{"serve", "--listen=:" + strconv.Itoa(serverPort), "--wait", "--refresh=10s", "--", literal(spec.Storage.URL)},
		Resources:      resources,
		Ports:          []corev1.ContainerPort{{Name: serverPortName, ContainerPort: serverPort}},
		ReadinessProbe: probe("/readyz", 5, 3),
		LivenessProbe:  liveness,
		Lifecycle:      &corev1.Lifecycle{PreStop: &corev1.LifecycleHandler{Sleep: &corev1.SleepAction{Seconds: drainSeconds}}},
	}, err
}
