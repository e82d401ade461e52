package report_test

import (
	"bytes"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/trainer"
)

const (
	markup = `<img src=x id=injected>`
	flat   = "grid: {min: [-2, -2], max: [2, 2], points: [8, 8]}\n"
	paper  = "catalog: {simulated: {field: Paper2D, stars: 3000}}\n"
	clouds = "catalog: {simulated: {field: Clouds, stars: 5000}}\ngrid: {min: [-250, -250, -50], max: [250, 250, 50], points: [7, 7, 3]}\n"
)

var withoutPictures = regexp.MustCompile(`"data:[^"]*"`)

// reportOf fits a spec, and returns its run's page.
func reportOf(t *testing.T, spec string) string {
	t.Helper()
	dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{Storage: v1alpha1.Storage{URL: t.TempDir()}}}
	if err := yaml.UnmarshalStrict([]byte(spec), &dm.Spec); err != nil {
		t.Fatal(err)
	}
	_, fitErr := trainer.Fit(t.Context(), dm, trainer.Options{}) // a rejected run has a report too
	pages, _ := filepath.Glob(filepath.Join(dm.Spec.Storage.URL, "runs/*/report.html"))
	if len(pages) != 1 {
		t.Fatalf("got the pages %q and %v", pages, fitErr)
	}
	page, err := os.ReadFile(pages[0])
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// hostileCatalog is a flat table whose file, column and band are named with markup.
func hostileCatalog(t *testing.T, columns string) string {
	t.Helper()
	var table bytes.Buffer
	if err := (simulate.Catalog{Field: simulate.Paper2D, Stars: 3000, Noise: 1}).WriteCSV(t.Context(), &table); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), markup+".csv")
	if err := os.WriteFile(path, bytes.Replace(table.Bytes(), []byte("extinction,extinction_error"), []byte(markup+",noise"), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("catalog: {url: %q, band: '<i id=injected>', distanceUnit: pc, columns: {%s: %q, %[2]sError: noise}}\n", path, columns, markup)
}

func TestEachKindOfFitGetsItsFigures(t *testing.T) {
	for name, c := range map[string]struct {
		spec      string
		has, lack []string
	}{
		"simulated": {clouds + "kernel: {type: Auto}", []string{
			"Mean density", "True density", "Uncertainty", `type="range"`, "To the edge of the box", "Edge on", "Predicted against measured",
			"Quantiles", "Coverage", "Error by distance", "ELBO by length scale", "Matern52", "Gneiting", "field: Clouds",
		}, []string{"ELBO by epoch"}},
		"table": {hostileCatalog(t, "extinction") + flat, []string{"Around the plane", "Predicted against true density", html.EscapeString(markup)},
			[]string{markup, "<i id=", `type="range"`, "Edge on"}},
		"densities":  {hostileCatalog(t, "density") + flat, []string{"measured density (mag/pc)"}, []string{"Error by distance"}},
		"stochastic": {paper + flat + "training: {solver: Stochastic, epochs: 3}", []string{"ELBO by epoch"}, nil},
		"iterative":  {paper + flat + "training: {solver: Iterative}", []string{"Iterative", " ± "}, nil},
		"untested":   {paper + flat + "test: {stars: 0}", []string{"is untested"}, []string{"Coverage"}},
		"rejected":   {paper + flat + "test: {require: {maxRMSE: 0.001}}", []string{"was rejected", "above maxRMSE"}, nil},
		"LogNormal": {"model: LogNormal\ngrid: {resolution: 7.5}\ncatalog: {simulated: {field: Clouds, stars: 3000}}", []string{
			"Most probable density", "True density", "The learned spectrum", "Coverage in voids and in clouds", "between sight lines",
		}, []string{"kernel.type", "go negative"}},
		"few stars": {"catalog: {simulated: {field: Clouds, stars: 6}}", []string{"Exact"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			page := reportOf(t, c.spec)
			for _, text := range c.has {
				if !strings.Contains(page, text) {
					t.Errorf("the page lacks %q", text)
				}
			}
			for _, text := range append(c.lack, " NaN", ">NaN", `"NaN`, "+Inf", "%!", "ZgotmplZ") {
				if strings.Contains(withoutPictures.ReplaceAllString(page, ""), text) {
					t.Errorf("the page has %q", text)
				}
			}
		})
	}
}
