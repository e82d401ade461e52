package report_test

import (
	"encoding/json"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

// probe opens the reports in frames as wide as a desktop and a phone, uses them, and prints what it sees.
const probe = `<!DOCTYPE html><link rel="icon" href="data:,">
<iframe src="deep" width="1280" height="800"></iframe><iframe src="deep" width="360" height="700"></iframe>
<iframe src="flat" width="360" height="700"></iframe>
<pre id="seen"></pre>
<script>
onload = () => seen.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(({contentDocument: page, contentWindow: view}) => {
  const shown = () => [...page.querySelectorAll("image[data-frame]")].filter(e => view.getComputedStyle(e).display != "none");
  const state = () => shown().map(e => e.dataset.frame).join() + " " + page.querySelector("output")?.value;
  const before = state(), slider = page.querySelector("input:enabled");
  if (slider) {
    slider.value = 0;
    slider.dispatchEvent(new Event("input"));
  }
  const outside = e => {
    const text = e.getBoundingClientRect(), figure = e.closest("figure").getBoundingClientRect();
    return text.left < figure.left || text.right > figure.right || text.top < figure.top || text.bottom > figure.bottom;
  };
  return {
    Slider: before + " > " + state(),
    Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    Strays: [...page.querySelectorAll("svg text")].filter(outside).length,
    Injected: page.querySelectorAll("#injected").length,
    Requests: view.performance.getEntriesByType("resource").length,
    Background: view.getComputedStyle(page.body).backgroundColor,
  };
}));
</script>`

type seen struct {
	Slider, Background                   string
	Overflow, Strays, Injected, Requests int
}

func TestThePageWorksInABrowser(t *testing.T) {
	chromium := testenv.Command(t, "chromium")
	pages := map[string]string{"/": probe, "/deep": reportOf(t, clouds), "/flat": reportOf(t, hostileCatalog(t, "extinction")+flat)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := io.WriteString(w, pages[r.URL.Path]); err != nil || pages[r.URL.Path] == "" {
			t.Errorf("the browser asked for %s: %v", r.URL, err)
		}
	}))
	defer server.Close()
	for scheme, background := range map[string]string{"0": "rgb(15, 18, 24)", "1": "rgb(246, 247, 249)"} {
		deep := seen{Slider: "3,3,3 0 > 0,0,0 −39", Background: background}
		want := [3]seen{deep, deep, {Slider: " undefined >  undefined", Background: background}}
		if got := look(t, chromium, server.URL, "--blink-settings=preferredColorScheme="+scheme); got != want {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func look(t *testing.T, chromium, url, setting string) (frames [3]seen) {
	t.Helper()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir=" + t.TempDir(), "--dump-dom", setting, url,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root with one
	}
	out, err := exec.CommandContext(t.Context(), chromium, args...).Output()
	found := regexp.MustCompile(`<pre id="seen">(.+)</pre>`).FindSubmatch(out)
	if err != nil || found == nil {
		t.Fatalf("got %v and %s", err, out)
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &frames); err != nil {
		t.Fatal(err)
	}
	return frames
}
