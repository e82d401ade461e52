package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestBadInputStallsAfterOnePod(t *testing.T) {
	t.Parallel()
	const header = "x,y,extinction,extinction_error\n"
	for name, c := range map[string]struct{ table, want string }{
		"missing file":   {"", "stars.csv"},
		"missing column": {"x,y\n1,1\n", "extinction"},
		"empty catalog":  {header, "no "},
		"no star inside": {header + strings.Repeat("50,50,1,0.1\n", 20), "outside"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSpace(t)
			if c.table != "" {
				s.must(os.WriteFile(s.inClaim("stars.csv"), []byte(c.table), 0o600))
			}
			s.apply("map", `catalog: {url: /maps/stars.csv, distanceUnit: pc, columns: {cartesian: [x, "y"]}}`,
				"grid: {min: [-2, -2], max: [2, 2], points: [8, 8]}")
			message := s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput)
			t.Log(message)
			s.wantIn(message, c.want)
			s.awaitEvent("map", "Warning", v1alpha1.ReasonInvalidInput)
			if job := s.jobs()[0]; job.Status.Failed > 1 {
				t.Errorf("%d pods ran", job.Status.Failed)
			}
		})
	}
}

func TestMistakesInTheSpecStallUntilMended(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("draft", `schedule: {cron: "0 0 30 2 *"}`)
	s.wantIn(s.awaitCondition("draft", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidSchedule), "never comes")
	s.apply("draft", `pods: {labels: {team: "not a value"}}`)
	s.wantIn(s.awaitCondition("draft", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidPods), "not a value")
	s.apply("draft")
	s.awaitReady("draft")
	s.apply("draft", "storage: {url: /maps/../var/tmp/maps}")
	s.wantIn(s.awaitCondition("draft", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidStorage), "goes with the pod")
}

// heldUp waits until the reason shows in the conditions and in kubectl describe.
func (s *space) heldUp(reason string, parts ...string) {
	s.Helper()
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionReconciling, reason), parts...)
	s.awaitEvent("map", "Warning", reason)
}

func TestOneRunOutlastsEveryHoldUp(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.kubectl("create", "quota", "none", "--hard=pods=0")
	s.eventually("the quota to count", func() bool { return s.kubectl("get", "quota", "none", "-o", "jsonpath={.status.used.pods}") != "" })
	s.apply("map", "pods: {envFrom: [{secretRef: {name: s3}}], claims: [{claimName: later, mountPath: /maps}]}")
	s.heldUp(v1alpha1.ReasonQuotaExceeded, "exceeded quota: none", "Raise the ResourceQuota")

	s.kubectl("delete", "quota", "none")
	s.heldUp(v1alpha1.ReasonClaimUnavailable, `"later" not found`, "spec.pods.claims")

	s.createClaim("later")
	s.heldUp(v1alpha1.ReasonConfigMissing, `secret "s3" not found`, "Create it")

	pod := s.pods()[0]
	s.kubectl("set", "image", "pod/"+pod.Name, "trainer=localhost/no-such-image")
	s.heldUp(v1alpha1.ReasonImagePullBackOff, "no-such-image", "pull secrets")

	s.kubectl("set", "image", "pod/"+pod.Name, "trainer="+pod.Spec.Containers[0].Image)
	s.createSecret("s3", nil)
	s.awaitRuns("map", "SpecChanged/Published")
}

func TestUnschedulablePodIsReported(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("map", "pods: {nodeSelector: {pool: none}}")
	s.heldUp(v1alpha1.ReasonUnschedulable, "didn't match", "nodeSelector")
}

func TestOutOfMemoryIsReportedAndStallsInTheEnd(t *testing.T) {
	t.Parallel()
	needLocal(t) // in a container the trainer sees its limit, and refuses to start
	s := newSpace(t)
	s.apply("map", endless, "grid: {points: [60, 60]}", "pods: {resources: {requests: {cpu: 10m}, limits: {memory: 16Mi}}}")
	s.heldUp(v1alpha1.ReasonOOMKilled, "Retrying", "spec.pods.resources")
	s.kubectl("patch", "job", s.jobs()[0].Name, "--patch", `{"spec":{"backoffLimit":0}}`) // in place of ten minutes of retries
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonOOMKilled), "spec.pods.resources")
}

func TestEvictionCostsNoRetryAndADeletedJobComesBack(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("map", endless)
	run := s.await("map", "live progress", reading).ActiveRun
	evicted := s.awaitPod(corev1.PodRunning, "")
	s.must(api.SubResource("eviction").Create(t.Context(), evicted, &policyv1.Eviction{}))
	replacement := s.awaitPod(corev1.PodRunning, evicted.Name)
	if job := s.jobs()[0].Status; job.Failed != 0 || job.Succeeded != 0 {
		t.Errorf("after the eviction, the Job's status is %+v", job)
	}

	s.kubectl("delete", "job", run.Job)
	restarted := s.awaitPod(corev1.PodRunning, replacement.Name)
	if restarted.Labels[batchv1.JobNameLabel] != run.Job || len(s.get("map").Status.History) > 0 {
		t.Errorf("pod %s is not of run %s", restarted.Name, run.Name)
	}
	s.kubectl("delete", "dustmap", "map")
}

func TestCredentialsInAURLAreShownNowhere(t *testing.T) {
	t.Parallel()
	needLocal(t)
	s, server := newSpace(t), httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(server.Close)
	address := server.Listener.Addr().String()
	s.apply("map", fmt.Sprintf(`catalog: {url: "http://me:hunter2@%s/stars.csv?token=hunter2"}`, address))
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput), address+"/stars.csv")
	s.awaitEvent("map", "Warning", v1alpha1.ReasonInvalidInput)

	for _, shown := range []string{
		s.kubectl("get", "dustmaps,pods", "-o", "jsonpath={.items[*].status}"),
		s.kubectl("get", "events", "-o", "yaml"),
		s.kubectl("logs", "job/"+s.jobs()[0].Name),
		s.kubectl("logs", "-n", operatorNamespace, "deployment/dustmap-operator"),
	} {
		if !strings.Contains(shown, address) || strings.Contains(shown, "hunter2") {
			t.Errorf("want the URL without its credentials in\n%s", shown)
		}
	}
}
