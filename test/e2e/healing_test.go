package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/hack/cluster/node"
)

func TestADustMapAppliedBeforeItsCatalogHealsUnasked(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	file := s.inClaim("stars.csv")
	s.apply("map", "catalog: {url: /maps/stars.csv, distanceUnit: pc}")
	s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput)
	s.must(os.WriteFile(file+".part", []byte(s.dustmap("simulate", "--field", "Paper2D", "--stars", "500")), 0o600))
	s.must(os.Rename(file+".part", file))
	var status v1alpha1.DustMapStatus
	s.eventually("a map", func() bool { status = s.get("map").Status; return status.Result != nil })
	if status.History[0].Trigger != v1alpha1.TriggerRetry || len(status.Conditions) != 1 || status.NextRetryTime != nil {
		t.Errorf("the status is %+v", status)
	}
}

// silentCatalog is a change of spec to a catalog whose server never answers, until open is called.
func (s *space) silentCatalog() (change string, open func()) {
	needLocal(s)
	table, opened := s.dustmap("simulate", "--field", "Paper2D", "--stars", "500"), make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case <-opened:
			fmt.Fprint(w, table)
		case <-r.Context().Done():
		case <-s.Context().Done():
		}
	}))
	s.Cleanup(server.Close)
	return fmt.Sprintf(`catalog: {url: "%s/sync?QUERY=stars", distanceUnit: pc}`, server.URL), func() { close(opened) }
}

func TestTimeoutStopsAHungRun(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	catalog, _ := s.silentCatalog()
	s.apply("map", catalog)
	hung := s.awaitPod(corev1.PodRunning, "")
	s.apply("map", catalog, "timeout: 1s")
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonTimedOut), "spec.timeout")
	s.eventually("its pod to go", func() bool { return api.Get(t.Context(), s.key(hung.Name), hung) != nil })
}

func TestATrainerThatStandsStillIsStartedAgain(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	catalog, open := s.silentCatalog()
	s.apply("map", catalog, "pods: {env: [{name: DUSTMAP_STALL_TIMEOUT, value: 4s}]}")
	s.heldUp(v1alpha1.ReasonNoProgress, "no progress for 4s")
	open()
	s.awaitRuns("map", "SpecChanged/Published")
}

func TestARunOutlivesADeadNode(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	catalog, open := s.silentCatalog()
	s.apply("map", catalog)
	lost := s.awaitPod(corev1.PodRunning, "")
	s.kubectl("annotate", "pod", lost.Name, node.DeadNodeAnnotation+"=true")
	s.must(api.Delete(t.Context(), lost, client.GracePeriodSeconds(1)))
	s.awaitPod(corev1.PodRunning, lost.Name)
	open()
	s.awaitRuns("map", "SpecChanged/Published")
	s.must(api.Delete(t.Context(), lost, client.GracePeriodSeconds(0))) // it is still there
}

func TestASidecarKeepsNoRunFromEnding(t *testing.T) {
	t.Parallel()
	needLocal(t)
	s := newSpace(t)
	s.apply("map", fmt.Sprintf("pods: {annotations: {%s: mesh}}", node.SidecarAnnotation))
	s.awaitRuns("map", "SpecChanged/Published")
	s.eventually("the sidecar to be stopped", func() bool { return len(s.pods()) == 0 })
}

func TestEvictionsEndARunAtLast(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	catalog, _ := s.silentCatalog()
	s.apply("map", catalog)
	pod := s.awaitPod(corev1.PodRunning, "")
	// In place of half an hour of the Job controller's back-off.
	s.kubectl("patch", "dustmap", "map", "--subresource=status", "--type=merge", "--patch", `{"status":{"activeRun":{"evictions":9}}}`)
	s.kubectl("patch", "pod", pod.Name, "--patch", `{"metadata":{"finalizers":["test/kept"]}}`) // as after node pressure
	s.must(api.SubResource("eviction").Create(t.Context(), pod, &policyv1.Eviction{}))
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonEvicted), "10 times")
	s.kubectl("patch", "pod", pod.Name, "--type=merge", "--patch", `{"metadata":{"finalizers":null}}`)
}
