package controllers

import (
	"strconv"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

const (
	operatorName   = "dustmap-operator"
	appLabel       = "app.kubernetes.io/name"
	managedByLabel = "app.kubernetes.io/managed-by"
	runLabel       = "astro.dustmap.dev/run"
	// nameKey holds the DustMap's name: whole as an annotation, and cut to fit as a label.
	nameKey = "astro.dustmap.dev/dustmap"
	// restartsKey holds the run's restarts when the Job was made.
	restartsKey = "astro.dustmap.dev/restarts"

	containerName = "trainer"
	nonRootUser   = 65532

	// Six retries, at the Job controller's doubling delays, outlast an outage of ten minutes.
	retries = 6
	// checkpointSeconds is the time that a trainer has to save its work after SIGTERM.
	checkpointSeconds = 120
)

// newJob is the Job for the present step of the active run.
func newJob(dm *v1alpha1.DustMap, trainer Trainer) (*batchv1.Job, error) {
	run := dm.Status.ActiveRun
	role := roleAt(&dm.Spec, run.Step)
	pod, err := trainerPod(dm, trainer, role)
	if err != nil {
		return nil, err
	}
	job := &batchv1.Job{
		ObjectMeta: marks(dm),
		Spec: batchv1.JobSpec{
			Template:             corev1.PodTemplateSpec{ObjectMeta: marks(dm), Spec: pod},
			PodFailurePolicy:     failurePolicy(),
			PodReplacementPolicy: new(batchv1.Failed), // only once the last pod has saved its checkpoint
		},
	}
	job.Name, job.Namespace = run.Job, dm.Namespace
	job.Annotations[restartsKey] = strconv.Itoa(int(run.Restarts))
	job.OwnerReferences = ownedBy(dm)
	if role != protocol.RoleRead {
		job.Spec.BackoffLimit = new(int32(retries))
		return job, nil
	}
	job.Spec.CompletionMode = new(batchv1.IndexedCompletion)
	job.Spec.Completions, job.Spec.Parallelism = new(shards(&dm.Spec)), new(shards(&dm.Spec))
	job.Spec.BackoffLimitPerIndex = new(int32(retries))
	job.Spec.MaxFailedIndexes = new(int32(0)) // the other shares are of no use without it
	return job, nil
}

func ownedBy(dm *v1alpha1.DustMap) []metav1.OwnerReference {
	return []metav1.OwnerReference{*metav1.NewControllerRef(dm, v1alpha1.GroupVersion.WithKind(v1alpha1.Kind))}
}

// marks are the user's labels and annotations, with the operator's on top.
func marks(dm *v1alpha1.DustMap) metav1.ObjectMeta {
	return metav1.ObjectMeta{
		Labels: labels.Merge(dm.Spec.Pods.Labels, labels.Set{
			appLabel:       "dustmap-trainer",
			managedByLabel: operatorName,
			nameKey:        shorten(dm.Name, validation.LabelValueMaxLength),
			runLabel:       dm.Status.ActiveRun.Name,
		}),
		Annotations: labels.Merge(dm.Spec.Pods.Annotations, labels.Set{nameKey: dm.Name}),
	}
}

// failurePolicy spends no retry on an evicted pod, and none on bad input. The first match wins.
func failurePolicy() *batchv1.PodFailurePolicy {
	return &batchv1.PodFailurePolicy{Rules: []batchv1.PodFailurePolicyRule{{
		Action:          batchv1.PodFailurePolicyActionIgnore,
		OnPodConditions: []batchv1.PodFailurePolicyOnPodConditionsPattern{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}},
	}, {
		Action: batchv1.PodFailurePolicyActionFailJob,
		OnExitCodes: &batchv1.PodFailurePolicyOnExitCodesRequirement{
			ContainerName: new(containerName),
			Operator:      batchv1.PodFailurePolicyOnExitCodesOpIn,
			Values:        []int32{fault.ExitBadInput},
		},
	}}}
}
