package source

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

const page = "0123456789abcdefghij"

// serve returns a URL, with credentials in it, that handle answers. Requests count from one.
func serve(t *testing.T, handle func(request int32, w http.ResponseWriter, r *http.Request)) string {
	t.Helper()
	t.Setenv(bucket.TimeoutVariable, "300ms")
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handle(requests.Add(1), w, r) }))
	t.Cleanup(server.Close)
	return strings.Replace(server.URL, "://", "://user:secret@", 1) + "/stars.csv?token=secret"
}

func serveRanges(w http.ResponseWriter, r *http.Request, etag string) {
	w.Header().Set("ETag", etag)
	http.ServeContent(w, r, "", time.Time{}, strings.NewReader(page))
}

// cutShort breaks the connection after three bytes.
type cutShort struct{ http.ResponseWriter }

func (c cutShort) Write(p []byte) (int, error) { return c.ResponseWriter.Write(p[:min(len(p), 3)]) }

func TestWebServers(t *testing.T) {
	for name, handle := range map[string]func(int32, http.ResponseWriter, *http.Request){
		"ranges":                   func(_ int32, w http.ResponseWriter, r *http.Request) { serveRanges(w, r, `"1"`) },
		"ranges without a version": func(_ int32, w http.ResponseWriter, r *http.Request) { serveRanges(w, r, "") },
		"a query, run once": func(n int32, w http.ResponseWriter, _ *http.Request) {
			if n == 1 {
				fmt.Fprint(w, page)
			}
		},
		"a download that breaks": func(n int32, w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "20")
			fmt.Fprint(w, page[:min(8*n, 20)])
		},
		"busy, silent and breaking": func(n int32, w http.ResponseWriter, r *http.Request) {
			switch n {
			case 1, 4:
				w.WriteHeader(http.StatusServiceUnavailable)
			case 5:
				<-r.Context().Done()
			default:
				serveRanges(cutShort{w}, r, `"1"`)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			files, err := List(t.Context(), serve(t, handle), "")
			if err != nil {
				t.Fatal(err)
			}
			got, err := readRange(t, files[0], 5, 15)
			if err != nil || got != page[5:15] || files[0].Size() != 20 || files[0].Version == "" || strings.Contains(files[0].Name, "secret") {
				t.Errorf("read %q (%v) from %+v", got, err, files[0])
			}
		})
	}
}

func TestWebFailures(t *testing.T) {
	status := func(code int) func(int32, http.ResponseWriter, *http.Request) {
		return func(_ int32, w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
	}
	for want, c := range map[string]struct {
		handle  func(int32, http.ResponseWriter, *http.Request)
		isInput bool
	}{
		"404":         {status(http.StatusNotFound), true},
		"credentials": {status(http.StatusForbidden), true},
		"502":         {status(http.StatusBadGateway), false},
		"unavailable": {func(int32, http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, false},
		"changed":     {func(n int32, w http.ResponseWriter, r *http.Request) { serveRanges(w, r, fmt.Sprintf(`"%d"`, n)) }, false},
	} {
		t.Run(want, func(t *testing.T) {
			t.Setenv(bucket.PatienceVariable, "20ms")
			files, err := List(t.Context(), serve(t, c.handle), "")
			if err == nil {
				_, err = readRange(t, files[0], 0, 20)
			}
			if err == nil || fault.IsInput(err) != c.isInput || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestRepliesToAQueryDifferOnlyByTheirStars(t *testing.T) {
	for format, reply := range map[string]string{
		"TSV":     "#\n#    Date: TIME [V7]\n#INFO\trequest_date=TIME\t\n#INFO\t-ref=VIZSERIAL\t\nseen\nDATA\n",
		"VOTable": `<INFO ID="Ref" name="-ref" value="VOTxSERIAL"/><INFO name="request_date" value="TIME"/><TD>DATA</TD>`,
		"FITS":    "SIMPLE  = T DATE    = 'TIME' / Written on TIME          Date: TIME END DATA",
	} {
		t.Run(format, func(t *testing.T) {
			url := serve(t, func(n int32, w http.ResponseWriter, _ *http.Request) {
				fmt.Fprint(w, strings.NewReplacer("TIME", fmt.Sprintf("2030-01-0%dT01:02:03", n),
					"SERIAL", strings.Repeat("7", int(n)), "DATA", fmt.Sprintf("2020-01-0%dT00:00:00", 1+n/3)).Replace(reply))
			})
			var seen []string
			for range 3 {
				files, err := List(t.Context(), url, "")
				if err != nil {
					t.Fatal(err)
				}
				seen = append(seen, fmt.Sprint(files[0].Version, files[0].Size()))
			}
			if seen[0] != seen[1] || seen[1] == seen[2] {
				t.Errorf("the third reply alone has other stars, and the versions are %v", seen)
			}
		})
	}
}

func TestASlowQueryIsRunOnceAndNamedInErrors(t *testing.T) {
	const query = "&QUERY=SELECT * FROM stars WHERE parallax>1"
	url := serve(t, func(n int32, w http.ResponseWriter, r *http.Request) {
		if n > 1 || !strings.HasSuffix(query, "="+r.FormValue("QUERY")) {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		time.Sleep(400 * time.Millisecond) // longer than a file's server may be silent
		fmt.Fprint(w, page)
	})
	if _, err := List(t.Context(), url+query, ""); err != nil {
		t.Fatal(err)
	}
	_, err := List(t.Context(), url+query, "")
	if err == nil || !strings.Contains(err.Error(), "QUERY=SELECT%20*%20FROM%20stars") || strings.Contains(err.Error(), "secret") {
		t.Errorf("got %v", err)
	}
}
