package controllers

import (
	"encoding/json"
	"errors"
	"strconv"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// trainerPod does one part of the active run.
func trainerPod(dm *v1alpha1.DustMap, trainer Trainer, role protocol.Role) (corev1.PodSpec, error) {
	resources, resourcesErr := trainerResources(&dm.Spec)
	env, taskErr := taskVariables(dm, role, memoryToKeepWithin(&dm.Spec, resources))
	pod, err := podSpec(&dm.Spec.Pods, trainer, corev1.Container{
		Name:                   containerName,
		Args:                   []string{"train", "--listen=:" + strconv.Itoa(protocol.Port), "--report=" + protocol.ReportPath},
		Env:                    env,
		Resources:              resources,
		Ports:                  []corev1.ContainerPort{{Name: "metrics", ContainerPort: protocol.Port}},
		TerminationMessagePath: protocol.ReportPath,
		// A trainer notices by itself that its work has stopped. This is for one that is frozen whole.
		LivenessProbe: &corev1.Probe{
			ProbeHandler:        corev1.ProbeHandler{HTTPGet: &corev1.HTTPGetAction{Path: protocol.ProgressPath, Port: intstr.FromInt32(protocol.Port)}},
			InitialDelaySeconds: 60, PeriodSeconds: 60, TimeoutSeconds: 30, FailureThreshold: 10,
		},
	}, labels.Set{runLabel: dm.Status.ActiveRun.Name})
	pod.RestartPolicy, pod.TerminationGracePeriodSeconds = corev1.RestartPolicyNever, new(int64(checkpointSeconds))
	return pod, errors.Join(resourcesErr, taskErr, err)
}

// taskVariables tell a trainer what to do.
func taskVariables(dm *v1alpha1.DustMap, role protocol.Role, memory int64) ([]corev1.EnvVar, error) {
	run := dm.Status.ActiveRun
	task := protocol.Task{
		Namespace: dm.Namespace, Name: dm.Name, Run: run.Name, Started: run.StartTime.UTC(), Role: role,
		Spec: forTrainer(dm.Spec), Memory: memory,
	}
	if dm.Status.Result != nil {
		task.Previous = dm.Status.Result.URL
	}
	text, err := json.Marshal(task)
	env := []corev1.EnvVar{{Name: protocol.TaskVariable, Value: literal(string(text))}}
	if role == protocol.RoleRead {
		env = append(env, corev1.EnvVar{Name: protocol.ShardVariable, ValueFrom: &corev1.EnvVarSource{
			FieldRef: &corev1.ObjectFieldSelector{FieldPath: "metadata.annotations['" + batchv1.JobCompletionIndexAnnotation + "']"},
		}})
	}
	return env, err
}
