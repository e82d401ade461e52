package controllers

import (
	"slices"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// metrics exports series for each DustMap that has been reconciled, so only the leader has any.
// Gauges come from status and survive a restart.
type metrics struct {
	mu       sync.Mutex
	readings map[types.NamespacedName]readings
}

type readings struct {
	gauges map[*prometheus.Desc]float64
	runs   [len(outcomes)]float64
}

var outcomes = [...]v1alpha1.Outcome{
	v1alpha1.OutcomePublished, v1alpha1.OutcomeUnchanged, v1alpha1.OutcomeFailed, v1alpha1.OutcomeCancelled,
}

func series(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("dustmap_"+name, help, append([]string{"namespace", "name"}, labels...), nil)
}

var (
	runsTotal        = series("runs_total", "Runs that have ended, by outcome.", "outcome")
	readyGauge       = series("ready", "1 while the DustMap is Ready.")
	stalledGauge     = series("stalled", "1 while the DustMap is Stalled.")
	refitFailedGauge = series("refit_failed", "1 while the last refit has failed.")
	suspendedGauge   = series("suspended", "1 while the DustMap is suspended.")
	heldUpGauge      = series("held_up", "1 while something keeps the run under way from going on.")
	suspectGauge     = series("suspect", "1 while the published map is clearly worse than the one before it.")
	notServingGauge  = series("not_serving", "1 while a published map is not served as spec.serve asks.")
	lastPublish      = series("last_publish_timestamp_seconds", "When the present map was published.")
	catalogChange    = series("last_catalog_change_timestamp_seconds", "When a run last found the catalog changed.")
	nextRetry        = series("next_retry_timestamp_seconds", "When a failed run is tried again.")
	activeSince      = series("active_run_start_timestamp_seconds", "When the run under way started.")
	lastSuccess      = series("last_success_timestamp_seconds", "When a run last published a map or found it up to date.")
	nextSchedule     = series("next_schedule_timestamp_seconds", "When the next scheduled run is due.")
	lastDuration     = series("last_run_duration_seconds", "How long the last run took.")
	trainStars       = series("train_stars", "Stars fitted by the published map.")
	elbo             = series("elbo", "Evidence lower bound of the published map, in nats.")
	testRMSE         = series("test_rmse", "RMSE of the published map on the held-out stars, in mag.")
	testBaseline     = series("test_baseline_rmse", "RMSE of the best uniform density on the held-out stars, in mag.")
	testChi2         = series("test_chi2", "Mean squared z-score of the held-out stars.")
	testLogLike      = series("test_log_likelihood", "Mean log predictive density of the held-out stars.")
)

func gauges(dm *v1alpha1.DustMap) map[*prometheus.Desc]float64 {
	status := &dm.Status
	values := map[*prometheus.Desc]float64{
		readyGauge:       oneIf(meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady)),
		stalledGauge:     oneIf(meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionStalled)),
		refitFailedGauge: oneIf(meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionRefitFailed)),
		suspendedGauge:   oneIf(dm.Spec.Suspend),
		heldUpGauge:      oneIf(heldUp(status.ActiveRun)),
		suspectGauge:     oneIf(suspect(dm)),
		notServingGauge:  oneIf(notServing(status) != nil),
	}
	if run := status.ActiveRun; run != nil {
		values[activeSince] = float64(run.StartTime.Unix())
	}
	for desc, t := range map[*prometheus.Desc]*metav1.Time{
		lastSuccess: status.LastSuccessTime, lastPublish: status.LastPublishTime, catalogChange: status.LastCatalogChangeTime,
		nextSchedule: status.NextScheduleTime, nextRetry: status.NextRetryTime,
	} {
		if t != nil {
			values[desc] = float64(t.Unix())
		}
	}
	if len(status.History) > 0 {
		values[lastDuration] = status.History[0].EndTime.Sub(status.History[0].StartTime.Time).Seconds()
	}
	if result := status.Result; result != nil {
		values[trainStars], values[elbo] = float64(result.Stars.Train), result.ELBO
		if test := result.Test; test != nil {
			values[testRMSE], values[testBaseline] = test.RMSE, test.BaselineRMSE
			values[testChi2], values[testLogLike] = test.Chi2, test.LogLikelihood
		}
	}
	return values
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func newMetrics(registry prometheus.Registerer) *metrics {
	m := &metrics{readings: map[types.NamespacedName]readings{}}
	registry.MustRegister(m)
	return m
}

func (m *metrics) record(dm *v1alpha1.DustMap, ended []v1alpha1.FinishedRun) {
	m.mu.Lock()
	defer m.mu.Unlock()
	key := types.NamespacedName{Namespace: dm.Namespace, Name: dm.Name}
	r := readings{gauges: gauges(dm), runs: m.readings[key].runs}
	for _, run := range ended {
		r.runs[slices.Index(outcomes[:], run.Outcome)]++
	}
	m.readings[key] = r
}

func (m *metrics) forget(key types.NamespacedName) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.readings, key)
}

// Describe names nothing, since which series exist depends on the DustMaps.
func (*metrics) Describe(chan<- *prometheus.Desc) {}

// Collect implements [prometheus.Collector].
func (m *metrics) Collect(out chan<- prometheus.Metric) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for key, r := range m.readings {
		for desc, value := range r.gauges {
			out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, key.Namespace, key.Name)
		}
		for i, outcome := range outcomes {
			out <- prometheus.MustNewConstMetric(runsTotal, prometheus.CounterValue, r.runs[i], key.Namespace, key.Name, string(outcome))
		}
	}
}
