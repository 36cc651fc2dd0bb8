package web

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/web/failure"
)

const (
	healthPath  = "/healthz"
	metricsPath = "/metrics"

	// healthTime is less than a monitor usually waits, so that it hears of a database that hangs.
	healthTime = 3 * time.Second
)

// health is all that a caller who has not signed in may know.
type health struct {
	Healthy bool `json:"healthy"`
}

func (s *Server) showHealth(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), healthTime)
	defer cancel()
	if _, err := s.app.Health(ctx); err != nil {
		failure.WriteJSON(w, http.StatusServiceUnavailable, health{Healthy: false})
		return
	}
	failure.WriteJSON(w, http.StatusOK, health{Healthy: true})
}

// withToken lets the holder of any token through.
func (s *Server) withToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := s.gate.ByToken(r); err != nil {
			failure.Write(w, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// requestBuckets, in seconds, include the 0.1 within which a drag should be scored and the 0.3 for a page.
var requestBuckets = []float64{0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60}

type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
}

func newMetrics(a *app.App) metrics {
	requests := prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "cellwright_http_request_duration_seconds",
		Help:    "The time to answer a request, by the pattern of its route and its status.",
		Buckets: requestBuckets,
	}, []string{"route", "code"})
	buildInfo := prometheus.NewGauge(prometheus.GaugeOpts{
		Name:        "cellwright_build_info",
		Help:        "Always 1; its label names the build.",
		ConstLabels: prometheus.Labels{"version": build.Name()},
	})
	buildInfo.Set(1)
	registry := prometheus.NewRegistry()
	registry.MustRegister(requests, buildInfo, queueCollector{a},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return metrics{registry: registry, requests: requests}
}

func (m metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{DisableCompression: true, ErrorHandling: promhttp.ContinueOnError})
}

// measure times requests. It labels them by pattern and not by path, so that no plant's name becomes a series.
func (m metrics) measure(next http.Handler) http.Handler {
	route := func(r *http.Request) string { return r.Pattern }
	return promhttp.InstrumentHandlerDuration(m.requests, next, promhttp.WithLabelFromRequest("route", route))
}

var (
	jobsMetric    = prometheus.NewDesc("cellwright_jobs", "The runs and simulations of the whole database that are due or running.", []string{"state"}, nil)
	workersMetric = prometheus.NewDesc("cellwright_workers", "The live workers of the whole database.", nil, nil)
)

// queueCollector reads the queue at each scrape.
type queueCollector struct{ app *app.App }

func (c queueCollector) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- jobsMetric
	descriptions <- workersMetric
}

func (c queueCollector) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), healthTime)
	defer cancel()
	queue, err := c.app.Health(ctx)
	if err != nil {
		metrics <- prometheus.NewInvalidMetric(jobsMetric, err)
		return
	}
	metrics <- prometheus.MustNewConstMetric(jobsMetric, prometheus.GaugeValue, float64(queue.Due), "due")
	metrics <- prometheus.MustNewConstMetric(jobsMetric, prometheus.GaugeValue, float64(queue.Running), "running")
	metrics <- prometheus.MustNewConstMetric(workersMetric, prometheus.GaugeValue, float64(queue.Workers))
}
