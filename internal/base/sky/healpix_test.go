package sky_test

import (
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestPixelsAreHealpys(t *testing.T) {
	var pixels [][2]int // NSIDE and number
	rng := rand.New(rand.NewPCG(1, 2))
	for h := sky.HEALPix(1); h <= 8192; h *= 2 {
		for i := range min(h.Len(), 768) {
			if h.Len() > 768 {
				i = rng.IntN(h.Len())
			}
			pixels = append(pixels, [2]int{int(h), i})
		}
		for base := range 12 { // the tips of the diamonds, at the poles too
			pixels = append(pixels, [2]int{int(h), base * h.Len() / 12}, [2]int{int(h), (base+1)*h.Len()/12 - 1})
		}
	}
	const script = `import json, sys, healpy, numpy
print(json.dumps(numpy.transpose(healpy.pix2vec(*numpy.transpose(json.load(sys.stdin)), nest=True)).tolist()))`
	question, err := json.Marshal(pixels)
	cmd := exec.CommandContext(t.Context(), testenv.PythonWithDustmaps(t), "-c", script)
	cmd.Stdin = strings.NewReader(string(question))
	answer, runErr := cmd.Output()
	var want []star.Vec
	if err != nil || runErr != nil || json.Unmarshal(answer, &want) != nil || len(want) != len(pixels) {
		t.Fatalf("healpy answered %.200s: %v, %v", answer, err, runErr)
	}
	for i, p := range pixels {
		// Next to a pole, the rounding of z is magnified by NSIDE.
		if got := sky.HEALPix(p[0]).Centre(p[1]); !floats.EqualApprox(got[:], want[i][:], 1e-11) {
			t.Fatalf("pixel %d of NSIDE %d is at %v, and healpy has it at %v", p[1], p[0], got, want[i])
		}
	}
}
