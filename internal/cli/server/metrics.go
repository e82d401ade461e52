package server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are labelled by endpoints and never by what callers write, so their number is bounded.
type metrics struct {
	registry        *prometheus.Registry
	requests        *prometheus.CounterVec
	durations       *prometheus.HistogramVec
	refreshFailures prometheus.Counter
	lastRefresh     prometheus.Gauge
}

var (
	runInfo = prometheus.NewDesc("dustmap_server_run_info", "The run that is served.", []string{"run"}, nil)
	inHand  = prometheus.NewDesc("dustmap_server_requests_in_hand", "Requests that count against a limit on concurrent work.", []string{"kind"}, nil)
)

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(s.collect), collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	return &metrics{
		registry: registry,
		requests: with.NewCounterVec(prometheus.CounterOpts{
			Name: "dustmap_server_requests_total", Help: "Requests answered.",
		}, []string{"path", "code"}),
		durations: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "dustmap_server_request_duration_seconds", Help: "The time until an answer is ready.",
			Buckets: prometheus.ExponentialBuckets(1e-4, 4, 10),
		}, []string{"path"}),
		refreshFailures: with.NewCounter(prometheus.CounterOpts{
			Name: "dustmap_server_refresh_failures_total", Help: "Looks for the published run that failed.",
		}),
		lastRefresh: with.NewGauge(prometheus.GaugeOpts{
			Name: "dustmap_server_last_refresh_timestamp_seconds", Help: "When the run that is served was last seen to be the published one.",
		}),
	}
}

func (s *Server) collect(out chan<- prometheus.Metric) {
	if run := s.current.Load().name(); run != "" {
		out <- prometheus.MustNewConstMetric(runInfo, prometheus.GaugeValue, 1, run)
	}
	for _, l := range []*lane{s.lanes.positions, s.lanes.views, s.lanes.tables} {
		out <- prometheus.MustNewConstMetric(inHand, prometheus.GaugeValue, float64(len(l.places)), l.name)
	}
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: mostViewsAtOnce})
}

func (m *metrics) count(path string, status int, took time.Duration) {
	m.requests.WithLabelValues(path, strconv.Itoa(status)).Inc()
	m.durations.WithLabelValues(path).Observe(took.Seconds())
}

func (m *metrics) refreshed(err error) {
	if err != nil {
		m.refreshFailures.Inc()
	} else {
		m.lastRefresh.SetToCurrentTime()
	}
}
