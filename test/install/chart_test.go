package install

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

const helmTemplate = "helm template dustmap charts/dustmap -n dustmap-system "

// essence drops what may differ between the chart and kustomize: labels, annotations, and a field
// that the chart spells out at its default.
func essence(value any) any {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			if slices.Contains([]string{"app.kubernetes.io/instance", "app.kubernetes.io/managed-by", "helm.sh/chart", "imagePullPolicy"}, key) {
				delete(value, key)
			}
			essence(inner)
		}
	case []any:
		for _, inner := range value {
			essence(inner)
		}
	}
	return value
}

func TestChartAndKustomizeInstallTheSame(t *testing.T) {
	s := newShell(t)
	chart := s.objects(s.run(helmTemplate + "--set serviceMonitor.enabled=true,alerts.enabled=true"))
	kustomize := s.objects(s.run("kubectl kustomize config/default; echo ---; kubectl kustomize config/prometheus"))
	delete(kustomize, "Namespace/dustmap-system")
	if diff := cmp.Diff(slices.Sorted(maps.Keys(kustomize)), slices.Sorted(maps.Keys(chart))); diff != "" {
		t.Fatalf("-kustomize +chart:\n%s", diff)
	}
	for name, want := range kustomize {
		want.SetAnnotations(nil)
		chart[name].SetAnnotations(nil)
		if diff := cmp.Diff(essence(want.Object), essence(chart[name].Object)); diff != "" {
			t.Errorf("%s, -kustomize +chart:\n%s", name, diff)
		}
	}
}

func TestEveryValueTakesEffect(t *testing.T) {
	s := freshCluster(t, "values")
	const render = "helm template sky.1 charts/dustmap -n dustmap-system -f test/install/testdata/every-value.yaml"
	s.run(render + " --set serviceMonitor.enabled=false,alerts.enabled=false | kubectl apply --dry-run=server --validate=strict --warnings-as-errors -f -")

	objects := s.objects(s.run(render))
	for name, parts := range map[string][]string{
		"Deployment/sky-1-dustmap-operator": {
			"replicas: 2", "image: science/dustmap:1.10@sha256:0000", "imagePullPolicy: Always", "name: pull", "--namespaces=values",
			"--log-level=debug", "--metrics-cert-path=/certificate", "secretName: tls", "memory: 1Gi", `team: "true"`, "note: 'a: b'",
			"pool: system", "key: spot", "topologyKey: zone", "priorityClassName: high", "app.kubernetes.io/name: dustmap-operator",
			"owner: sky", "--retry-delay=10s", "name: GOGC", "--assigned-ids", "topologyKey: rack", "runAsUser: 1000620000",
			"runAsNonRoot: true", "readOnlyRootFilesystem: false", "allowPrivilegeEscalation: false", "serviceAccountName: runner",
		},
		"ServiceAccount/runner":                           {"role: 'a: b'", "owner: sky"},
		"RoleBinding/sky-1-dustmap-operator":              {"name: runner", "owner: sky"},
		"PodDisruptionBudget/sky-1-dustmap-operator":      {"minAvailable: 50%"},
		"ClusterRoleBinding/sky-1-dustmap-metrics-reader": {"name: prometheus", "namespace: monitoring"},
		"ServiceMonitor/sky-1-dustmap-operator":           {"interval: 1m", "release: a", "serverName: sky-1-dustmap-operator-metrics.dustmap-system.svc"},
		"PrometheusRule/sky-1-dustmap-operator":           {"for: 3d", "for: 2h", "for: 2w", "90 * 86400", "release: b"},
		"NetworkPolicy/sky-1-dustmap-operator":            {"app: prometheus", "cidr: 192.0.2.0/24", "port: 8444"},
	} {
		text, err := yaml.Marshal(objects[name])
		s.must(err)
		for _, part := range parts {
			if !strings.Contains(string(text), part) {
				t.Errorf("%q is not in %s:\n%s", part, name, text)
			}
		}
	}
	for _, name := range []string{"CustomResourceDefinition/dustmaps.astro.dustmap.dev", "ClusterRole/sky-1-dustmap-edit"} {
		if objects[name] != nil {
			t.Errorf("%s is there, though turned off", name)
		}
	}
}

func TestNamesAndRightsCanBeOnesOwn(t *testing.T) {
	s := newShell(t)
	const own = helmTemplate + "--set crds.install=false,rbac.create=false,serviceAccount.create=false,"
	for flags, want := range map[string][]string{
		"nameOverride=sky":     {"Deployment/dustmap-sky-operator", "Service/dustmap-sky-operator-metrics"},
		"fullnameOverride=sky": {"Deployment/sky", "Service/sky-metrics"},
	} {
		if got := slices.Sorted(maps.Keys(s.objects(s.run(own + flags)))); !slices.Equal(got, want) {
			t.Errorf("with %s the objects are %v, want %v", flags, got, want)
		}
	}
}

// helm upgrade --reuse-values leaves out the values that the installed release did not have.
func TestValuesOfTheFirstReleaseGiveTheSameObjects(t *testing.T) {
	s := newShell(t)
	const alerts = helmTemplate + "--set alerts.enabled=true"
	without := ""
	for name := range strings.FieldsSeq(`nameOverride fullnameOverride commonLabels extraArgs extraEnv trainers topologySpreadConstraints
		podSecurityContext securityContext podDisruptionBudget serviceAccount rbac.create
		alerts.heldUpAfter alerts.suspendedAfter alerts.catalogQuietDays`) {
		without += "," + name + "=null"
	}
	if diff := cmp.Diff(s.run(alerts), s.run(alerts+without)); diff != "" {
		t.Error(diff)
	}
}

func TestMistakenValuesAreRefused(t *testing.T) {
	s := newShell(t)
	for flags, want := range map[string]string{
		"--set watchNamespace=a":            "watchNamespace",
		"--set 'watchNamespaces={a,a}'":     "watchNamespaces",
		"--set image.repository=dustmap:v1": "repository",
		"--set podDisruptionBudget.enabled=true,podDisruptionBudget.minAvailable=0,podDisruptionBudget.maxUnavailable=1": "set only one",
		"--set alerts.staleAfter=soon":                    "staleAfter",
		"--set metrics.enabled=false,alerts.enabled=true": "set metrics.enabled to true",
	} {
		if out, _ := s.try(helmTemplate + flags + " 2>&1"); !strings.HasPrefix(out, "Error") || !strings.Contains(out, want) {
			t.Errorf("with %s, Helm says %.300q", flags, out)
		}
	}
}

func TestGitOpsExamplesGiveValidValues(t *testing.T) {
	s := newShell(t)
	for path, at := range map[string][]string{
		"config/gitops/flux/operator.yaml":   {"HelmRelease/dustmap", "spec", "values"},
		"config/gitops/argocd/operator.yaml": {"Application/dustmap-operator", "spec", "source", "helm", "valuesObject"},
	} {
		values, _, err := unstructured.NestedMap(s.objects(s.read(path))[at[0]].Object, at[1:]...)
		s.must(err)
		text, err := yaml.Marshal(values)
		s.must(err)
		s.want(helmTemplate+"-f "+s.file(string(text))+` | grep -o 'image: .*'`, `image: "YOUR-REGISTRY/dustmap:v0.1.0"`)
	}
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	s := newShell(t)
	promtool := testenv.Command(t, "promtool")
	rules, err := yaml.Marshal(s.objects(s.read("config/prometheus/alerts.yaml"))["PrometheusRule/dustmap-operator"].Object["spec"])
	s.must(err)
	s.run(`cd "$(dirname "$2")"; cp "$3"/test/install/testdata/alerts*.yaml .; "$1" test rules alerts*.yaml`, promtool, s.file(string(rules)), root)
}
