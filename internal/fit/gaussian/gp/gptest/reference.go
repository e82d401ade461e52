package gptest

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

//go:embed reference_test.py
var referenceScript string

// Answer is what the reference finds.
type Answer struct {
	ELBO float64
	// Predictions is indexed by [star.Quantity].
	Predictions [len(star.Quantities)]Prediction
}

// Reference solves a problem with a fixed, isotropic kernel in numpy, star by star: by the sparse
// variational fit, or by the full Gaussian process if exact.
func Reference(tb testing.TB, p *gp.Problem, exact bool, extinctions []gp.Observation, at []star.Vec) Answer {
	tb.Helper()
	request, err := json.Marshal(map[string]any{
		"kernel": p.Family.Name, "ell": p.LengthScale, "variance": p.Variance, "zeroMean": p.ZeroMean,
		"grid": p.Grid, "exact": exact, "stars": extinctions, "at": at,
	})
	if err != nil {
		tb.Fatal(err)
	}
	cmd := exec.CommandContext(tb.Context(), testenv.Python(tb, "scipy"), "-B", "-c", referenceScript)
	cmd.Dir, cmd.Stdin, cmd.Stderr = testenv.Shared(tb, "reference"), bytes.NewReader(request), os.Stderr
	output, err := cmd.Output()
	var answer Answer
	if err == nil {
		err = json.Unmarshal(output, &answer)
	}
	if err != nil {
		tb.Fatalf("the reference failed: %v", err)
	}
	return answer
}
