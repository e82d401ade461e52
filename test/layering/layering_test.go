// Package layering_test holds the direction of imports that docs/architecture.md describes.
package layering_test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

const module = "github.com/dustmap-operator/dustmap/"

// layers are the folders of internal. Each may import only itself and those after it.
var layers = []string{"cli", "output", "fit", "input", "storage", "protocol", "numeric", "base"}

// list returns the lines that go list prints, without the module's prefix.
func list(t *testing.T, args ...string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	cmd.Dir = testenv.Root(t)
	output, err := cmd.Output()
	if err != nil || len(output) == 0 {
		t.Fatalf("go list %q: %v", args, err)
	}
	return strings.Split(strings.ReplaceAll(strings.TrimSpace(string(output)), module, ""), "\n")
}

func layerOf(path string) int {
	rest, internal := strings.CutPrefix(path, "internal/")
	if folder, _, _ := strings.Cut(rest, "/"); internal {
		return slices.Index(layers, folder)
	}
	return -1
}

func TestImportsRunDownTheLayers(t *testing.T) {
	for _, line := range list(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./internal/...") {
		paths := strings.Fields(line)
		own := layerOf(paths[0])
		if own < 0 {
			t.Errorf("%s is in none of the layers %v", paths[0], layers)
		}
		for _, path := range paths[1:] {
			if other := layerOf(path); (other >= 0 && other < own) || (path == "trainer" && own > 0) || path == "controllers" {
				t.Errorf("%s imports %s, which is above it", paths[0], path)
			}
		}
	}
}

func TestOnlyTheListOfModelsKnowsThem(t *testing.T) {
	model := regexp.MustCompile(`^internal/fit/(gaussian|lognormal)\b`)
	for _, line := range list(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, ".", "./internal/...", "./trainer", "./controllers") {
		paths := strings.Fields(line)
		if paths[0] == "internal/fit/models" || paths[0] == "internal/fit/budget" {
			continue
		}
		for _, path := range paths[1:] {
			if imported := model.FindString(path); imported != "" && imported != model.FindString(paths[0]) {
				t.Errorf("%s imports %s; go through fit.Model or fit.Map", paths[0], path)
			}
		}
	}
}

func TestPartsLeaveOutWhatTheyMustNotNeed(t *testing.T) {
	const (
		kubernetes = `k8s\.io|^api/`
		storage    = `gocloud\.dev|aws-sdk|cloud\.google|azure-sdk|^internal/storage/`
		numerics   = `gonum|^internal/numeric/`
	)
	// The front of a model reads the spec, and so does its sizing. All below that is mathematics.
	readsSpec := regexp.MustCompile(`^internal/fit(/(gaussian|lognormal)(/sizing)?|/models|/budget|/history)?$`)
	mathematics := "./" + strings.Join(slices.DeleteFunc(list(t, "./internal/fit/...", "./internal/numeric/..."), readsSpec.MatchString), " ./")
	for _, rule := range []struct{ name, packages, never string }{
		{"the API stands alone", "./api/...", `^(controllers|trainer|internal|cmd)\b|controller-runtime|client-go`},
		{"the operator has no numerics and no cloud SDK", "./cmd/dustmap-operator ./controllers/...", `^trainer|` + storage + "|" + numerics},
		{"the trainer talks to no API server", "./cmd/dustmap ./trainer/...", `^controllers|controller-runtime|client-go`},
		{"no model knows storage", "./internal/fit/...", storage},
		{"the mathematics does not know Kubernetes", mathematics + " ./internal/input/simulate", kubernetes},
	} {
		never := regexp.MustCompile(rule.never)
		for _, path := range list(t, append([]string{"-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}"}, strings.Fields(rule.packages)...)...) {
			if never.MatchString(path) {
				t.Errorf("%s, but %s import %s", rule.name, rule.packages, path)
			}
		}
	}
}
