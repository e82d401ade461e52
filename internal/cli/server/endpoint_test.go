package server

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// laneOfOne returns a function that asks an endpoint which has room for one request at a time.
func laneOfOne(t *testing.T, answer func()) (ask func() (*httptest.ResponseRecorder, time.Duration)) {
	t.Helper()
	s := New("", DefaultLimits, slog.New(slog.DiscardHandler))
	handle := s.handler(endpoint{path: "/", mapless: true, lane: newLane("tables", 1), answer: func(ctx context.Context, c *call) (reply, error) {
		answer()
		return sayOK(ctx, c)
	}})
	return func() (*httptest.ResponseRecorder, time.Duration) {
		began, w := time.Now(), httptest.NewRecorder()
		handle(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
		return w, time.Since(began)
	}
}

func TestWorkPastItsTimeIsRefusedAndKeepsItsPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		finish := make(chan struct{})
		ask := laneOfOne(t, func() { <-finish })
		if w, took := ask(); w.Code != http.StatusServiceUnavailable || took != DefaultLimits.Timeout || !strings.Contains(w.Body.String(), "limit of 30s") {
			t.Errorf("slow work gave %d and %s after %v", w.Code, w.Body, took)
		}
		if w, took := ask(); w.Code != http.StatusTooManyRequests || took != longestWait || w.Header().Get("Retry-After") == "" {
			t.Errorf("while that went on, another request gave %d and %s after %v", w.Code, w.Body, took)
		}
		time.AfterFunc(longestWait/2, func() { close(finish) })
		if w, took := ask(); w.Code != http.StatusOK || took != longestWait/2 {
			t.Errorf("a request that waited for its end gave %d and %s after %v", w.Code, w.Body, took)
		}
	})
}

func TestAPanicFailsOneRequestAndTellsNothing(t *testing.T) {
	ask := laneOfOne(t, func() { panic("a secret") })
	for range 2 {
		if w, _ := ask(); w.Code != http.StatusInternalServerError || strings.Contains(w.Body.String(), "secret") {
			t.Errorf("got %d and %s", w.Code, w.Body)
		}
	}
}

func BenchmarkPosition(b *testing.B) {
	s := New("../../../trainer/testdata/v2/lognormal-run", DefaultLimits, slog.New(slog.DiscardHandler))
	if err := s.Refresh(b.Context()); err != nil {
		b.Fatal(err)
	}
	request := httptest.NewRequestWithContext(b.Context(), http.MethodGet, "/v1/extinction?l=158&b=-20&distance=300", nil)
	b.ReportAllocs()
	for b.Loop() {
		s.ServeHTTP(httptest.NewRecorder(), request)
	}
}
