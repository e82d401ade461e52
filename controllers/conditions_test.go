package controllers

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestKstatusAndArgoCDJudgeEveryState(t *testing.T) {
	refitting := func(w *world) { w.publish(); w.wait(time.Hour) }
	stalled := func(w *world) { w.reject(v1alpha1.ReasonInvalidInput, "no") }
	for name, c := range map[string]struct {
		reach func(*world)
		want  kstatus.Status
		argo  string
	}{
		"just created":                {func(*world) {}, kstatus.InProgressStatus, "Progressing"},
		"fitting":                     {func(w *world) { w.job() }, kstatus.InProgressStatus, "Progressing"},
		"held up":                     {func(w *world) { w.addPod(w.job(), waiting("ErrImagePull", "")); w.settle() }, kstatus.InProgressStatus, "Progressing"},
		"ready":                       {func(w *world) { w.publish() }, kstatus.CurrentStatus, "Healthy"},
		"changed, not yet seen":       {func(w *world) { w.publish(); w.edit(band("G")) }, kstatus.InProgressStatus, "Progressing"},
		"changed and fitting":         {func(w *world) { w.publish(); w.edit(band("G")); w.job() }, kstatus.InProgressStatus, "Progressing"},
		"changed and failed":          {func(w *world) { w.publish(); w.edit(band("G")); stalled(w) }, kstatus.FailedStatus, "Degraded"},
		"refitting":                   {refitting, kstatus.CurrentStatus, "Healthy"},
		"refit failed":                {func(w *world) { refitting(w); stalled(w) }, kstatus.CurrentStatus, "Healthy"},
		"stalled":                     {stalled, kstatus.FailedStatus, "Degraded"},
		"stalled and suspended":       {func(w *world) { stalled(w); w.edit(suspend); w.settle() }, kstatus.FailedStatus, "Degraded"},
		"stalled, then tried again":   {func(w *world) { stalled(w); w.request("now"); w.job() }, kstatus.InProgressStatus, "Progressing"},
		"suspended with a map":        {func(w *world) { w.publish(); w.edit(suspend); w.settle() }, kstatus.CurrentStatus, "Suspended"},
		"suspended before its fit":    {func(w *world) { w.edit(suspend); w.settle() }, kstatus.InProgressStatus, "Suspended"},
		"suspended with an older map": {func(w *world) { w.publish(); w.edit(suspend, band("G")); w.settle() }, kstatus.InProgressStatus, "Suspended"},
		"waiting for its servers":     {func(w *world) { w.edit(serve); w.publish() }, kstatus.InProgressStatus, "Progressing"},
		"served":                      {func(w *world) { w.edit(serve); w.publish(); w.reportServers(1) }, kstatus.CurrentStatus, "Healthy"},
		"bad schedule during a fit": {func(w *world) {
			w.job()
			w.edit(func(spec *v1alpha1.DustMapSpec) { spec.Schedule.Cron = "soon" })
			w.settle()
		}, kstatus.FailedStatus, "Degraded"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, hourly)
			c.reach(w)
			var object unstructured.Unstructured
			w.must(convert(w.get(), &object.Object))
			if got, err := kstatus.Compute(&object); err != nil || got.Status != c.want {
				t.Errorf("got %+v, %v; want %s", got, err, c.want)
			}
			if got := argoHealth(t, object.Object); got != c.argo {
				t.Errorf("Argo CD calls it %s, want %s", got, c.argo)
			}
		})
	}
}

func TestEveryReasonIsInTheManual(t *testing.T) {
	source, sourceErr := os.ReadFile("../api/v1alpha1/conditions.go")
	manual, manualErr := os.ReadFile("../docs/troubleshooting.md")
	reasons := regexp.MustCompile(`Reason\w+ += "(\w+)"`).FindAllSubmatch(source, -1)
	if sourceErr != nil || manualErr != nil || len(reasons) == 0 {
		t.Fatal(sourceErr, manualErr, len(reasons))
	}
	for _, reason := range reasons {
		if !bytes.Contains(manual, fmt.Appendf(nil, "| `%s` |", reason[1])) {
			t.Errorf("docs/troubleshooting.md has no row for %s", reason[1])
		}
	}
}
