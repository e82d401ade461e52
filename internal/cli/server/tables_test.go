package server_test

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/dustmap-operator/dustmap/internal/cli/server"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

// addedColumns leaves out the six of [tabletest.Rows].
func addedColumns(csv []byte) (rows []string) {
	for line := range strings.Lines(string(csv)) {
		cells := strings.SplitN(line, ",", 7)
		rows = append(rows, cells[len(cells)-1])
	}
	return rows
}

func TestEveryFormatIsReadWithoutADisk(t *testing.T) {
	s, stars := start(t, logNormalMap, server.DefaultLimits), tabletest.Rows(120)
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	want := addedColumns(s.post("/v1/query?beyond=edge", tabletest.Writers["CSV"](stars)).body)
	if len(want) != 1+len(stars) || strings.HasPrefix(want[1], ",") {
		t.Fatalf("got %q", want)
	}
	for format, write := range tabletest.Writers {
		for compression, compress := range tabletest.Compressors {
			if a := s.post("/v1/query?beyond=edge", compress(write(stars))); !slices.Equal(addedColumns(a.body), want) {
				t.Errorf("%s, %s, gave %.300s", format, compression, a.body)
			}
		}
	}

	var form bytes.Buffer
	parts := multipart.NewWriter(&form)
	file, err := parts.CreateFormFile("table", "stars.fits")
	must(t, err)
	_, err = file.Write(tabletest.Writers["FITS binary table"](stars))
	must(t, err)
	must(t, parts.Close())
	request := s.request("/v1/query?beyond=edge", &form)
	request.Header.Set("Content-Type", parts.FormDataContentType())
	if a := s.do(request); !slices.Equal(addedColumns(a.body), want) {
		t.Errorf("a form gave %.300s", a.body)
	}
}

func TestWarningsComeAsTextInAHeader(t *testing.T) {
	const name = "π 🌌 <b>"
	table := name + ",y,z\n900,200,100\n,1,\n300,200,100\n"
	a := start(t, logNormalMap, server.DefaultLimits).post("/v1/query?column=cartesian="+url.QueryEscape(name)+":y:z", []byte(table))
	var notes, warnings []string
	must(t, json.Unmarshal([]byte(a.header.Get("Dustmap-Notes")), &notes))
	must(t, json.Unmarshal([]byte(a.header.Get("Dustmap-Warnings")), &warnings))
	if all := strings.Join(append(notes, warnings...), "\n"); !strings.Contains(all, name) || !strings.Contains(all, "1 of 3 rows have no position") ||
		!strings.Contains(all, "beyond=edge gives") || a.header.Get("Dustmap-Rows") != "3" ||
		strings.ContainsFunc(a.header.Get("Dustmap-Notes"), func(r rune) bool { return r > '~' }) {
		t.Errorf("got %v", a.header)
	}
}

func TestTablesPastALimitAreRefused(t *testing.T) {
	s := start(t, logNormalMap, server.Limits{BodyBytes: 1 << 18, Rows: 1000, Draws: 20, Tables: 1, Timeout: time.Minute})
	gzip, zstd := tabletest.Compressors["gzip"], tabletest.Compressors["zstd"]
	rows := func(n, width int) []byte {
		return []byte("l,b,parallax,name\n" + strings.Repeat("1,2,30,"+strings.Repeat("x", width)+"\n", n))
	}
	type wideRow struct {
		L        float64 `parquet:"l"`
		B        float64 `parquet:"b"`
		Parallax float64 `parquet:"parallax"`
		Name     string  `parquet:"name,dict"`
	}
	packed := func(n, width int) []byte {
		var file bytes.Buffer
		must(t, parquet.Write(&file, slices.Repeat([]wideRow{{1, 2, 30, strings.Repeat("x", width)}}, n), parquet.Compression(&parquet.Zstd)))
		return file.Bytes()
	}
	for what, c := range map[string]struct {
		query           string
		body            []byte
		status          int
		parameter, text string
	}{
		"a large body":              {"", rows(300, 1000), 413, "body", "limit of 0.25 MiB"},
		"gzip that unpacks to one":  {"", gzip(rows(300, 1000)), 413, "body", "after decompression"},
		"zstd within gzip":          {"", gzip(zstd(rows(300, 1000))), 413, "body", "after decompression"},
		"Parquet's own compression": {"", packed(1, 300_000), 413, "body", "after decompression"},
		"Parquet's dictionary":      {"", packed(900, 1000), 413, "body", "the answer would be"},
		"long names of draws":       {"?samples=20&prefix=" + strings.Repeat("x", 30_000), rows(1, 1), 413, "body", "the answer would be"},
		"many rows":                 {"", rows(1001, 1), 413, "body", "limit of 1000 rows"},
		"many rows with draws":      {"?samples=20", rows(251, 1), 413, "samples", "at most 5000"},
		"three layers of gzip":      {"", gzip(gzip(gzip(rows(1, 1)))), 400, "body", "compress it once"},
		"half of a gzip":            {"", gzip(rows(1, 1))[:25], 400, "body", "cut short"},
		"no body":                   {"", []byte{}, 400, "body", "is empty"},
		"a path":                    {"", []byte(gaussianMap + ".yaml\n"), 400, "column", "the table"},
		"a bad row":                 {"", append(rows(999, 1), "1,200,30,x\n"...), 400, "column", "row 1000"},
		"distances without a unit":  {"", []byte("l,b,distance\n1,2,3\n"), 400, "distance-unit", "set distance-unit to pc or kpc"},
		"a column of the map's":     {"", []byte("l,b,parallax,map_density\n1,2,30,4\n"), 400, "prefix", "already has"},
		"an unknown role":           {"?column=colour=b", rows(1, 1), 400, "column", "no role"},
	} {
		s.wantRefusal(what, s.post("/v1/query"+c.query, c.body), c.status, c.parameter, c.text)
	}
	unannounced := s.request("/v1/query", io.MultiReader(bytes.NewReader(rows(300, 1000))))
	s.wantRefusal("a large body of no stated length", s.do(unannounced), 413, "body", "limit of 0.25 MiB")
	brotli := s.request("/v1/query", bytes.NewReader(rows(1, 1)))
	brotli.Header.Set("Content-Encoding", "br")
	s.wantRefusal("Brotli", s.do(brotli), 415, "body", "gzip or zstd")

	for query, body := range map[string][]byte{"": rows(1000, 250), "?samples=20": rows(250, 1), "?exact": packed(400, 1000)} {
		if a := s.post("/v1/query"+query, body); a.status != http.StatusOK {
			t.Errorf("a table just within the limits gave %s", a.body)
		}
	}
}

func TestParquetCanBeTurnedOff(t *testing.T) {
	limits := server.DefaultLimits
	limits.NoParquet = true
	s, stars := start(t, gaussianMap, limits), tabletest.Rows(3)
	file := tabletest.Writers["Parquet"](stars)
	s.wantRefusal("Parquet in gzip", s.post("/v1/query", tabletest.Compressors["gzip"](file)), 415, "body", "no Parquet")
	s.wantRefusal("Parquet by name", s.post("/v1/query?format=Parquet", append([]byte("mask"), file[4:]...)), 415, "body", "no Parquet")
	if a := s.post("/v1/query", tabletest.Writers["CSV"](stars)); a.status != http.StatusOK {
		t.Errorf("CSV gave %s", a.body)
	}
}

func TestACallerThatSendsAllBeforeItListensHearsItsRefusal(t *testing.T) {
	limits := server.DefaultLimits
	limits.BodyBytes = 1 << 10
	s := start(t, gaussianMap, limits)
	beyondAllBuffers := make([]byte, 48<<20)
	for _, body := range []io.Reader{bytes.NewReader(beyondAllBuffers), io.MultiReader(bytes.NewReader(beyondAllBuffers))} {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(s.url, "http://"))
		must(t, err)
		must(t, s.request("/v1/query", body).Write(conn))
		response, err := io.ReadAll(conn)
		if err != nil || !bytes.HasPrefix(response, []byte("HTTP/1.1 413")) {
			t.Errorf("got %s and %v", response, err)
		}
		must(t, conn.Close())
	}
}

func TestABodyThatNeverEndsIsGivenUp(t *testing.T) {
	limits := server.DefaultLimits
	limits.Timeout = 2 * time.Second
	s := start(t, gaussianMap, limits)
	body, sender := io.Pipe()
	defer sender.Close() //nolint:errcheck // A pipe always closes.
	go func() { _, _ = io.WriteString(sender, "l,b,parallax\n") }()
	s.wantRefusal("a slow body", s.do(s.request("/v1/query", body)), 408, "body", "within 2s")
}

func TestBadRequestsOfDustmapsNameTheirKeyword(t *testing.T) {
	limits := server.DefaultLimits
	limits.Rows = 4
	s := start(t, gaussianMap, limits)
	const here = `{"l": 1, "b": 2, "d": 0.03, `
	for body, want := range map[string]struct {
		status          int
		parameter, text string
	}{
		`l=1`:                                       {400, "body", "JSON object"},
		`{"l": NaN}`:                                {400, "body", "NaN can be sent only"},
		`{"l": 1, "d": 1}`:                          {400, "b", "give a number"},
		`{"l": 1, "b": 91, "d": 1}`:                 {400, "b", "within ±90"},
		`{"l": [1, 2], "b": [1, 2, 3], "d": 1}`:     {400, "b", "does not go with"},
		`{"l": [1, 2, 3, 4, 5], "b": 1, "d": 1}`:    {413, "l", "limit of 4 positions"},
		`{"ra": 1, "dec": 2, "d": 1, "frame": "x"}`: {400, "frame", "none of ICRS"},
		here + `"mdoe": "mean"}`:                    {400, "mdoe", "did you mean mode"},
		here + `"mode": "percentile"}`:              {400, "pct", "together"},
		here + `"mode": "percentile", "pct": 100}`:  {400, "pct", "below 100"},
		here + `"mode": "samples", "samples": 21}`:  {413, "samples", "at most 20"},
		here + `"bands": "G,Ks"}`:                   {400, "bands", "one band"},
		here + `"return_flags": "maybe"}`:           {400, "return_flags", "True or False"},
	} {
		s.wantRefusal(body, s.post("/api/v2/any/query", []byte(body)), want.status, want.parameter, want.text)
	}
}
