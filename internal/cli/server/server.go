// Package server answers questions about a stored map over HTTP, and follows the run that is published.
// It reads storage, and writes nowhere. docs/serving.md describes it for users.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"
)

// runHeader names the run that an answer is from.
const runHeader = "Dustmap-Run"

// Server serves the map at one location. It is safe for concurrent use.
type Server struct {
	location string
	limits   Limits
	log      *slog.Logger

	// current is nil until a map is loaded. A request loads it once, and so sees one run throughout.
	current atomic.Pointer[edition]
	lanes   lanes
	metrics *metrics
	mux     http.ServeMux
}

// New returns a server for a storage URL or folder, or for one run in it. It has no map until
// [Server.Refresh] has loaded one.
func New(location string, limits Limits, log *slog.Logger) *Server {
	s := &Server{location: location, limits: limits, log: log, lanes: newLanes(limits)}
	s.metrics = newMetrics(s)
	for _, e := range s.endpoints() {
		s.mux.Handle(e.path, s.handler(e))
	}
	s.mux.Handle("/", s.handler(endpoint{path: "other", mapless: true, answer: noSuchPath}))
	s.mux.Handle("GET /metrics", s.metrics.handler())
	return s
}

func (s *Server) endpoints() []endpoint {
	const get, post = http.MethodGet, http.MethodPost
	endpoints := []endpoint{
		{method: get, path: "/v1/extinction", lane: s.lanes.positions, parameters: extinctionParameters, answer: answerExtinction},
		{method: get, path: "/v1/sightline", lane: s.lanes.views, parameters: sightlineParameters, answer: answerSightline},
		{method: post, path: "/v1/query", lane: s.lanes.tables, parameters: tableParameters, answer: answerTable},
		{method: post, path: "/api/v2/{name}/query", lane: s.lanes.tables, answer: answerDustmaps},
		{method: get, path: "/v1/sky.png", lane: s.lanes.views, parameters: skyParameters, answer: paintSky},
		{method: get, path: "/v1/plane.png", lane: s.lanes.views, parameters: planeParameters, answer: paintPlane},
		{method: get, path: "/healpix.fits", lane: s.lanes.tables, parameters: shellsParameters, answer: sendShells},
		{method: get, path: "/v1/map", answer: describeMap},
		{method: get, path: "/" + reportFile, answer: sendReport},
		{method: get, path: "/" + cubeFile, answer: sendCube},
		{method: get, path: "/{$}", mapless: true, answer: sendExplorer},
		{method: get, path: "/explorer/{file}", mapless: true, answer: sendExplorer},
		{method: get, path: "/healthz", mapless: true, answer: sayOK},
		{method: get, path: "/readyz", answer: sayOK},
	}
	return append(endpoints, endpoint{method: get, path: "/openapi.json", mapless: true, answer: apiDescriber(endpoints)})
}

// ServeHTTP implements [http.Handler].
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// Serve answers on a listener until ctx ends, and then finishes the requests that it has begun.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	// A request has the time limit to arrive and be worked out, and as long again to be sent.
	longest := 2 * s.limits.Timeout
	web := &http.Server{
		Handler: s, ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelWarn), MaxHeaderBytes: mostHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: s.limits.Timeout, WriteTimeout: longest, IdleTimeout: idleTimeout,
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(netutil.LimitListener(listener, mostConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), longest+time.Second)
	defer cancel()
	return errors.Join(web.Shutdown(draining), web.Close())
}

func sayOK(_ context.Context, c *call) (reply, error) {
	return jsonReply(struct {
		Status string `json:"status"`
		Run    string `json:"run,omitempty"`
	}{"ok", c.name()})
}

func noSuchPath(context.Context, *call) (reply, error) {
	return reply{}, refuse(http.StatusNotFound, "", "there is no such path; /openapi.json lists them")
}
