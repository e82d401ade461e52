package controllers

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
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
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:        new(true),
			FSGroup:             new(int64(nonRootUser)), // makes claims writable
			FSGroupChangePolicy: new(corev1.FSGroupChangeOnRootMismatch),
			SeccompProfile:      &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
	}
	for _, name := range trainer.PullSecrets {
		pod.ImagePullSecrets = append(pod.ImagePullSecrets, corev1.LocalObjectReference{Name: name})
	}
	pod.Volumes, container.VolumeMounts = volumes(pods.Claims)
	pod.Containers = []corev1.Container{container}
	err = errors.Join(err, convert(pods.Tolerations, &pod.Tolerations))
	return pod, err
}

// volumes gives each claim one volume, however often it is mounted: a kubelet hangs on two.
func volumes(claims []v1alpha1.Claim) ([]corev1.Volume, []corev1.VolumeMount) {
	volumes := []corev1.Volume{{Name: "scratch", VolumeSource: corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}}}}
	mounts := []corev1.VolumeMount{{Name: "scratch", MountPath: scratchPath}}
	for i, claim := range claims {
		first := slices.IndexFunc(claims, func(c v1alpha1.Claim) bool { return c.ClaimName == claim.ClaimName })
		name := fmt.Sprintf("claim-%d", first)
		mounts = append(mounts, corev1.VolumeMount{Name: name, MountPath: claim.MountPath, ReadOnly: claim.ReadOnly})
		if first != i {
			continue
		}
		written := slices.ContainsFunc(claims, func(c v1alpha1.Claim) bool { return c.ClaimName == claim.ClaimName && !c.ReadOnly })
		volumes = append(volumes, corev1.Volume{Name: name, VolumeSource: corev1.VolumeSource{
			PersistentVolumeClaim: &corev1.PersistentVolumeClaimVolumeSource{ClaimName: claim.ClaimName, ReadOnly: !written},
		}})
	}
	return volumes, mounts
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
		SecurityContext: &corev1.SecurityContext{
			AllowPrivilegeEscalation: new(false),
			ReadOnlyRootFilesystem:   new(true),
			Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
		},
	}
	pods := &dm.Spec.Pods
	err := errors.Join(convert(pods.Resources, &c.Resources), convert(pods.Env, &c.Env), convert(pods.EnvFrom, &c.EnvFrom))

	requestByDefault(&c.Resources, corev1.ResourceMemory, memoryEstimate(&dm.Spec))
	requestByDefault(&c.Resources, corev1.ResourceCPU, resource.MustParse("1"))
	task, taskErr := taskJSON(dm, role, &c.Resources)
	c.Env = environment(c.Env, task, role, c.Resources.Limits.Memory().Value())
	return c, errors.Join(err, taskErr)
}

// requestByDefault leaves a resource with a limit alone, since its request defaults to that.
func requestByDefault(resources *corev1.ResourceRequirements, name corev1.ResourceName, amount resource.Quantity) {
	_, requested := resources.Requests[name]
	if _, limited := resources.Limits[name]; requested || limited {
		return
	}
	if resources.Requests == nil {
		resources.Requests = corev1.ResourceList{}
	}
	resources.Requests[name] = amount
}

func memoryEstimate(spec *v1alpha1.DustMapSpec) resource.Quantity {
	const mebibyte = 1 << 20
	return *resource.NewQuantity((budget.Memory(*spec)+mebibyte-1)/mebibyte*mebibyte, resource.BinarySI)
}

func taskJSON(dm *v1alpha1.DustMap, role protocol.Role, resources *corev1.ResourceRequirements) (string, error) {
	run, spec := dm.Status.ActiveRun, dm.Spec
	spec.Schedule, spec.Suspend, spec.Pods = nil, false, v1alpha1.Pods{}
	task := protocol.Task{
		Namespace: dm.Namespace, Name: dm.Name, Run: run.Name, Started: run.StartTime.UTC(), Role: role, Spec: spec,
	}
	if resources.Limits.Memory().IsZero() {
		task.Memory = resources.Requests.Memory().Value()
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
	byDefault("TMPDIR", scratchPath)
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
