package cli_test

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// manifestOf is a valid DustMap for a cluster, with the fields of change in place of its own.
func manifestOf(t *testing.T, name, change string) string {
	t.Helper()
	var spec, changed map[string]any
	err := errors.Join(yaml.Unmarshal([]byte(change), &changed),
		yaml.Unmarshal([]byte(`{catalog: {url: "s3://stars/*.csv"}, storage: {url: "s3://maps/a"}}`), &spec))
	maps.Copy(spec, changed)
	text, textErr := yaml.Marshal(map[string]any{
		"apiVersion": "astro.dustmap.dev/v1alpha1", "kind": "DustMap", "metadata": map[string]string{"name": name, "namespace": "astro"}, "spec": spec,
	})
	if err := errors.Join(err, textErr); err != nil {
		t.Fatal(err)
	}
	return "---\n" + string(text)
}

func TestCheckNamesEachMistakeOnce(t *testing.T) {
	for change, want := range map[string]string{
		`schedule: {cron: every monday}`:                      "spec.schedule.cron",
		`schedule: {cron: "0 0 30 2 *"}`:                      "never comes",
		`schedule: {cron: "9-3 * * * *"}`:                     "malformed",
		`schedule: {cron: "@daily", timeZone: Europe/Pariss}`: "IANA",
		`timeout: 2d`:                                                "such as 90m or 12h",
		`kernal: {}`:                                                 `did you mean "kernel"`,
		`storage: {url: "s4://maps"}`:                                "spec.storage.url",
		`storage: {url: "s3://me:hunter2@maps"}`:                     "cannot hold credentials",
		`storage: {url: /var/tmp/maps}`:                              "goes with the pod",
		`storage: {url: /maps}`:                                      "mount it with spec.pods.claims",
		`storage: null`:                                              "spec.storage.url is missing",
		`catalog: {url: "s3:///stars.csv"}`:                          "names no bucket",
		`catalog: {simulated: {field: Fog, stars: 9}}`:               "spec.catalog.simulated.field",
		`pods: {resources: {limits: {memory: 512m}}}`:                "such as 512Mi",
		`pods: {resources: {limits: {memory: 64Mi}}}`:                "there is 64 MiB",
		`pods: {resources: {requests: {cpu: 2}, limits: {cpu: 1}}}`:  "above its limit",
		`pods: {resources: {requests: {mem: 1Gi}}}`:                  `"mem" is no resource`,
		`serve: {replicas: 0}`:                                       "spec.serve.replicas",
		`serve: {resources: {requests: {cpu: 2}, limits: {cpu: 1}}}`: "spec.serve.resources: the request",
		`pods: {labels: {team: not a value}}`:                        "spec.pods.labels",
		`pods: {secrets: [{name: My_Key, mountPath: /keys}]}`:        "cannot name an object",
		`pods: {tolerations: [{key: a, effect: Never}]}`:             "NoSchedule",
		`pods: {env: [{name: GOOGLE_APPLICATION_CREDENTIALS, value: '{"key": "hunter2"}'}]}`:                            "not its content",
		`pods: {topologySpreadConstraints: [{topologyKey: zone, whenUnsatisfiable: ScheduleAnyway}]}`:                   "maxSkew",
		`pods: {affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 0}]}}}`:            "from 1 to 100",
		`pods: {affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: "no good"}]}}}`: "topologyKey",
		`{storage: {url: /maps/a}, pods: {claims: [{claimName: a, mountPath: /maps, readOnly: true}]}}`:                 "cannot write",
		`{catalog: {simulated: {field: Clouds, stars: 9}}, grid: {points: [4, 4]}}`:                                     "two axes or three",
	} {
		out, _, err := execute(t, "check", "-f", fileOf(t, manifestOf(t, "map", change)))
		if text := fmt.Sprint(err); !fault.IsInput(err) || !strings.Contains(text, want) || strings.Contains(text, "\n") ||
			strings.Contains(text, "hunter2") || out != "" {
			t.Errorf("%s gave %q and %v, want one mistake with %q", change, out, err, want)
		}
	}
}

func TestCheckLooksAtEveryDustMapAndAtThemTogether(t *testing.T) {
	file := fileOf(t, manifestOf(t, "first", `schedule: {cron: "@daily"}`)+manifestOf(t, "broken", "shards: many")+manifestOf(t, "Second", "{}"))
	out, warnings, err := execute(t, "check", "-f", file)
	for _, want := range []string{`"first" is valid`, "set spec.test.require", "spec.shards", "metadata.name", "also that of the DustMap astro/first"} {
		if all := fmt.Sprint(out, warnings, err); !strings.Contains(all, want) {
			t.Errorf("%q is not in %s", want, all)
		}
	}
}

func TestCheckKnowsWhatServersNeed(t *testing.T) {
	file := fileOf(t, manifestOf(t, "dr3.1", "{serve: {}, pods: {claims: [{claimName: stars, mountPath: /stars}]}}"))
	if _, warnings, err := execute(t, "check", "-f", file); !strings.Contains(fmt.Sprint(err), "has no dot") || !strings.Contains(warnings, "ReadWriteOnce") {
		t.Errorf("got %v, with %s", err, warnings)
	}
}

func TestTheSamplesPassTheCheck(t *testing.T) {
	samples, _ := filepath.Glob("../../config/samples/*.yaml")
	out, warnings, err := execute(t, append([]string{"check", "-f"}, samples...)...)
	if err != nil || warnings != "" || strings.Count(out, "is valid") != len(samples) {
		t.Errorf("got %v, with\n%s%s", err, warnings, out)
	}
}
