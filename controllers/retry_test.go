package controllers

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestRetriesBackOffQuietlyUntilTheCauseIsGone(t *testing.T) {
	w := newWorld(t)
	var delays []time.Duration
	for range 10 {
		w.reject(v1alpha1.ReasonInvalidInput, "no such bucket")
		delay := w.settle()
		delays = append(delays, delay/time.Second)
		wantIn(t, w.message(v1alpha1.ConditionStalled), "no such bucket. The next try is at "+w.now.Add(delay).Format(time.RFC3339))
		if w.restart(); w.wait(delay-time.Second) != time.Second {
			t.Fatal("a restart moved the retry")
		}
		w.wait(time.Second)
		w.wantConditions("Ready=False/InvalidInput", "Stalled=True/InvalidInput")
	}
	if want := []time.Duration{30, 60, 120, 240, 480, 960, 1920, 3600, 3600, 3600}; !slices.Equal(delays, want) {
		t.Errorf("the delays are %d seconds, want %d", delays, want)
	}
	if events := w.events(); len(w.jobNames()) != 2 || strings.Count(events, "\n") != 3 {
		t.Errorf("the Jobs are %v, and the Events\n%s", w.jobNames(), events)
	}

	w.reject(v1alpha1.ReasonTrainerFailed, "another cause")
	wantIn(t, w.events(), "another cause")
	w.wait(time.Hour)
	w.publish()
	w.wantConditions("Ready=True/Published")
	w.wantHistory("Retry/Published", "Retry/Failed", "Retry/Failed", "SpecChanged/Failed")

	w.request("now")
	if w.reject(v1alpha1.ReasonInvalidInput, "no"); w.settle() != DefaultRetryDelay {
		t.Error("a success did not reset the back-off")
	}
}

func TestRetryThatGetsFurtherIsNoLongerStalled(t *testing.T) {
	w := newWorld(t)
	w.reject(v1alpha1.ReasonInvalidInput, "no such file")
	w.wait(time.Minute)
	w.addPod(w.job(), atWork())
	w.r.poll = func(context.Context, string) (v1alpha1.Progress, error) {
		return v1alpha1.Progress{Stage: v1alpha1.StageReading}, nil
	}
	w.settle()
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")
}

func TestRejectedCatalogWaitsForTheScheduleOrAnHour(t *testing.T) {
	w := newWorld(t, func(spec *v1alpha1.DustMapSpec) { spec.Schedule = &v1alpha1.Schedule{Cron: "@weekly"} })
	w.reject(v1alpha1.ReasonRequirementMissed, "too few stars")
	if again := w.settle(); again < 24*time.Hour {
		t.Errorf("with a schedule it looks again in %v", again)
	}
	w = newWorld(t)
	w.reject(v1alpha1.ReasonRequirementMissed, "too few stars")
	if again := w.settle(); again != time.Hour {
		t.Errorf("without one it looks again in %v", again)
	}
}

func TestSuspendHoldsBackRetries(t *testing.T) {
	w := newWorld(t)
	w.reject(v1alpha1.ReasonInvalidInput, "no")
	w.edit(suspend)
	if again := w.wait(time.Hour); again != 0 || len(w.created) != 1 {
		t.Errorf("it created %v, and looks again in %v", w.created, again)
	}
}
