package install

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
)

// heldFit is a DustMap whose catalog comes from a server that stops halfway until it is released.
type heldFit struct {
	*shell
	downloads atomic.Int32
	release   func()
}

const heldManifest = `{apiVersion: astro.dustmap.dev/v1alpha1, kind: DustMap, metadata: {name: held}, spec: {
  catalog: {url: "%s/stars.csv", distanceUnit: pc}, grid: {points: [8, 8]}, storage: {url: "file:///maps/held"},
  pods: {claims: [{claimName: dust-maps, mountPath: /maps}], env: [{name: DUSTMAP_STORAGE_TIMEOUT, value: 10m}]}}}`

func (s *shell) startHeldFit() *heldFit {
	s.Helper()
	catalog := s.run("dustmap simulate --field Paper2D --stars 5000") + "\n"
	released := make(chan struct{})
	fit := &heldFit{shell: s, release: sync.OnceFunc(func() { close(released) })}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fit.downloads.Add(1)
		_, _ = io.WriteString(w, catalog[:len(catalog)/2])
		<-released
		_, _ = io.WriteString(w, catalog[len(catalog)/2:])
	}))
	s.Cleanup(server.Close)
	s.Cleanup(fit.release)
	s.run(`kubectl apply -f "$1"`, s.file(fmt.Sprintf(heldManifest, server.URL)))
	s.await("kubectl get pods -l astro.dustmap.dev/dustmap=held -o jsonpath='{.items[*].status.phase}'", "Running")
	return fit
}

const (
	listRuns     = `kubectl get dustmaps -o jsonpath='{range .items[*]}{.metadata.name}={.status.history[*].outcome}{.status.activeRun.name} {end}'`
	listTrainers = `kubectl get pods -o jsonpath='{.items[*].metadata.uid}'`
)

// The sample clouds.yaml, as it is and as a fit of a second.
const (
	clouds      = "cat config/samples/clouds.yaml"
	smallClouds = "sed 's/stars: 1000000/stars: 2000/; s/16, 16, 4/4, 4, 3/' config/samples/clouds.yaml"
)

func (s *shell) fitClouds(sample string) {
	s.Helper()
	s.run(sample + " | kubectl apply -f -; kubectl wait --for=condition=Ready --timeout=5m dustmap/clouds")
}

// lifecycle fits a sample, upgrades the operator to the image dustmap:next during another
// fit, and removes the operator. The operator must be installed already.
func (s *shell) lifecycle(sample, upgrade, uninstall string) {
	s.Helper()
	s.fitClouds(sample)

	fit := s.startHeldFit()
	trainers := s.run(listTrainers)
	s.run(upgrade)
	s.await(`kubectl -n dustmap-system get pods -o jsonpath='{.items[*].spec.containers[0].image}'`, "dustmap:next")
	fit.release()
	s.run(`kubectl wait --for=condition=Ready --timeout=3m dustmap/held`)
	s.want(listRuns, "clouds=Published held=Published")
	s.want(listTrainers, trainers)
	if n := fit.downloads.Load(); n != 1 {
		s.Errorf("the catalog was downloaded %d times", n)
	}

	// The next run is the first to use the new image.
	s.run(`kubectl annotate dustmap clouds reconcile.fluxcd.io/requestedAt=now`)
	s.await(listRuns, "clouds=Unchanged Published held=Published")
	s.await(`kubectl get jobs -o jsonpath='{.items[*].spec.template.spec.containers[0].image}'`, "dustmap:next dustmap:dev")

	s.run(uninstall)
	s.awaitOperators(0)
	s.want(listRuns, "clouds=Unchanged Published held=Published")
	s.want(`for url in $(kubectl get dustmaps -o jsonpath='{.items[*].status.result.url}'); do
		dustmap runs "${url%/runs/*}" | grep -c published; done`, "1\n1")
}

func freshCluster(t *testing.T, namespace string) *shell {
	t.Helper()
	s := newShell(t)
	s.namespace("dustmap-system")
	s.enter(namespace)
	s.removeOperator()
	return s
}

const (
	helmFlags     = " -n dustmap-system --wait --timeout=3m"
	helmUpgrade   = "helm upgrade dustmap charts/dustmap --reset-then-reuse-values --set image.tag=next" + helmFlags
	helmUninstall = "helm uninstall dustmap" + helmFlags
	// can asks what an account may do. kubectl exits with 1 for a no.
	can        = `can() { kubectl auth can-i "$@" || true; }; `
	asOperator = " --as=system:serviceaccount:dustmap-system:dustmap-operator"
)

func TestHelmClusterWide(t *testing.T) {
	s := freshCluster(t, "everywhere")
	defer s.explainFailure()
	// The release starts from a chart with an older CRD, which has no short name.
	older := filepath.Join(t.TempDir(), "dustmap")
	s.run(`cp -r charts/dustmap "$1"; sed -i '/shortNames:/,+1d' "$1"/generated/*dustmaps.yaml`, older)
	s.run(`helm install dustmap "$1" --set 'imagePullSecrets[0].name=registry'`+helmFlags, older)
	const shortNames = "kubectl get crd dustmaps.astro.dustmap.dev -o jsonpath='{.spec.names.shortNames[*]}'"
	s.want(shortNames, "")

	s.want(can+"can create jobs -n default"+asOperator+"; can get secrets"+asOperator+"; can create pods"+asOperator, "yes\nno\nno")
	s.run(`for role in view edit; do kubectl create rolebinding $role --clusterrole=$role --user=$role; done`)
	s.await(can+`can list dustmaps --as=view; can create dustmaps --as=view; can create dustmaps --as=edit
		can update dustmaps --subresource=status --as=edit`, "yes\nno\nyes\nno")

	s.lifecycle(smallClouds, helmUpgrade, helmUninstall)
	s.want(shortNames, "dm")
	s.want(`kubectl get pods -l astro.dustmap.dev/dustmap=held -o jsonpath='{.items[*].spec.imagePullSecrets[*].name}'`, "registry")

	// A new release of the same name takes up the CRD and the DustMaps.
	s.run("helm install dustmap charts/dustmap" + helmFlags)
	s.run(`kubectl patch dustmap held --type=merge -p '{"spec": {"suspend": true}}'
		kubectl wait --for=jsonpath='{.status.observedGeneration}'=2 --timeout=3m dustmap/held`)
	s.want(listRuns, "clouds=Unchanged Published held=Published")
}

func TestHelmForListedNamespaces(t *testing.T) {
	s := freshCluster(t, "listed")
	defer s.explainFailure()
	s.namespace("123")
	s.run(`helm install dustmap charts/dustmap --set-string 'watchNamespaces={listed,123}' --set metrics.secure=false,rbac.userRoles=false` + helmFlags)
	s.want("kubectl get clusterroles,clusterrolebindings -l app.kubernetes.io/name=dustmap-operator -o name", "")
	s.want(can+"for n in 123 default; do can create jobs -n $n"+asOperator+"; done", "yes\nno")

	// Roles are enough to fit, to serve, and to move the server to the image of an upgrade.
	s.fitClouds(smallClouds)
	s.run(`kubectl patch dustmap clouds --type=merge -p '{"spec": {"serve": {}}}'
		kubectl wait --for=condition=Serving --timeout=3m dustmap/clouds`)
	s.run(helmUpgrade)
	s.await(`kubectl get pods -l app.kubernetes.io/name=dustmap-server -o jsonpath='{.items[*].spec.containers[0].image}'`, "dustmap:next")
	s.want(listRuns, "clouds=Published")
}

func TestInstallYAML(t *testing.T) {
	s := freshCluster(t, "plain")
	defer s.explainFailure()
	dist := t.TempDir()
	install := func(image string) string {
		return fmt.Sprintf(`make installer DIST=%[1]q IMAGE=%[2]s; kubectl apply -f %[1]q/install.yaml
			kubectl -n dustmap-system rollout status --timeout=3m deployment/dustmap-operator`, dist, image)
	}
	s.run(install("dustmap:dev"))
	// It is config/default. Going over to server-side apply rewrites kubectl's own annotation, but
	// meets no conflict and restarts nothing.
	s.run(`kubectl diff -k config/default; kubectl apply --server-side -f "$1/install.yaml"; kubectl diff --server-side -k config/default`, dist)
	s.want(`kubectl -n dustmap-system rollout status deployment/dustmap-operator >/dev/null
		kubectl -n dustmap-system get replicasets -o name | wc -l`, "1")
	s.lifecycle(clouds, install("dustmap:next"), s.block("docs/install.md", "kubectl delete deployment"))
}
