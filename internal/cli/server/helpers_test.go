package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/dustmap-operator/dustmap/internal/cli/server"
)

// The Gaussian map spans (−100, −60, −30) to (150, 100, 50) pc, and the log-normal one ±(400, 400, 200).
const (
	gaussianMap, gaussianRun   = "../../../testdata/map", "example-c2770d04"
	logNormalMap, logNormalRun = "../../../trainer/testdata/v2/lognormal-run", "dustmap-7642ecee"
)

// site is a server on loopback. It holds every answer to the server's own OpenAPI description.
type site struct {
	*server.Server
	t   *testing.T
	url string
	api func() (*openapi3.T, error)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, location string, limits server.Limits) *site {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	s := &site{Server: server.New(location, limits, slog.New(slog.NewTextHandler(t.Output(), nil))), t: t, url: "http://" + listener.Addr().String()}
	must(t, s.Refresh(t.Context()))
	s.api = sync.OnceValues(func() (*openapi3.T, error) {
		return openapi3.NewLoader().LoadFromData(s.unchecked(s.request("/openapi.json", nil)).body)
	})
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	ended := make(chan error, 1)
	go func() { ended <- s.Serve(ctx, listener) }()
	t.Cleanup(func() {
		http.DefaultClient.CloseIdleConnections() // one that was never used would be waited for
		stop()
		must(t, <-ended)
	})
	return s
}

type answer struct {
	status int
	header http.Header
	body   []byte
}

func (a answer) run() string { return a.header.Get("Dustmap-Run") }

// refusal is the answer's error, and the parameter that it names.
func (a answer) refusal() (message, parameter string) {
	var r struct{ Error, Parameter string }
	_ = json.Unmarshal(a.body, &r) // which leaves both empty
	return r.Error, r.Parameter
}

// request is a POST if it has a body.
func (s *site) request(path string, body io.Reader) *http.Request {
	method := http.MethodGet
	if body != nil {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, body)
	must(s.t, err)
	return request
}

func (s *site) get(path string) answer { return s.do(s.request(path, nil)) }

func (s *site) post(path string, body []byte) answer {
	return s.do(s.request(path, bytes.NewReader(body)))
}

func (s *site) unchecked(request *http.Request) answer {
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.t.Errorf("%s: %v", request.URL, err)
		return answer{}
	}
	defer response.Body.Close() //nolint:errcheck // It is only read.
	body, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Errorf("%s: %v", request.URL, err)
	}
	return answer{response.StatusCode, response.Header, body}
}

// do may be called from any goroutine.
func (s *site) do(request *http.Request) answer {
	a := s.unchecked(request)
	api, err := s.api()
	if err != nil {
		s.t.Errorf("the OpenAPI description: %v", err)
		return a
	}
	described := api.Components.Responses["Refusal"]
	if a.status == http.StatusOK {
		described = api.Paths.Value(strings.Replace(request.URL.Path, "/any/", "/{name}/", 1)).GetOperation(request.Method).Responses.Status(a.status)
	}
	kind := a.header.Get("Content-Type")
	content := described.Value.Content.Get(kind)
	if content == nil || (a.run() == "" && described.Value.Headers["Dustmap-Run"] != nil) {
		s.t.Errorf("%s is not described as having the headers %v", request.URL, a.header)
	} else if kind == "application/json" {
		var value map[string]any
		if err := json.Unmarshal(a.body, &value); err != nil || (value["run"] != a.run() && value["openapi"] == nil) {
			s.t.Errorf("%s gave %.300s from the run %q (%v)", request.URL, a.body, a.run(), err)
		} else if err := content.Schema.Value.VisitJSON(value); err != nil {
			s.t.Errorf("%s: %v", request.URL, err)
		}
	}
	return a
}

func (s *site) wantRefusal(what string, a answer, status int, parameter, text string) {
	s.t.Helper()
	if message, named := a.refusal(); a.status != status || named != parameter || !strings.Contains(message, text) || strings.Contains(message, " --") {
		s.t.Errorf("%s gave %d and %.300s, want %d for %q with %q", what, a.status, a.body, status, parameter, text)
	}
}
