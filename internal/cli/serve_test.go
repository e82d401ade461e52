package cli_test

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

const exampleLogNormalMap = "../../trainer/testdata/v2/lognormal-run"

// serving is a process of dustmap serve.
type serving struct {
	*exec.Cmd
	url string
	log *bufio.Scanner
}

func serve(t *testing.T, args ...string) *serving {
	t.Helper()
	return startServer(t, exec.CommandContext(t.Context(), install(t), append([]string{"serve", "--listen=127.0.0.1:0"}, args...)...))
}

// startServer leaves it no folder for temporary files, as in a pod with a read-only root.
func startServer(t *testing.T, cmd *exec.Cmd) *serving {
	t.Helper()
	cmd.Env = append(cmd.Environ(), "TMPDIR="+filepath.Join(t.TempDir(), "absent"))
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	s := &serving{Cmd: cmd, log: bufio.NewScanner(stderr)}
	s.url = s.await(t, "listening on ")
	return s
}

// await reads the log up to a text, and returns the rest of its line.
func (s *serving) await(t *testing.T, text string) string {
	t.Helper()
	for s.log.Scan() {
		if _, rest, found := strings.Cut(s.log.Text(), text); found {
			return rest
		}
		t.Log(s.log.Text())
	}
	t.Fatalf("the server ended without saying %q", text)
	return ""
}

// fetch posts a body, unless that is empty.
func (s *serving) fetch(t *testing.T, path, body string) (status int, answer string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), map[bool]string{true: "GET", false: "POST"}[body == ""], s.url+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // It is only read.
	content, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(content)
}

func asQuery(flags []string) string {
	parameters := url.Values{}
	for _, flag := range flags {
		name, value, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
		parameters.Add(name, value)
	}
	return "?" + parameters.Encode()
}

func TestAPostedTableComesBackAsQueryWritesIt(t *testing.T) {
	const table = "name;RA;DEC;r;e\n\"=1;<b>\";03:47:24;+24:07:00;0,08;0,01\nÇelik;10:00:00;-50:00:00;9;\nnone;;;;\n"
	read := []string{"--column=distance=r", "--column=distanceError=e", "--distance-unit=kpc", "--frame=B1950"}
	for _, source := range []string{exampleMap, exampleLogNormalMap} {
		s := serve(t, source)
		for _, flags := range [][]string{
			{"--exact"}, {"--beyond=edge", "--prefix=A "}, {"--samples=3", "--sample-density", "--seed=5"},
			{"--bands=g,E(B-V)", "--band=V", "--law=SchlaflyFinkbeiner2011"},
		} {
			flags = append(flags, read...)
			want := succeed(t, append([]string{"query", source, fileOf(t, table)}, flags...)...)
			if _, got := s.fetch(t, "/v1/query"+asQuery(flags), table); got != want {
				t.Errorf("%s %q gave\n%s\nwant\n%s", source, flags, got, want)
			}
		}
	}
}

// servedPoint keeps numbers as they were written.
type servedPoint struct {
	Distance, Extinction, ExtinctionStd, ExtinctionTotalStd, Density, DensityStd json.Number
	Inside, Supported                                                            json.RawMessage
	ExtinctionSamples, DensitySamples                                            [1]json.Number
	Bands                                                                        map[string]struct{ Value, Std json.Number }
}

// row has the point's cells in the order of query's columns, from the distance on.
func (p servedPoint) row(law string) string {
	cells := []json.Number{
		p.Distance, p.Extinction, p.ExtinctionStd, p.Density, p.DensityStd, json.Number(p.Inside), p.ExtinctionSamples[0], p.DensitySamples[0],
		p.ExtinctionTotalStd, json.Number(p.Supported), p.Bands["A_Ks"].Value, p.Bands["A_Ks"].Std,
	}
	var row strings.Builder
	for _, cell := range cells {
		row.WriteString(cell.String() + ",")
	}
	return row.String() + law
}

func TestServedPositionsHaveTheDigitsOfQuery(t *testing.T) {
	for _, source := range []string{exampleMap, exampleLogNormalMap} {
		s := serve(t, source)
		for _, position := range []string{
			"--l=30 --b=5 --distance=100 --distance-error=10", "--ra=03:47:24 --dec=+24:07:00 --distance=60", "--x=30 --y=-40 --z=0",
			"--l=1 --b=2 --distance=5000", "--l=1 --b=2 --distance=5000 --beyond=edge", "--l=200 --b=-3 --step=30", "--l=9 --b=9 --distance=50 --step=20",
		} {
			flags := strings.Fields(position + " --samples=1 --sample-density --seed=3 --bands=Ks --band=V")
			path := "/v1/extinction" + asQuery(flags)
			if strings.Contains(position, "--step") {
				path, flags = "/v1/sightline"+asQuery(flags), append(flags, "--sightline")
			}
			rows, err := csv.NewReader(strings.NewReader(succeed(t, append([]string{"query", source}, flags...)...))).ReadAll()
			var got struct {
				servedPoint
				Law    string
				Points []servedPoint
			}
			if _, answer := s.fetch(t, path, ""); err != nil || json.Unmarshal([]byte(answer), &got) != nil || max(len(got.Points), 1) != len(rows)-1 {
				t.Fatalf("%s gave %s, and query %q (%v)", path, answer, rows, err)
			}
			got.Points = append(got.Points, got.servedPoint)
			for i, row := range rows[1:] {
				if want := strings.Join(row[len(row)-13:], ","); got.Points[i].row(got.Law) != want {
					t.Errorf("%s %s gave\n%s, want\n%s", source, path, got.Points[i].row(got.Law), want)
				}
			}
		}
	}
}

func TestDustmapsWorksBothWays(t *testing.T) {
	testenv.Slow(t)
	python, fitsverify, dir := testenv.PythonWithDustmaps(t), testenv.Command(t, "fitsverify"), t.TempDir()
	source, mean, samples := filepath.Join(dir, "map"), filepath.Join(dir, "mean.fits"), filepath.Join(dir, "samples.fits")
	succeed(t, "fit", fileOf(t, succeed(t, "simulate", "--field=Galaxy", "--stars=8000")), "--out", source, "--resolution=5", "--band=V")
	succeed(t, "export", source, "--healpix=32", "--out", mean)
	succeed(t, "export", source, "--healpix=32", "--shells=100", "--samples=3", "--seed=7", "--out", samples)
	runProgram(t, exec.CommandContext(t.Context(), fitsverify, "-e", mean, samples)) // it warns of the spaces in dustmaps' column names

	cmd := exec.CommandContext(t.Context(), python, "testdata/dustmaps_test.py", install(t), source, serve(t, source).url, mean, samples)
	cmd.Env = append(os.Environ(), "no_proxy=*", "DUSTMAPS_CONFIG_FNAME="+fileOf(t, "{}"))
	t.Log("the files' median differences from query: ", runProgram(t, cmd))
}

func TestServeWaitsForItsFirstMap(t *testing.T) {
	location := filepath.Join(t.TempDir(), "map")
	s := serve(t, location, "--wait", "--refresh=20ms")
	s.await(t, "waiting for a map")
	for path, want := range map[string]int{"/healthz": 200, "/metrics": 200, "/readyz": 503, "/v1/extinction?x=1&y=2&z=3": 503} {
		if status, answer := s.fetch(t, path, ""); status != want {
			t.Errorf("%s gave %d and %s, want %d", path, status, answer, want)
		}
	}
	if err := os.CopyFS(location, os.DirFS(exampleMap)); err != nil {
		t.Fatal(err)
	}
	run := s.await(t, "serving run ")
	if status, answer := s.fetch(t, "/readyz", ""); status != 200 || !strings.Contains(answer, run) {
		t.Errorf("got %d and %s from run %s", status, answer, run)
	}
}

func TestSIGTERMLetsARequestFinish(t *testing.T) {
	const table = "l,b,parallax\n30,5,10\n"
	s := serve(t, exampleMap)
	dial := func() (net.Conn, error) {
		return new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(s.url, "http://"))
	}
	conn, err := dial()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close() //nolint:errcheck // The server closes it first.
	answers := bufio.NewReader(conn)
	_, _ = io.WriteString(conn, "POST /v1/query HTTP/1.1\r\nHost: here\r\nExpect: 100-continue\r\nContent-Length: 21\r\n\r\n")
	if line, err := answers.ReadString('\n'); err != nil || !strings.Contains(line, "100 Continue") || s.Process.Signal(syscall.SIGTERM) != nil {
		t.Fatalf("got %q and %v", line, err)
	}
	for other, err := dial(); err == nil; other, err = dial() { // until it has stopped listening
		_ = other.Close()
	}
	_, _ = io.WriteString(conn, table)
	rest, err := io.ReadAll(answers)
	if want := succeed(t, "query", exampleMap, fileOf(t, table)); err != nil || !strings.HasSuffix(string(rest), want) {
		t.Errorf("got %s and %v", rest, err)
	}
	if err := s.Wait(); err != nil {
		t.Errorf("the server ended with %v", err)
	}
}

func TestServeRefuses(t *testing.T) {
	for want, args := range map[string][]string{
		"give one map":       {},
		"maps not found":     {t.TempDir()},
		"give --listen":      {exampleMap, "--listen=8080"},
		"must be above 0":    {exampleMap, "--refresh=0"},
		"--max-samples must": {exampleMap, "--max-samples=10001"},
		"--max-tables must":  {exampleMap, "--max-tables=0"},
		"ftp":                {"ftp://maps/local", "--wait"},
	} {
		if _, _, err := execute(t, append([]string{"serve", "--listen=127.0.0.1:0"}, args...)...); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", args, err, want)
		}
	}
}
