package install

import (
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// No operator runs here, since the samples name buckets that are not ours.
func TestEverySampleAppliesAndAppliesAgainUnchanged(t *testing.T) {
	s := freshCluster(t, "samples")
	s.run(`kubectl apply -k config/crd; kubectl wait --for=condition=Established crd/dustmaps.astro.dustmap.dev`)
	t.Cleanup(func() { s.run("kubectl delete dustmaps --all") })
	s.run(`for how in false false true; do kubectl apply --server-side=$how --validate=strict -f config/samples; done`)
	s.want(`kubectl get dustmaps -o jsonpath='{range .items[*]}{.metadata.generation}{"\n"}{end}' | sort -u`, "1")
	s.run(`kubectl apply --dry-run=server --validate=strict -f "$1"`, s.file(s.block("README.md", "kind: DustMap")))
	s.run(`kubectl apply --dry-run=server --validate=strict -f "$1"`, s.file(s.block("docs/install.md", "kind: NetworkPolicy")))
}

func TestSamplesOnALiveOperator(t *testing.T) {
	s := freshCluster(t, "live")
	defer s.explainFailure()
	s.must(local.InstallOperator(t.Context()))
	t.Cleanup(s.removeOperator)

	s3 := storetest.S3(t)
	s3.SetLimits(t, "30s", "2m")
	for seed := 1; seed <= 4; seed++ {
		s3.Put(t, fmt.Sprintf("stars/part-%d.csv", seed), []byte(s.run(fmt.Sprint("dustmap simulate --field Clouds --stars 500 --noise 0.05 --seed ", seed))+"\n"))
	}
	secret := "kubectl create secret generic map-store"
	for name, value := range s3.Env {
		secret += fmt.Sprintf(" --from-literal=%s=%s", name, value)
	}
	s.run(secret)
	store, err := url.Parse(s3.URL(""))
	s.must(err)
	toLoopback := strings.NewReplacer("YOUR-BUCKET", store.Host, "region=eu-west-1", store.RawQuery)
	for _, sample := range []string{"s3-secret.yaml", "weekly-sharded.yaml"} {
		s.run(`kubectl apply -f "$1"`, s.file(toLoopback.Replace(s.read(filepath.Join("config/samples", sample)))))
	}
	s.run("kubectl wait --for=condition=Ready --timeout=5m dustmap/nearby dustmap/weekly")
	s.want("kubectl get dustmap weekly -o jsonpath='{.status.result.stars.read}'", "2000")
	s.run("kubectl wait --for=condition=Serving --timeout=3m dustmap/weekly")

	s.run(s.commandsOf("README.md", "kubectl"))
	// The memory that it is given by default must not cut its map.
	s.want("kubectl get dustmap galaxy -o jsonpath='{.status.result.model} {.status.result.stars.read} {.status.result.memoryLimited}'", "LogNormal 100000")
	s.wantMetricsOfAlerts()
}

// wantMetricsOfAlerts checks that the alerts are built on series that the operator exports.
func (s *shell) wantMetricsOfAlerts() {
	s.Helper()
	s.run(`kubectl apply -f "$1"`, s.file(`{apiVersion: astro.dustmap.dev/v1alpha1, kind: DustMap, metadata: {name: waiting}, spec: {
  catalog: {url: /none}, storage: {url: /none}, pods: {envFrom: [{secretRef: {name: absent}}]}}}`))
	s.run(`kubectl wait --for=condition=Reconciling dustmap/waiting
		kubectl create clusterrolebinding reader --clusterrole=dustmap-metrics-reader --serviceaccount=live:default`)
	metrics := s.run(`address=$(kubectl -n dustmap-system get pods -o jsonpath='{.items[0].status.podIP}')
		kubectl --kubeconfig=/dev/null --server="https://$address:8443" --insecure-skip-tls-verify --token="$(kubectl create token default)" get --raw /metrics`)
	for _, series := range regexp.MustCompile(`dustmap_\w+|leader_\w+\{.*?\}`).FindAllString(s.read("config/prometheus/alerts.yaml"), -1) {
		if !strings.Contains(metrics, "\n"+series) {
			s.Errorf("the operator exports no %s", series)
		}
	}
}
