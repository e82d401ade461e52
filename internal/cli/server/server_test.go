package server_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/cli/server"
)

// withFiles copies a map, and gives its run a report and a cube.
func withFiles(t *testing.T, source, run string) string {
	t.Helper()
	location := t.TempDir()
	must(t, os.CopyFS(location, os.DirFS(source)))
	for _, name := range []string{"report.html", "map.fits"} {
		must(t, os.WriteFile(filepath.Join(location, "runs", run, name), []byte("the "+name), 0o600))
	}
	return location
}

func TestEveryDescribedPathAnswersForBothModels(t *testing.T) {
	for source, run := range map[string]string{gaussianMap: gaussianRun, logNormalMap: logNormalRun} {
		s := start(t, withFiles(t, source, run), server.DefaultLimits)
		api, err := s.api()
		must(t, err)
		must(t, api.Validate(t.Context()))
		queries := map[string]string{
			"/v1/extinction": "?l=1&b=2&beyond=edge&bands=G&band=V&samples=2&sample-density", "/v1/sightline": "?ra=1&dec=2&distance=999",
			"/v1/sky.png": "?width=64", "/v1/plane.png": "?width=64", "/healpix.fits": "?healpix=2",
		}
		bodies := map[string]string{"/v1/query": "l,b,parallax\n1,2,30\n", "/api/v2/{name}/query": `{"l": [1, 2], "b": 3, "d": 0.03}`}
		for path, item := range api.Paths.Map() {
			var a answer
			if item.Post != nil {
				a = s.post(strings.Replace(path, "{name}", "any", 1), []byte(bodies[path]))
			} else {
				a = s.get(path + queries[path])
			}
			if a.status != http.StatusOK || (a.run() != run && path != "/metrics") {
				t.Errorf("%s gave %d and %.200s from the run %q", path, a.status, a.body, a.run())
			}
		}
		if a := s.get("/report.html"); string(a.body) != "the report.html" || !strings.HasPrefix(a.header.Get("Content-Security-Policy"), "sandbox") {
			t.Errorf("the report is %s, with %v", a.body, a.header)
		}
	}
}

func TestTheMapIsDescribedWithItsReportsVerdict(t *testing.T) {
	var got struct {
		Model   string
		Max     []float64
		Verdict struct{ Grade, Headline string }
		Files   []string
	}
	body := start(t, logNormalMap, server.DefaultLimits).get("/v1/map").body
	must(t, json.Unmarshal(body, &got))
	if got.Model != "LogNormal" || got.Max[2] != 200 || got.Verdict.Grade != "bad" || !strings.Contains(got.Verdict.Headline, "does not beat uniform dust") ||
		got.Files != nil || bytes.Contains(body, []byte("testdata")) {
		t.Errorf("got %s", body)
	}
}

func TestErrorsNameTheirParameter(t *testing.T) {
	s := start(t, logNormalMap, server.DefaultLimits)
	const here = "/v1/extinction?l=1&b=2&distance=3"
	for path, want := range map[string]struct {
		status          int
		parameter, text string
	}{
		"/v1/extinction":                     {400, "l", "give l, b and distance"},
		"/v1/extinction?l=1&b=2":             {400, "distance", "/v1/sightline for all in that direction, or beyond=edge"},
		"/v1/extinction?l=1&b=91&distance=3": {400, "b", "within ±90"},
		"/v1/extinction?l=x&b=2&distance=3":  {400, "l", "is no angle"},
		"/v1/extinction?l=1&b=2&distance=":   {400, "distance", "must be a number"},
		"/v1/extinction?x=1e300&y=0&z=0":     {400, "x", "finite"},
		here + "&distance-error=-1":          {400, "distance-error", "0 or more"},
		here + "&distanceError=1":            {400, "distanceError", "did you mean distance-error"},
		here + "&url=http://127.0.0.1/":      {400, "url", "no parameter"},
		here + "&l=2":                        {400, "l", "give it once"},
		here + "&distance-unit=ly":           {400, "distance-unit", "kpc"},
		here + "&bands=G":                    {400, "band", "as in band=V"},
		here + "&bands=--seed&band=V":        {400, "bands", `no band "--seed"`},
		here + "&bands=G&band=V&law=Ohm":     {400, "law", "no law"},
		here + "&beyond=far":                 {400, "beyond", "empty or edge"},
		here + "&samples=101":                {413, "samples", "at most 100"},
		here + "&seed=-1":                    {400, "seed", "whole number"},
		here + "&%zz":                        {400, "", "malformed"},
		"/v1/sightline?l=1&b=2&step=0.01":    {400, "step", "at most 2000 steps"},
		"/v1/sky.png?width=1e9":              {400, "width", "from 16 to 2000"},
		"/v1/sky.png?zoom=NaN":               {400, "zoom", "from 1 to"},
		"/v1/plane.png?z=201":                {400, "z", "from -200 to 200"},
		"/v1/plane.png?quantity=colour":      {400, "quantity", "extinction or density"},
		"/healpix.fits?healpix=3":            {400, "healpix", "power of two"},
		"/healpix.fits?shells=2.5":           {400, "shells", "whole number"},
		"/healpix.fits?healpix=1024":         {413, "healpix", "the limit is 64"},
		"/v1/query":                          {405, "", "takes POST"},
		"/map.fits":                          {404, "", "has no map.fits"},
		"/explorer/..%2Fserver.go":           {404, "", "no such path"},
		"/v2":                                {404, "", "no such path"},
	} {
		s.wantRefusal(path, s.get(path), want.status, want.parameter, want.text)
	}
}

func TestNoParametersMakeTheServerFail(t *testing.T) {
	values := rapid.SampledFrom([]string{"", "0", "-0", "1", "90", "-90", "360", "1e-320", "1e99", "NaN", "Inf", "edge", "kpc", "B1950", "Galactic", "G", "\x00<"})
	others := rapid.SampledFrom([]string{"beyond", "samples", "sample-density", "distance", "distance-error", "distance-unit", "frame", "step"})
	for _, source := range []string{gaussianMap, logNormalMap} {
		s := start(t, source, server.DefaultLimits)
		testenv.Property(t, func(t *rapid.T) {
			path := rapid.SampledFrom([]string{"/v1/extinction?", "/v1/sightline?"}).Draw(t, "path")
			parameters := url.Values{}
			names := rapid.SampledFrom([][]string{{"l", "b"}, {"l", "b", "distance"}, {"ra", "dec", "distance"}, {"x", "y", "z"}}).Draw(t, "position")
			for _, name := range append(rapid.SliceOfN(others, 0, 2).Draw(t, "others"), names...) {
				parameters.Set(name, values.Draw(t, name))
			}
			a := s.get(path + parameters.Encode())
			if _, parameter := a.refusal(); a.status != http.StatusOK && (a.status >= 500 || parameter == "") {
				t.Fatalf("got %d and %s", a.status, a.body)
			}
		})
	}
}

func TestMetricsCountByEndpoint(t *testing.T) {
	s := start(t, gaussianMap, server.DefaultLimits)
	for _, path := range []string{"/v1/extinction?x=1&y=2&z=3", "/v1/extinction", "/v1/extinction", "/secret"} {
		s.get(path)
	}
	metrics := string(s.get("/metrics").body)
	for _, want := range []string{
		`dustmap_server_requests_total{code="200",path="/v1/extinction"} 1`, `dustmap_server_requests_total{code="400",path="/v1/extinction"} 2`,
		`dustmap_server_requests_total{code="404",path="other"} 1`, `dustmap_server_request_duration_seconds_count{path="/v1/extinction"} 3`,
		`dustmap_server_run_info{run="` + gaussianRun + `"} 1`, `dustmap_server_requests_in_hand{kind="tables"} 0`,
	} {
		if !strings.Contains(metrics, want+"\n") {
			t.Errorf("the metrics lack %s", want)
		}
	}
}
