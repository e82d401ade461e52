package controllers

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// podSpec is what trainers and servers share: one container of the operator's image, restricted, with
// no API token, placed and supplied as pods says. Peers are the labels of the pods to spread among.
func podSpec(pods *v1alpha1.Pods, trainer Trainer, container corev1.Container, peers labels.Set) (corev1.PodSpec, error) {
	pod := corev1.PodSpec{
		ServiceAccountName:           pods.ServiceAccountName,
		AutomountServiceAccountToken: new(false),
		EnableServiceLinks:           new(false),
		NodeSelector:                 pods.NodeSelector,
		PriorityClassName:            pods.PriorityClassName,
		SecurityContext:              podSecurity(pods, trainer),
		ImagePullSecrets:             pullSecrets(pods, trainer),
	}
	var userEnv []corev1.EnvVar
	err := errors.Join(convert(pods.Env, &userEnv), convert(pods.EnvFrom, &container.EnvFrom), convert(pods.Tolerations, &pod.Tolerations),
		convert(pods.Affinity, &pod.Affinity), convert(pods.TopologySpreadConstraints, &pod.TopologySpreadConstraints))
	for i := range pod.TopologySpreadConstraints {
		spread := &pod.TopologySpreadConstraints[i] // without a selector it would count no pod
		spread.LabelSelector = cmp.Or(spread.LabelSelector, &metav1.LabelSelector{MatchLabels: peers})
	}

	container.Image, container.ImagePullPolicy, container.Command = trainer.Image, trainer.PullPolicy, []string{protocol.Command}
	container.Env = environment(userEnv, container.Env, container.Resources.Limits.Memory().Value())
	container.SecurityContext = &corev1.SecurityContext{
		AllowPrivilegeEscalation: new(false),
		ReadOnlyRootFilesystem:   new(true),
		Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
	}
	pod.Volumes, container.VolumeMounts = volumes(pods)
	pod.Containers = []corev1.Container{container}
	return pod, err
}

func podSecurity(pods *v1alpha1.Pods, trainer Trainer) *corev1.PodSecurityContext {
	security := &corev1.PodSecurityContext{
		RunAsNonRoot:        new(true),
		RunAsUser:           pods.RunAsUser,
		FSGroup:             pods.FSGroup,
		FSGroupChangePolicy: new(corev1.FSGroupChangeOnRootMismatch),
		SeccompProfile:      &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
	}
	if !trainer.AssignedIDs {
		security.FSGroup = cmp.Or(security.FSGroup, new(int64(nonRootUser))) // makes claims writable
	}
	return security
}

func pullSecrets(pods *v1alpha1.Pods, trainer Trainer) (secrets []corev1.LocalObjectReference) {
	add := func(name string) {
		if secret := (corev1.LocalObjectReference{Name: name}); !slices.Contains(secrets, secret) {
			secrets = append(secrets, secret)
		}
	}
	for _, name := range trainer.PullSecrets {
		add(name)
	}
	for _, secret := range pods.ImagePullSecrets {
		add(secret.Name)
	}
	return secrets
}

// environment is the user's variables, with the operator's own on top.
func environment(user, own []corev1.EnvVar, memoryLimit int64) []corev1.EnvVar {
	has := func(env []corev1.EnvVar, name string) bool {
		return slices.ContainsFunc(env, func(v corev1.EnvVar) bool { return v.Name == name })
	}
	env := slices.DeleteFunc(user, func(v corev1.EnvVar) bool { return has(own, v.Name) })
	byDefault := func(name, value string) {
		if !has(env, name) {
			env = append(env, corev1.EnvVar{Name: name, Value: value})
		}
	}
	byDefault("TMPDIR", protocol.ScratchPath)
	if memoryLimit > 0 {
		byDefault("GOMEMLIMIT", strconv.FormatInt(memoryLimit/10*9, 10)) // collect garbage before the kernel steps in
	}
	return append(env, own...)
}

// literal keeps a kubelet from replacing $(NAME) in a user's text with a variable, perhaps a secret one.
func literal(text string) string { return strings.ReplaceAll(text, "$", "$$") }
