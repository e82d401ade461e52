package controllers

import (
	"fmt"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

func TestEachStateLooksDifferentAtAGlance(t *testing.T) {
	refitting := func(w *world) { w.publish(); w.wait(time.Hour) }
	for want, reach := range map[string]func(*world){
		"Fitting/Fitting":              func(w *world) { w.job() },
		"Stalled/InvalidInput":         func(w *world) { w.reject(v1alpha1.ReasonInvalidInput, "no") },
		"Published/Published":          func(w *world) { w.publish() },
		"Refitting/Published":          refitting,
		"Blocked/ImagePullBackOff":     func(w *world) { refitting(w); w.addPod(w.job(), waiting("ErrImagePull", "")) },
		"RefitFailed/InvalidInput":     func(w *world) { refitting(w); w.reject(v1alpha1.ReasonInvalidInput, "no"); w.wait(time.Minute) },
		"NotServing/ServerUnavailable": func(w *world) { w.publish(); w.edit(serve) },
		"Suspended/Published":          func(w *world) { w.publish(); w.edit(suspend) },
		"Pinned/Published":             func(w *world) { w.edit(func(spec *v1alpha1.DustMapSpec) { spec.Pin = "a" }); w.publish() },
		"Suspect/WorseThanBefore": func(w *world) {
			w.finish(protocol.Report{Result: &v1alpha1.Result{Run: w.job().Name, Alarm: v1alpha1.ReasonWorseThanBefore, Warnings: []string{"it lost stars"}}})
			wantIn(t, w.events(), "Warning WorseThanBefore", "but it lost stars")
			wantIn(t, w.scrape(), "dustmap_suspect bubble sky 1\n")
		},
	} {
		w := newWorld(t, hourly)
		reach(w)
		w.settle()
		if summary := w.status().Summary; string(summary.State)+"/"+summary.Reason != want {
			t.Errorf("got %+v, want %s", summary, want)
		}
	}
}

func TestSummaryRoundsAndStatusDatesTheMapAndTheCatalog(t *testing.T) {
	w := newWorld(t, hourly)
	location := &protocol.Location{Published: w.now.Add(-time.Hour), CatalogChanged: w.now.Add(-2 * time.Hour)}
	result := &v1alpha1.Result{Run: "earlier", ELBO: -12345.678901, Test: &v1alpha1.Scores{RMSE: 0.0123456789}}
	w.finish(protocol.Report{Result: result, Location: location})
	if status := w.status(); status.Summary.ELBO != "-12346" || status.Summary.TestRMSE != "0.0123" || status.Result.ELBO != result.ELBO {
		t.Errorf("the status is %+v", status)
	}
	wantIn(t, w.scrape(),
		fmt.Sprintf("dustmap_last_publish_timestamp_seconds bubble sky %d\n", location.Published.Unix()),
		fmt.Sprintf("dustmap_last_catalog_change_timestamp_seconds bubble sky %d\n", location.CatalogChanged.Unix()))
}

func TestAMapThatIsGoneIsNotReady(t *testing.T) {
	w := newWorld(t, hourly)
	run := w.publish()
	w.wait(time.Hour)
	w.finish(protocol.Report{Error: &v1alpha1.Problem{Reason: v1alpha1.ReasonInvalidInput, Message: "no file"}, Location: &protocol.Location{}})
	w.wantConditions("Ready=False/InvalidInput", "Stalled=True/InvalidInput")
	wantIn(t, w.message(v1alpha1.ConditionStalled), "emptied", run, "no file")
}
