package server_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/cli/server"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
	"github.com/dustmap-operator/dustmap/trainer"
)

const desktop, phone = 1200, 360

// visit is a browser at a site, which it reaches under a path, as through a proxy.
type visit struct {
	*browser
	site *site
	url  string
}

func TestTheExplorerInABrowser(t *testing.T) {
	testenv.Slow(t)
	b, storage := newBrowser(t), storetest.Folder(t)
	location := putBothRuns(t, storage)
	storage.Put(t, "map/runs/"+gaussianRun+"/report.html", []byte("the report"))
	s := start(t, location, server.DefaultLimits)
	proxy := httptest.NewServer(http.StripPrefix("/maps/dust", s))
	defer proxy.Close()
	v := visit{b, s, proxy.URL + "/maps/dust/"}

	v.opensTheViewOfItsURL()
	v.followsClicks()
	v.worksByKeyboard()
	v.dereddensADroppedTable()
	v.fitsAPhone()

	publish(t, location, logNormalRun)
	must(t, s.Refresh(t.Context()))
	v.click("#sky", 0.5, 0.5)
	v.await(`$("#run").textContent == "` + logNormalRun + `" && $("#verdict").textContent.startsWith("Do not rely")`)

	v.showsAFlatMap()
}

// wantView waits for the URL to have numbers, to within the rounding of a click.
func (v visit) wantView(tolerance float64, numbers map[string]float64) {
	v.t.Helper()
	for name, want := range numbers {
		v.await(fmt.Sprintf(`Math.abs((new URLSearchParams(location.search).get(%q) ?? NaN) - %g) <= %g`, name, want, tolerance))
	}
}

// wantReading compares the number on the page with the server's.
func (v visit) wantReading(position string) {
	v.t.Helper()
	var want struct{ Extinction, ExtinctionStd float64 }
	must(v.t, json.Unmarshal(v.site.get("/v1/extinction?"+position).body, &want))
	value, _, _ := strings.Cut(v.text("#reading b"), " ")
	if got, err := strconv.ParseFloat(strings.Replace(value, "−", "-", 1), 64); err != nil || math.Abs(got-want.Extinction) > want.ExtinctionStd/10 {
		v.t.Errorf("the page says %q at %s, want %+v", v.text("#reading"), position, want)
	}
}

// alphas is an expression for the opacity of a picture in its middle, and in its top left corner.
func alphas(picture string) string {
	return `[0.5, 0.02].map(share => { const c = $("` + picture + ` canvas"); return c.getContext("2d").getImageData(share * c.width, share * c.height, 1, 1).data[3] }).join()`
}

func (v visit) opensTheViewOfItsURL() {
	v.open(v.url+"?l=30&b=5&distance=80&z=%3Cb%3E", desktop)
	v.wantReading("l=30&b=5&distance=80")
	for expression, want := range map[string]any{
		`$("#run").textContent + ": " + $("#headline").textContent.slice(0, 8)`:                       gaussianRun + ": This map",
		`[...document.querySelectorAll("nav a:not([hidden])")].map(a => a.text).join()`:               "Report,HEALPix FITS,API",
		`fetch($("#report").href).then(r => r.text())`:                                                "the report",
		`$("#figures").textContent.includes("Test RMSE")`:                                             true,
		`$("#distance-text").value + ", " + $("#height-text").value`:                                  "80 pc, 0 pc",
		`$("#sky-scale svg").ariaLabel.startsWith("Extinction in V, on a logarithmic")`:               true,
		`[...document.querySelectorAll("#profile .band")].filter(e => e.getBBox().height > 1).length`: 4.0,
		`performance.getEntriesByType("resource").every(r => r.name.startsWith("` + v.url + `"))`:     true,
		alphas("#sky") + ` + " " + ` + alphas("#plane"):                                               "255,0 255,0",
	} {
		if got := v.eval(expression); got != want {
			v.t.Errorf("%s is %v, want %v", expression, got, want)
		}
	}
}

func (v visit) followsClicks() {
	// Hammer's projection has l = 90° at 0.5412 of the way to the left, and b = 30° at 0.3660 of the way up.
	v.click("#sky", 0.5-0.5412/2, 0.5)
	v.wantView(0.7, map[string]float64{"l": 90, "b": 0, "distance": 80})
	v.click("#plane", 0.6, 0.38) // it spans −100 to 150 pc in x, and 145 to −105 pc in y
	v.wantView(1.5, map[string]float64{"l": 45, "b": 0, "distance": 50 * math.Sqrt2})
	v.click("#sky-in", 0.5, 0.5)
	v.click("#sky", 0.5, 0.5-0.3660)
	v.wantView(1.5, map[string]float64{"l": 45, "b": 30})
	v.wantView(0, map[string]float64{"zoom": 2})

	const seen = `$("#reading").textContent + $("#sky svg").innerHTML + $("#sky canvas").toDataURL() + $("#plane canvas").toDataURL()`
	before := v.eval(seen)
	if v.open(fmt.Sprint(v.eval("location.href")), desktop); v.eval(seen) != before {
		v.t.Errorf("%v opens as another view", v.eval("location.href"))
	}
}

func (v visit) worksByKeyboard() {
	v.open(v.url+"?l=0&b=0&distance=50", desktop)
	v.tabTo("sky")
	v.press("ArrowRight", "ArrowUp", "ArrowUp")
	v.wantView(0, map[string]float64{"l": 359, "b": 2})
	const pictures = `[$("#sky canvas").toDataURL(), $("#plane canvas").toDataURL()]`
	v.eval("window.before = " + pictures)
	v.tabTo("distance")
	v.press("End")
	v.tabTo("height")
	v.press("Home")
	v.await(pictures + `.every((now, i) => now != before[i]) && $("#reading").textContent.includes("to the map's edge at 150.1 pc")`)
	v.wantReading("l=359&b=2&beyond=edge")

	v.tabTo("frame")
	v.press("ArrowDown", "Tab", "25:00:00", "Tab", "+24:07:00", "Enter")
	v.await(`$("#aim-error").textContent.includes("hours under 24")`)
	v.tabTo("longitude")
	v.press("03:47:24", "Enter")
	v.wantView(0.02, map[string]float64{"l": 166.64, "b": -23.46}) // the Pleiades
	v.await(`!$("#aim-error").textContent`)
	v.tabTo("file")
}

func (v visit) dereddensADroppedTable() {
	const table = "name,l,b,distance\n<img id=injected src=x>,30,5,3\n"
	path := filepath.Join(v.t.TempDir(), "<img id=injected>.csv")
	must(v.t, os.WriteFile(path, []byte(table), 0o600))
	v.drop(path, "#sky")
	v.await(`$("#outcome .error")?.textContent.includes("set distance-unit to pc")`)
	v.tabTo("bands")
	v.press("G,Ks", "Tab", "distance-unit=pc", "Enter")
	v.await(`$("#outcome a") && !$("#injected") && $("#outcome pre").textContent.includes("<img")`)

	downloads := v.t.TempDir()
	v.call("Browser.setDownloadBehavior", object{"behavior": "allow", "downloadPath": downloads})
	v.click("#outcome a", 0.1, 0.3)
	var saved []string
	v.until("the table is saved", func() bool {
		saved, _ = filepath.Glob(filepath.Join(downloads, "*-dereddened.csv"))
		return len(saved) > 0
	})
	got, err := os.ReadFile(saved[0])
	if want := v.site.post("/v1/query?distance-unit=pc&bands=G,Ks", []byte(table)).body; err != nil || string(got) != string(want) {
		v.t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func (v visit) fitsAPhone() {
	v.open(v.url, phone)
	const misfits = `[...document.querySelectorAll("main :is(button, select, input:not(#file), .picture, #profile text)")].filter(e => {
		const box = e.getBoundingClientRect();
		return box.width > 0 && (box.left < 0 || box.right > 360 || e instanceof HTMLElement && Math.min(box.width, box.height) < 30);
	}).map(e => e.outerHTML).join() + document.documentElement.scrollWidth`
	if got := v.eval(misfits); got != "360" {
		v.t.Errorf("a phone 360 wide shows %v", got)
	}
}

func (v visit) showsAFlatMap() {
	dm := &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{
		Catalog: v1alpha1.Catalog{Simulated: &v1alpha1.Simulation{Field: "Paper2D", Stars: 300}},
		Grid:    v1alpha1.Grid{Points: []int32{5, 5}}, Storage: v1alpha1.Storage{URL: v.t.TempDir()},
	}}
	_, err := trainer.Fit(v.t.Context(), dm, trainer.Options{})
	must(v.t, err)
	v.site = start(v.t, dm.Spec.Storage.URL, server.DefaultLimits)
	v.open(v.site.url+"?l=90&distance=1", desktop)
	v.wantReading("x=0&y=1")
	v.click("#plane", 0.25, 0.5)
	v.wantView(1.5, map[string]float64{"l": 180})
	v.await(`$("#sky-panel").hidden && !$("#trouble").textContent && ` + alphas("#plane") + ` == "255,255"`)
}
