// Package layering_test holds the direction of imports that docs/architecture.md describes.
package layering_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

const module = "github.com/dustmap-operator/dustmap/"

func TestImportsRunOneWay(t *testing.T) {
	const (
		kubernetes = `k8s\.io|^api/`
		storage    = `gocloud\.dev|aws-sdk|cloud\.google|azure-sdk|^internal/storage/`
		numerics   = `gonum|^internal/(numeric|fit/gaussian)`
	)
	for _, rule := range []struct{ name, packages, never string }{
		{"the API stands alone", "./api/...", `^(controllers|trainer|internal|cmd)\b|controller-runtime|client-go`},
		{"the operator has no numerics and no cloud SDK", "./cmd/dustmap-operator ./controllers/...", `^trainer|` + storage + "|" + numerics},
		{"the trainer talks to no API server", "./cmd/dustmap ./trainer/...", `^controllers|controller-runtime|client-go`},
		{
			"the mathematics knows neither Kubernetes nor storage",
			"./internal/fit/gaussian ./internal/fit/tally ./internal/fit/score ./internal/input/simulate", kubernetes + "|" + storage,
		},
	} {
		cmd := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps"}, strings.Fields(rule.packages)...)...)
		cmd.Dir = testenv.Root(t)
		output, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s: %v", rule.name, err)
		}
		never := regexp.MustCompile(rule.never)
		for path := range strings.FieldsSeq(string(output)) {
			if standard := !strings.Contains(path, "."); !standard && never.MatchString(strings.TrimPrefix(path, module)) {
				t.Errorf("%s, but %s import %s", rule.name, rule.packages, path)
			}
		}
	}
}
