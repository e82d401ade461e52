package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/cli/manifest"
)

// The API server enforces the CRD's markers, and the command the Go methods Default, Validate and ValidateNew.
func TestServerAndCommandAgreeOnManifests(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	text, err := os.ReadFile("testdata/manifests.yaml")
	s.must(err)
	var rows []struct {
		Spec    runtime.RawExtension
		Refused string
	}
	s.must(yaml.UnmarshalStrict(text, &rows))

	for _, row := range rows {
		t.Run(string(row.Spec.Raw), func(t *testing.T) {
			s := &space{t, s.namespace}
			text := []byte(s.manifest("row", string(row.Spec.Raw)))
			file := filepath.Join(t.TempDir(), "row.yaml")
			s.must(os.WriteFile(file, text, 0o600))
			command, commandErr := manifest.Load(file)
			if commandErr == nil {
				commandErr = command.Spec.ValidateNew().ToAggregate()
			}

			var object unstructured.Unstructured
			s.must(yaml.Unmarshal(text, &object))
			serverErr := api.Create(t.Context(), &object, client.DryRunAll, client.FieldValidation("Strict"))

			if (serverErr != nil) != (row.Refused != "") || (commandErr != nil) != (row.Refused != "") {
				t.Fatalf("want the refusal %q; the server says %v; the command says %v", row.Refused, serverErr, commandErr)
			}
			if row.Refused != "" {
				s.wantIn(serverErr.Error(), row.Refused)
				s.wantIn(commandErr.Error(), row.Refused)
				return
			}
			var server v1alpha1.DustMap
			s.must(runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, &server))
			if diff := cmp.Diff(server.Spec, command.Spec); diff != "" {
				t.Errorf("the defaults differ (-server +command):\n%s", diff)
			}
		})
	}
}

func TestValuesStoredBeforeARuleLockNothing(t *testing.T) {
	needLocal(t)
	s := newSpace(t)
	const (
		spec     = "/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties/"
		mistakes = `{schedule: {cron: every monday, timeZone: Europe/Pariss}, storage: {url: "s4://maps"}, pods: {resources: {limits: {memory: 512m}}}}`
	)
	accepted := func(name string, flags ...string) bool {
		_, err := kubectl.Run(t.Context(), s.manifest(name, mistakes), append([]string{"apply", "-f", "-"}, flags...)...)
		return err == nil
	}
	for _, field := range []string{"schedule/cron", "schedule/timeZone", "storage/url", "pods/resources/limits"} {
		s.kubectl("patch", "crd", "dustmaps.astro.dustmap.dev", "--type=json", "--patch",
			fmt.Sprintf(`[{"op":"remove","path":"%s%s/x-kubernetes-validations"}]`, spec, strings.ReplaceAll(field, "/", "/properties/")))
	}
	s.eventually("the rules to be lifted", func() bool { return accepted("old") })
	_, err := kubectl.Run(t.Context(), "", "apply", "-k", "../../config/crd")
	s.must(err)
	s.eventually("the rules to hold", func() bool { return !accepted("new", "--dry-run=server") })

	s.apply("old", mistakes, "shards: 2")
	s.awaitCondition("old", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidSchedule)
}
