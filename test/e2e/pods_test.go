package e2e

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestEditsOfPodsReplaceOnlyAJobInTrouble(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	catalog, open := s.silentCatalog()
	s.apply("map", catalog, "pods: {nodeSelector: {pool: none}}")
	s.heldUp(v1alpha1.ReasonUnschedulable)
	s.wantIn(s.row("map"), "Blocked", "Unschedulable")

	s.apply("map", catalog)
	healthy := s.awaitPod(corev1.PodRunning, "")
	s.awaitCondition("map", v1alpha1.ConditionReconciling, v1alpha1.ReasonFitting)
	s.apply("map", catalog, "pods: {labels: {team: dust}}")
	s.awaitCondition("map", v1alpha1.ConditionReconciling, v1alpha1.ReasonFitting)
	open()
	s.awaitRuns("map", "SpecChanged/Published")
	if pod := s.awaitPod(corev1.PodSucceeded, ""); pod.Name != healthy.Name {
		t.Errorf("pod %s took the place of %s", pod.Name, healthy.Name)
	}

	s.apply("map", catalog, `pods: {labels: {team: "not a value"}}`)
	if status := s.awaitReady("map"); status.ActiveRun != nil || len(status.History) > 1 {
		t.Errorf("an edit of pods alone led to %+v", status)
	}
}

func TestMoreMemoryRefitsAMapThatWasCut(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	// Neither amount allows more than the coarsest mesh, so both fits are quick.
	const small = "{model: LogNormal, catalog: {simulated: {field: Galaxy, stars: 1000}}, grid: {}, pods: {resources: {requests: {cpu: 10m, memory: %s}}}}"
	s.apply("map", fmt.Sprintf(small, "100Mi"))
	if result := s.awaitReady("map").Result; !result.MemoryLimited {
		t.Fatalf("the result is %+v", result)
	}
	s.apply("map", fmt.Sprintf(small, "200Mi"))
	s.awaitRuns("map", "SpecChanged/Published", "SpecChanged/Published")
}

func TestFilesFromSecretsAndConfigMapsReachTheTrainer(t *testing.T) {
	t.Parallel()
	needLocal(t)
	s := newSpace(t)
	table := s.dustmap("simulate", "--field", "Paper2D", "--stars", "500")
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, table) }))
	t.Cleanup(server.Close)
	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	s.must(api.Create(t.Context(), &corev1.ConfigMap{ObjectMeta: s.meta("ca"), Data: map[string]string{"ca.pem": string(authority)}}))
	const pods = `pods:
  configMaps: [{name: ca, mountPath: /ca}]
  secrets: [{name: private, mountPath: /private}]
  env: [{name: SSL_CERT_FILE, value: /ca/ca.pem}]
  runAsUser: 1000620000
  fsGroup: 1000620000
  imagePullSecrets: [{name: registry}]
  affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 1, preference: {matchExpressions: [{key: a, operator: Exists}]}}]}}
  topologySpreadConstraints: [{topologyKey: zone, maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}]`
	s.apply("map", pods, fmt.Sprintf("catalog: {url: %s/stars.csv, distanceUnit: pc}", server.URL))
	s.apply("other", pods, "catalog: {url: /private/stars.csv, distanceUnit: pc}")
	s.heldUp(v1alpha1.ReasonConfigMissing, `secret "private" not found`, "secrets and configMaps")
	s.createSecret("private", map[string]string{"stars.csv": table})
	s.awaitReady("map")
	s.awaitReady("other")
}

func TestAKeyInPlaceOfAPathIsShownNowhere(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	const key = `{"type": "service_account", "private_key": "hunter2hunter2hunter2"}`
	s.createSecret("key", map[string]string{"GOOGLE_APPLICATION_CREDENTIALS": key, "AWS_CA_BUNDLE": "hunter2, pasted", "AWS_EC2_METADATA_DISABLED": "true"})
	for name, c := range map[string]struct{ url, variable string }{
		"google": {"gs://maps/a", "GOOGLE_APPLICATION_CREDENTIALS"},
		"amazon": {"s3://maps/a?endpoint=http://127.0.0.1:1", "AWS_CA_BUNDLE"},
	} {
		s.apply(name, fmt.Sprintf("storage: {url: %q}", c.url), "pods: {envFrom: [{secretRef: {name: key}}]}")
		s.wantIn(s.awaitCondition(name, v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput), c.variable)
	}
	shown := s.kubectl("get", "dustmaps,pods,events", "-o", "yaml") + s.kubectl("logs", "--ignore-errors", "-l", "app.kubernetes.io/name=dustmap-trainer")
	if strings.Contains(shown, "hunter2") {
		t.Errorf("the key is in\n%s", shown)
	}
}
