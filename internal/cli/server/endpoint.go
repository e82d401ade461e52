package server

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"runtime/debug"
	"strconv"
	"time"
)

// endpoint is a path, and how it is answered. Its answer neither reads the request nor writes the
// response, so it can be left behind at the time limit, and an error never follows half a reply.
type endpoint struct {
	// method is empty for any.
	method, path string
	// parameters are those that it takes. One that lists none ignores all.
	parameters []string
	// lane is nil for an answer that is ready-made.
	lane *lane
	// mapless tells that it works before a map is loaded.
	mapless bool
	answer  func(context.Context, *call) (reply, error)
}

// call is a request that has been read whole.
type call struct {
	// edition is nil only for a mapless endpoint.
	*edition
	limits Limits
	// file is that part of the path, if it has one.
	file       string
	parameters url.Values
	body       []byte
}

// reply is a whole response.
type reply struct {
	// status is zero for OK.
	status      int
	contentType string
	header      http.Header
	body        []byte
}

func jsonReply(value any) (reply, error) {
	body, err := json.Marshal(value)
	return reply{contentType: "application/json", body: append(body, '\n')}, err
}

func (s *Server) handler(e endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		began, c := time.Now(), &call{edition: s.current.Load(), limits: s.limits, file: r.PathValue("file")}
		ctx, cancel := context.WithTimeout(r.Context(), s.limits.Timeout)
		defer cancel()
		respond := func(answer reply, err error) {
			if err != nil {
				answer = s.refusalFor(ctx, err).reply(c.name())
			}
			s.metrics.count(e.path, cmp.Or(answer.status, http.StatusOK), time.Since(began))
			if r.ContentLength != 0 && c.body == nil {
				w.Header().Set("Connection", "close")
				defer discardBody(w, r)
			}
			answer.send(w, c.name())
		}
		switch err := e.accept(r, c); {
		case err != nil:
			respond(reply{}, err)
		case e.lane == nil:
			respond(e.answer(ctx, c))
		default:
			s.work(ctx, e, r, c, respond)
		}
	}
}

// accept checks all that can be told from a request's headers, and fills in the call's parameters.
func (e endpoint) accept(r *http.Request, c *call) (err error) {
	switch {
	case e.method != "" && r.Method != e.method && (r.Method != http.MethodHead || e.method != http.MethodGet):
		wrong := refuse(http.StatusMethodNotAllowed, "", "this path takes %s", e.method)
		wrong.header = http.Header{"Allow": {e.method}}
		return wrong
	case c.edition == nil && !e.mapless:
		return refuse(http.StatusServiceUnavailable, "", "no map is loaded yet; the server's log says why").withRetry()
	case e.method == http.MethodPost && r.ContentLength > c.limits.BodyBytes:
		return c.limits.bodyTooLarge()
	case e.parameters != nil:
		c.parameters, err = parseParameters(r.URL.RawQuery, e.parameters)
	}
	return err
}

// work answers within the endpoint's lane. It keeps its place there until the reply is sent and the
// answer has returned, so the lanes bound memory and work even past the time limit.
func (s *Server) work(ctx context.Context, e endpoint, r *http.Request, c *call, respond func(reply, error)) {
	lane := e.lane
	if c.parameters.Has("samples") {
		lane = s.lanes.tables
	}
	if err := lane.enter(ctx); err != nil {
		respond(reply{}, err)
		return
	}
	if e.method == http.MethodPost {
		var err error
		if c.body, err = readBody(r, c.limits); err != nil {
			lane.leave()
			respond(reply{}, err)
			return
		}
	}
	done := make(chan outcome, 1)
	go func() { done <- attempt(ctx, e, c) }()
	select {
	case o := <-done:
		defer lane.leave()
		respond(o.reply, o.err)
	case <-ctx.Done():
		go func() {
			<-done
			lane.leave()
		}()
		respond(reply{}, ctx.Err())
	}
}

type outcome struct {
	reply reply
	err   error
}

// attempt answers a call. net/http survives a panic only in its own goroutines, so this does the same.
func attempt(ctx context.Context, e endpoint, c *call) (o outcome) {
	defer func() {
		if cause := recover(); cause != nil {
			o.err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	o.reply, o.err = e.answer(ctx, c)
	return o
}

func (r reply) send(w http.ResponseWriter, run string) {
	h := w.Header()
	h.Set("Content-Type", r.contentType)
	h.Set("Content-Length", strconv.Itoa(len(r.body)))
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cache-Control", "no-cache") // the next run may come at any time
	if run != "" {
		h.Set(runHeader, run)
	}
	maps.Copy(h, r.header)
	w.WriteHeader(cmp.Or(r.status, http.StatusOK))
	_, _ = w.Write(r.body) // it fails only if nobody is left to tell
}
