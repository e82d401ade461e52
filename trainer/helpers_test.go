package trainer_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/trainer"
)

// smallGrid keeps a fit of the two-dimensional field quick.
const smallGrid = "grid: {min: [-2, -2], max: [2, 2], points: [12, 12]}"

// dustMap builds a DustMap from lines of its spec, stored in a new folder unless they say otherwise.
func dustMap(t *testing.T, lines ...string) *v1alpha1.DustMap {
	t.Helper()
	dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{Storage: v1alpha1.Storage{URL: t.TempDir()}}}
	for _, line := range lines {
		if err := yaml.UnmarshalStrict([]byte(line), &dm.Spec); err != nil {
			t.Fatal(err)
		}
	}
	return dm
}

func table(url string) string { return fmt.Sprintf("catalog: {url: %q}", url) }

func simulated(field string, stars, seed int) string {
	return fmt.Sprintf("catalog: {simulated: {field: %s, stars: %d, seed: %d}}", field, stars, seed)
}

func mustFit(t *testing.T, dm *v1alpha1.DustMap) *v1alpha1.Result {
	t.Helper()
	result, err := trainer.Fit(t.Context(), dm, trainer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func details(t *testing.T, url string) (d history.Details) {
	t.Helper()
	_, record, err := mapstore.Open(t.Context(), url)
	if err == nil {
		err = json.Unmarshal(record.Details, &d)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func paperStars(count int64) []star.Star {
	return simulate.Catalog{Field: simulate.Paper2D, Stars: count, Noise: 2, Seed: 1}.All()
}

// csvOf writes two-dimensional stars with every digit.
func csvOf(stars []star.Star) []byte {
	text := []byte("x,y,extinction,extinction_error,true_extinction\n")
	for _, s := range stars {
		text = fmt.Appendf(text, "%v,%v,%v,%v,%v\n", s.Position[0], s.Position[1], s.Extinction.Value, s.Extinction.Error, s.TrueExtinction.Value)
	}
	return text
}

// inParsecs is needed by tables of the two-dimensional field, which is small enough to be in kpc.
const inParsecs = "catalog: {distanceUnit: pc}"

func write(t *testing.T, dir, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// requireSameFit allows for sums taken in another order, and for what a search makes of that.
func requireSameFit(t *testing.T, got, want *v1alpha1.Result) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 0), cmpopts.IgnoreFields(v1alpha1.Result{}, "Run", "URL")); diff != "" {
		t.Fatalf("the results differ (-want +got):\n%s", diff)
	}
}

func warns(result *v1alpha1.Result, text string) bool {
	return strings.Contains(strings.Join(result.Warnings, "\n"), text)
}
