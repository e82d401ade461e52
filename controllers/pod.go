package controllers

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

func podSpec(dm *v1alpha1.DustMap, trainer Trainer, role protocol.Role) (corev1.PodSpec, error) {
	pods := &dm.Spec.Pods
	container, err := trainerContainer(dm, trainer, role)
	pod := corev1.PodSpec{
		RestartPolicy:                 corev1.RestartPolicyNever,
		TerminationGracePeriodSeconds: new(int64(checkpointSeconds)),
		ServiceAccountName:            pods.ServiceAccountName,
		AutomountServiceAccountToken:  new(false),
		EnableServiceLinks:            new(false),
		NodeSelector:                  pods.NodeSelector,
		PriorityClassName:             pods.PriorityClassName,
		SecurityContext:               podSecurity(pods, trainer),
		ImagePullSecrets:              pullSecrets(pods, trainer),
	}
	pod.Volumes, container.VolumeMounts = volumes(pods)
	pod.Containers = []corev1.Container{container}
	err = errors.Join(err, convert(pods.Tolerations, &pod.Tolerations), convert(pods.Affinity, &pod.Affinity),
		convert(pods.TopologySpreadConstraints, &pod.TopologySpreadConstraints))
	for i := range pod.TopologySpreadConstraints {
		spread := &pod.TopologySpreadConstraints[i] // without a selector it would count no pod
		spread.LabelSelector = cmp.Or(spread.LabelSelector, &metav1.LabelSelector{MatchLabels: map[string]string{runLabel: dm.Status.ActiveRun.Name}})
	}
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

func trainerContainer(dm *v1alpha1.DustMap, trainer Trainer, role protocol.Role) (corev1.Container, error) {
	c := corev1.Container{
		Name:                   containerName,
		Image:                  trainer.Image,
		ImagePullPolicy:        trainer.PullPolicy,
		Command:                []string{protocol.Command},
		Args:                   []string{"train", "--listen=:" + strconv.Itoa(protocol.Port), "--report=" + protocol.ReportPath},
		Ports:                  []corev1.ContainerPort{{Name: "metrics", ContainerPort: protocol.Port}},
		TerminationMessagePath: protocol.ReportPath,
		// A trainer notices by itself that its work has stopped. This is for one that is frozen whole.
		LivenessProbe: &corev1.Probe{
			ProbeHandler:        corev1.ProbeHandler{HTTPGet: &corev1.HTTPGetAction{Path: protocol.ProgressPath, Port: intstr.FromInt32(protocol.Port)}},
			InitialDelaySeconds: 60, PeriodSeconds: 60, TimeoutSeconds: 30, FailureThreshold: 10,
		},
		SecurityContext: &corev1.SecurityContext{
			AllowPrivilegeEscalation: new(false),
			ReadOnlyRootFilesystem:   new(true),
			Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
		},
	}
	pods := &dm.Spec.Pods
	resources, resourcesErr := trainerResources(&dm.Spec)
	task, taskErr := taskJSON(dm, role, usableMemory(resources))
	err := errors.Join(resourcesErr, taskErr, convert(pods.Env, &c.Env), convert(pods.EnvFrom, &c.EnvFrom))
	c.Resources, c.Env = resources, environment(c.Env, task, role, resources.Limits.Memory().Value())
	return c, err
}

func taskJSON(dm *v1alpha1.DustMap, role protocol.Role, memory int64) (string, error) {
	run := dm.Status.ActiveRun
	task := protocol.Task{
		Namespace: dm.Namespace, Name: dm.Name, Run: run.Name, Started: run.StartTime.UTC(), Role: role,
		Spec: forTrainer(dm.Spec), Memory: memory,
	}
	if dm.Status.Result != nil {
		task.Previous = dm.Status.Result.URL
	}
	text, err := json.Marshal(task)
	return string(text), err
}

// environment is the user's variables with the operator's on top.
func environment(user []corev1.EnvVar, task string, role protocol.Role, memoryLimit int64) []corev1.EnvVar {
	env := slices.DeleteFunc(user, func(v corev1.EnvVar) bool {
		return v.Name == protocol.TaskVariable || v.Name == protocol.ShardVariable
	})
	byDefault := func(name, value string) {
		if !slices.ContainsFunc(env, func(v corev1.EnvVar) bool { return v.Name == name }) {
			env = append(env, corev1.EnvVar{Name: name, Value: value})
		}
	}
	byDefault("TMPDIR", protocol.ScratchPath)
	if memoryLimit > 0 {
		byDefault("GOMEMLIMIT", strconv.FormatInt(memoryLimit/10*9, 10)) // collect garbage before the kernel steps in
	}
	if role == protocol.RoleRead {
		env = append(env, corev1.EnvVar{Name: protocol.ShardVariable, ValueFrom: &corev1.EnvVarSource{
			FieldRef: &corev1.ObjectFieldSelector{FieldPath: "metadata.annotations['" + batchv1.JobCompletionIndexAnnotation + "']"},
		}})
	}
	// A kubelet would replace $(NAME) in the spec's texts with a variable, perhaps a secret one.
	return append(env, corev1.EnvVar{Name: protocol.TaskVariable, Value: strings.ReplaceAll(task, "$", "$$")})
}
