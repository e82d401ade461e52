package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func TestPublishGoesBackToAStoredRun(t *testing.T) {
	location := t.TempDir()
	fit := func(seed int, require string) {
		manifest := fileOf(t, fmt.Sprintf(`{apiVersion: astro.dustmap.dev/v1alpha1, kind: DustMap, metadata: {name: map}, spec: {
  catalog: {simulated: {field: Paper2D, stars: 200, seed: %d}}, grid: {points: [4, 4]}, test: {require: {%s}}}}`, seed, require))
		if _, _, err := execute(t, "fit", "-f", manifest, "--out", location); (err == nil) != (require == "") {
			t.Fatal(err)
		}
	}
	list := func() (runs []struct{ Run, URL, State string }) {
		if err := json.Unmarshal([]byte(succeed(t, "runs", location, "--json")), &runs); err != nil {
			t.Fatal(err)
		}
		return runs
	}
	fit(1, "")
	fit(2, "")
	fit(3, "minStars: 1000")
	runs := list()
	rejected, second, first := runs[0], runs[1], runs[2]

	for _, step := range []struct {
		args               []string
		refusal, published string
	}{
		{[]string{first.URL}, "", first.Run},
		{[]string{location, second.Run}, "", second.Run},
		{[]string{location}, "name one run", second.Run},
		{[]string{location, "mistyped"}, first.Run, second.Run},
		{[]string{rejected.URL}, "--force", second.Run},
		{[]string{rejected.URL, "--force"}, "", rejected.Run},
	} {
		_, _, err := execute(t, append([]string{"publish"}, step.args...)...)
		if fault.IsInput(err) != (step.refusal != "") || !strings.Contains(fmt.Sprint(err), step.refusal) {
			t.Errorf("%q gave %v", step.args, err)
		}
		if top := list()[0]; top.Run != step.published || top.State != "published" {
			t.Errorf("after %q the latest run is %+v, want %s", step.args, top, step.published)
		}
	}

	if err := os.Truncate(filepath.Join(first.URL, "model"), 40); err != nil {
		t.Fatal(err)
	}
	if _, _, err := execute(t, "publish", first.URL); !fault.IsInput(err) || list()[0].Run != rejected.Run {
		t.Errorf("a damaged run gave %v", err)
	}
}
