package e2e

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// space is a test's own namespace. It enforces restricted Pod Security, and has the claim "maps".
type space struct {
	testing.TB
	namespace string
}

// patience is long, since it matters only to a test that fails.
const patience = 3 * time.Minute

func newSpace(tb testing.TB) *space {
	tb.Helper()
	s := &space{TB: tb}
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "dustmap-e2e-", Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}}
	s.must(api.Create(tb.Context(), namespace))
	s.namespace = namespace.Name
	tb.Cleanup(func() {
		ctx := context.WithoutCancel(tb.Context())
		if tb.Failed() {
			s.dump(ctx)
		}
		s.must(api.Delete(ctx, namespace))
	})
	s.eventually("the default service account", func() bool { return api.Get(tb.Context(), s.key("default"), &corev1.ServiceAccount{}) == nil })
	s.createClaim("maps")
	return s
}

func (s *space) dump(ctx context.Context) {
	for _, args := range []string{
		"-n " + s.namespace + " describe dustmaps",
		"-n " + s.namespace + " get jobs,pods,events",
		"-n " + s.namespace + " logs --tail=20 -l app.kubernetes.io/name=dustmap-trainer",
		"-n " + s.namespace + " logs --tail=20 -l app.kubernetes.io/name=dustmap-server",
		"-n " + operatorNamespace + " logs --tail=20 deployment/dustmap-operator",
	} {
		out, err := kubectl.Run(ctx, "", strings.Fields(args)...)
		s.Logf("kubectl %s: %v\n%s", args, err, out)
	}
}

func needLocal(tb testing.TB) {
	tb.Helper()
	if local == nil {
		tb.Skip("needs pods that are processes of this machine")
	}
}

func (s *space) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *space) key(name string) client.ObjectKey {
	return client.ObjectKey{Namespace: s.namespace, Name: name}
}

func (s *space) meta(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: s.namespace, Name: name}
}

func (s *space) createClaim(name string) {
	claim := &corev1.PersistentVolumeClaim{ObjectMeta: s.meta(name)}
	s.must(yaml.Unmarshal([]byte("{accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}"), &claim.Spec))
	s.must(api.Create(s.Context(), claim))
}

func (s *space) createSecret(name string, data map[string]string) {
	s.must(api.Create(s.Context(), &corev1.Secret{ObjectMeta: s.meta(name), StringData: data}))
}

func (s *space) kubectl(args ...string) string {
	s.Helper()
	out, err := kubectl.Run(s.Context(), "", append([]string{"-n", s.namespace}, args...)...)
	s.must(err)
	return out
}

// dustmap runs the command that the local cluster's pods run.
func (s *space) dustmap(args ...string) string {
	s.Helper()
	cmd := exec.CommandContext(s.Context(), filepath.Join(local.Dir, "bin", "dustmap"), args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		s.Fatalf("%s: %v: %s", cmd, err, &stderr)
	}
	return string(out)
}

// quickSpec is a fit of about a second.
const quickSpec = `
catalog: {simulated: {field: Paper2D, stars: 5000}}
grid: {points: [8, 8]}
storage: {url: file:///maps/%.20s}
pods:
  claims: [{claimName: maps, mountPath: /maps}]
  resources: {requests: {cpu: 10m}}
  env: [{name: GOMAXPROCS, value: "1"}]
`

// endless makes a fit that lasts until it is stopped.
const endless = "catalog: {simulated: {field: Paper2D, stars: 5000000000}}"

// manifest is a DustMap of quickSpec in which each change, a YAML object, replaces the fields that
// it names; but pods is changed field by field.
func (s *space) manifest(name string, changes ...string) string {
	s.Helper()
	var spec map[string]any
	s.must(yaml.Unmarshal(fmt.Appendf(nil, quickSpec, name), &spec))
	pods := spec["pods"].(map[string]any)
	for _, change := range changes {
		var fields map[string]any
		s.must(yaml.Unmarshal([]byte(change), &fields))
		changed, _ := fields["pods"].(map[string]any)
		maps.Copy(pods, changed)
		maps.Copy(spec, fields)
	}
	spec["pods"] = pods
	text, err := yaml.Marshal(map[string]any{
		"apiVersion": v1alpha1.GroupVersion.String(), "kind": v1alpha1.Kind,
		"metadata": map[string]string{"namespace": s.namespace, "name": name}, "spec": spec,
	})
	s.must(err)
	return string(text)
}

func (s *space) apply(name string, changes ...string) {
	s.Helper()
	_, err := kubectl.Run(s.Context(), s.manifest(name, changes...), "apply", "-f", "-")
	s.must(err)
}

func (s *space) request(name, value string) {
	s.kubectl("annotate", "--overwrite", "dustmap", name, v1alpha1.RequestedAtAnnotation+"="+value)
}

func (s *space) eventually(what string, done func() bool) {
	s.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (s *space) get(name string) *v1alpha1.DustMap {
	s.Helper()
	dm := new(v1alpha1.DustMap)
	s.must(api.Get(s.Context(), s.key(name), dm))
	return dm
}

// await returns the first status of the present spec for which done holds. It does not wait on a stalled DustMap.
func (s *space) await(name, what string, done func(*v1alpha1.DustMapStatus) bool) *v1alpha1.DustMapStatus {
	s.Helper()
	var dm *v1alpha1.DustMap
	s.eventually(what, func() bool {
		if dm = s.get(name); dm.Status.ObservedGeneration != dm.Generation {
			return false
		}
		stalled := meta.FindStatusCondition(dm.Status.Conditions, v1alpha1.ConditionStalled)
		if stalled != nil && !done(&dm.Status) {
			s.Fatalf("waiting for %s, %s has stalled: %s", what, name, stalled.Message)
		}
		return done(&dm.Status)
	})
	return &dm.Status
}

// awaitCondition waits for a condition to be true for a reason, and returns its message.
func (s *space) awaitCondition(name, kind, reason string) string {
	s.Helper()
	status := s.await(name, kind+" for the reason "+reason, func(status *v1alpha1.DustMapStatus) bool {
		c := meta.FindStatusCondition(status.Conditions, kind)
		return c != nil && c.Status == metav1.ConditionTrue && c.Reason == reason
	})
	return meta.FindStatusCondition(status.Conditions, kind).Message
}

func (s *space) awaitReady(name string) *v1alpha1.DustMapStatus {
	s.Helper()
	return s.await(name, "Ready", func(status *v1alpha1.DustMapStatus) bool {
		return meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady)
	})
}

// awaitRuns waits until as many runs have ended as are given, and checks them: oldest first, each as Trigger/Outcome.
func (s *space) awaitRuns(name string, want ...string) *v1alpha1.DustMapStatus {
	s.Helper()
	status := s.await(name, fmt.Sprint(want), func(status *v1alpha1.DustMapStatus) bool { return len(status.History) >= len(want) })
	var got []string
	for _, run := range slices.Backward(status.History) {
		got = append(got, fmt.Sprintf("%s/%s", run.Trigger, run.Outcome))
	}
	if !slices.Equal(got, want) {
		s.Fatalf("the runs are %v, want %v", got, want)
	}
	return status
}

// awaitEvent waits until kubectl describe shows an Event.
func (s *space) awaitEvent(name, kind, reason string) {
	s.Helper()
	s.eventually("the Event "+reason, func() bool {
		return strings.Contains(strings.Join(strings.Fields(s.kubectl("describe", "dustmap", name)), " "), kind+" "+reason)
	})
}

// row is a DustMap's line in kubectl get, with single spaces.
func (s *space) row(name string) string {
	return strings.Join(strings.Fields(s.kubectl("get", "dustmap", name, "--no-headers", "-o", "wide")), " ")
}

// inClaim is the path on this machine of a file in the claim "maps".
func (s *space) inClaim(name string) string {
	s.Helper()
	needLocal(s)
	dir := local.ClaimDir(s.namespace, "maps")
	s.must(os.MkdirAll(dir, 0o700))
	return filepath.Join(dir, name)
}

func (s *space) jobs() []batchv1.Job {
	var list batchv1.JobList
	s.must(api.List(s.Context(), &list, client.InNamespace(s.namespace)))
	return list.Items
}

func (s *space) pods() []corev1.Pod {
	var list corev1.PodList
	s.must(api.List(s.Context(), &list, client.InNamespace(s.namespace)))
	return list.Items
}

// awaitPod waits for a pod in a phase, other than the one named.
func (s *space) awaitPod(phase corev1.PodPhase, other string) *corev1.Pod {
	s.Helper()
	var pods []corev1.Pod
	s.eventually("a pod that is "+string(phase), func() bool {
		pods = slices.DeleteFunc(s.pods(), func(p corev1.Pod) bool { return p.Status.Phase != phase || p.Name == other })
		return len(pods) > 0
	})
	return &pods[0]
}

func (s *space) wantIn(text string, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			s.Errorf("%q is not in %q", part, text)
		}
	}
}
