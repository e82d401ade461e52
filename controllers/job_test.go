package controllers

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

func withPods(t *testing.T, text string) edit {
	t.Helper()
	return func(spec *v1alpha1.DustMapSpec) {
		if err := yaml.UnmarshalStrict([]byte(text), &spec.Pods); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPodSettingsReachThePod(t *testing.T) {
	const forPod = `
nodeSelector: {pool: spot}
serviceAccountName: reader
priorityClassName: low
tolerations: [{key: spot, operator: Equal, value: "1", effect: NoExecute, tolerationSeconds: 5}]
affinity:
  nodeAffinity:
    requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: a, operator: In, values: [b]}]}]}
    preferredDuringSchedulingIgnoredDuringExecution: [{weight: 1, preference: {matchFields: [{key: c, operator: Exists}]}}]
  podAffinity:
    requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: zone, namespaces: [d], namespaceSelector: {}, matchLabelKeys: [e]}]
  podAntiAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      - {weight: 2, podAffinityTerm: {topologyKey: zone, labelSelector: {matchLabels: {f: g}}, mismatchLabelKeys: [h]}}
topologySpreadConstraints:
  - {topologyKey: zone, maxSkew: 1, whenUnsatisfiable: DoNotSchedule, labelSelector: {matchLabels: {i: j}}, matchLabelKeys: [k],
     minDomains: 2, nodeAffinityPolicy: Ignore, nodeTaintsPolicy: Honor}
`
	const forContainer = `
resources: {requests: {cpu: "2"}, limits: {memory: 1000Mi}}
envFrom: [{prefix: A_, secretRef: {name: s3, optional: true}}, {configMapRef: {name: site}}]
env: [{name: A, value: b}, {name: C, valueFrom: {secretKeyRef: {name: s3, key: c}}}]
`
	w := newWorld(t, withPods(t, forPod+forContainer+`
imagePullSecrets: [{name: registry}, {name: mine}]
labels: {team: dust, app.kubernetes.io/managed-by: me}
claims: [{claimName: data, mountPath: /in, readOnly: true}, {claimName: data, mountPath: /out}]`))
	w.r.trainer = Trainer{Image: "dustmap:1", PullSecrets: []string{"registry"}}
	template := w.job().Spec.Template
	got, want := template.Spec, template.Spec.DeepCopy()

	// Kubernetes' own types read the same text.
	container := corev1.Container{}
	w.must(yaml.UnmarshalStrict([]byte(forContainer), &container))
	want.Tolerations, want.NodeSelector, want.Affinity, want.TopologySpreadConstraints = nil, nil, nil, nil
	w.must(yaml.UnmarshalStrict([]byte(forPod), want))
	want.Containers[0].Resources, want.Containers[0].EnvFrom = container.Resources, container.EnvFrom
	copy(want.Containers[0].Env, append(container.Env, corev1.EnvVar{Name: "TMPDIR", Value: "/var/tmp"}, corev1.EnvVar{Name: "GOMEMLIMIT", Value: "943718400"}))
	want.Containers[0].Image, want.ImagePullSecrets = "dustmap:1", []corev1.LocalObjectReference{{Name: "registry"}, {Name: "mine"}}
	want.AutomountServiceAccountToken = new(false)
	if diff := cmp.Diff(*want, got); diff != "" {
		t.Error(diff)
	}
	if template.Labels["team"] != "dust" || template.Labels[managedByLabel] != operatorName {
		t.Errorf("the labels are %v", template.Labels)
	}
	mounts := got.Containers[0].VolumeMounts
	if len(got.Volumes) != 2 || got.Volumes[1].PersistentVolumeClaim.ReadOnly || !mounts[1].ReadOnly || mounts[2].ReadOnly {
		t.Errorf("a claim mounted twice gives %+v and %+v", got.Volumes, mounts)
	}
}

func TestMemoryRequestDefaultsToTheEstimate(t *testing.T) {
	w := newWorld(t)
	got, estimate := w.job().Spec.Template.Spec.Containers[0].Resources, budget.Memory(w.get().Spec)
	if over := got.Requests.Memory().Value() - estimate; over < 0 || over >= 1<<20 || len(got.Limits) != 0 {
		t.Errorf("got %v for an estimate of %d", got, estimate)
	}
	got = newWorld(t, withPods(t, "resources: {requests: {memory: 1Mi}}")).job().Spec.Template.Spec.Containers[0].Resources
	if !got.Requests.Memory().Equal(resource.MustParse("1Mi")) {
		t.Errorf("the user's request became %v", got)
	}
}

func TestTheEstimateRefusesNoGivenResolution(t *testing.T) {
	const chosen, given = "{model: LogNormal}", "{model: LogNormal, grid: {resolution: 1}}"
	for _, c := range []struct {
		spec, pods string
		bounded    bool
	}{{chosen, "{}", true}, {given, "{}", false}, {given, "resources: {requests: {memory: 1Gi}}", true}, {given, "resources: {limits: {memory: 1Gi}}", true}} {
		w := newWorld(t, withPods(t, c.pods))
		w.edit(func(spec *v1alpha1.DustMapSpec) { w.must(yaml.UnmarshalStrict([]byte(c.spec), spec)) })
		env := w.job().Spec.Template.Spec.Containers[0].Env
		task, err := protocol.ReadTask(func(string) string { return env[len(env)-1].Value })
		if w.must(err); (task.Memory > 0) != c.bounded {
			t.Errorf("%+v tells the trainer of %d bytes", c, task.Memory)
		}
	}
}

func TestTaskCannotBeReplacedOrExpanded(t *testing.T) {
	w := newWorld(t, band("$(SECRET)"), withPods(t, "env: [{name: DUSTMAP_TASK, value: mine}]"))
	var tasks []string
	for _, v := range w.job().Spec.Template.Spec.Containers[0].Env {
		if v.Name == protocol.TaskVariable {
			tasks = append(tasks, v.Value)
		}
	}
	if len(tasks) != 1 || !strings.Contains(tasks[0], `"$$(SECRET)"`) || strings.Contains(tasks[0], "mine") {
		t.Errorf("the tasks are %q", tasks)
	}
}

func TestEachShardHasItsOwnRetriesAndEvictionsComeFirst(t *testing.T) {
	spec := newWorld(t, sharded).job().Spec
	if *spec.Completions != 4 || *spec.Parallelism != 4 || *spec.BackoffLimitPerIndex != retries || spec.BackoffLimit != nil {
		t.Errorf("the Job is %+v", spec)
	}
	if first := spec.PodFailurePolicy.Rules[0]; first.Action != batchv1.PodFailurePolicyActionIgnore {
		t.Errorf("the first rule is %+v", first)
	}
}

func TestSpreadCountsThePodsOfTheRunByDefault(t *testing.T) {
	template := newWorld(t, withPods(t, "topologySpreadConstraints: [{topologyKey: zone}]")).job().Spec.Template
	if got := template.Spec.TopologySpreadConstraints[0].LabelSelector; got == nil || got.MatchLabels[runLabel] != template.Labels[runLabel] {
		t.Errorf("the selector is %v", got)
	}
}

func TestUserAndGroupCanBeChosenOrLeftToTheCluster(t *testing.T) {
	for name, c := range map[string]struct {
		pods        string
		assigned    bool
		user, group *int64
	}{
		"by default":          {"{}", false, nil, new(int64(nonRootUser))},
		"chosen":              {"{runAsUser: 1000, fsGroup: 2000}", false, new(int64(1000)), new(int64(2000))},
		"left to the cluster": {"{}", true, nil, nil},
		"chosen all the same": {"{fsGroup: 0}", true, nil, new(int64)},
	} {
		w := newWorld(t, withPods(t, c.pods))
		w.r.trainer.AssignedIDs = c.assigned
		got := w.job().Spec.Template.Spec.SecurityContext
		if diff := cmp.Diff([]*int64{c.user, c.group}, []*int64{got.RunAsUser, got.FSGroup}); diff != "" || !*got.RunAsNonRoot {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
