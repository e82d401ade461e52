package controllers

import (
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

func memoryOf(job *batchv1.Job) string {
	return job.Spec.Template.Spec.Containers[0].Resources.Limits.Memory().String()
}

func TestEditedPodsWaitForTheNextJob(t *testing.T) {
	w := newWorld(t, hourly, memory("1Gi"))
	w.addPod(w.job(), atWork())
	w.edit(memory("2Gi"))
	if job := w.job(); len(w.created) != 1 || memoryOf(job) != "1Gi" {
		t.Errorf("a healthy Job was replaced: %v", w.created)
	}
	w.must(w.api.DeleteAllOf(t.Context(), &corev1.Pod{}))
	w.publish()
	w.edit(memory("3Gi"))
	w.settle()
	w.wantConditions("Ready=True/Published")
	if w.status().ActiveRun != nil {
		t.Error("the edit started a run")
	}
	if w.wait(time.Hour); memoryOf(w.job()) != "3Gi" {
		t.Errorf("the next Job has %s", memoryOf(w.job()))
	}
}

func TestEditedPodsReplaceAJobInTroubleWithinTheRun(t *testing.T) {
	for name, trouble := range map[string]func(*world, *batchv1.Job){
		"held up": func(w *world, job *batchv1.Job) {
			pod := w.addPod(job, unschedulable("Insufficient memory"))
			w.settle()
			w.edit(memory("2Gi"))
			w.settle()
			w.must(w.api.Delete(w.Context(), pod))
		},
		"failing": func(w *world, job *batchv1.Job) {
			w.addPod(job, exited(137, "OOMKilled", ""))
			w.edit(memory("2Gi"))
		},
		"failed after the edit": func(w *world, job *batchv1.Job) {
			w.edit(memory("2Gi"))
			w.settle()
			w.endJob(job, batchv1.JobFailed)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, memory("1Gi"))
			first := w.job()
			trouble(w, first)
			if got := memoryOf(w.job()); got != "2Gi" || w.publish() != first.Name || len(w.created) != 2 {
				t.Errorf("after the Jobs %v, the last has %s", w.created, got)
			}
			w.wantHistory("SpecChanged/Published")
		})
	}
}

func TestEditedPodsTryAFailedRunAgainAtOnce(t *testing.T) {
	w := newWorld(t)
	w.reject(v1alpha1.ReasonInvalidInput, "access denied")
	w.edit(withPods(t, "envFrom: [{secretRef: {name: s3}}]"))
	w.publish()

	w.request("now")
	w.reject(v1alpha1.ReasonRequirementMissed, "poison")
	w.edit(withPods(t, "labels: {team: dust}"))
	if w.settle(); w.status().ActiveRun != nil {
		t.Error("a label made it refit a rejected catalog")
	}
}

func TestOnlyMoreMemoryRefitsAMapThatWasCut(t *testing.T) {
	w := newWorld(t, memory("2Gi"))
	w.finish(protocol.Report{Result: &v1alpha1.Result{Run: w.job().Name, MemoryLimited: true}})
	w.edit(memory("1Gi"))
	if w.settle(); len(w.created) != 1 {
		t.Errorf("less memory created %v", w.created)
	}
	w.edit(memory("4Gi"))
	w.job()
	w.wantConditions("Ready=True/Published")
}

func TestRevertingToThePublishedSpecIsReadyAtOnce(t *testing.T) {
	w := newWorld(t)
	first := w.publish()
	w.edit(band("G"))
	w.reject(v1alpha1.ReasonInvalidInput, "no")
	w.edit(band(""))
	_, err := w.reconcile()
	w.must(err)
	w.wantConditions("Ready=True/Published")

	w.edit(band("K"))
	w.publish()
	w.edit(band(""))
	w.settle()
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")
	w.finish(protocol.Report{Result: &v1alpha1.Result{Run: first}})
	if last := w.status().History[0]; last.Outcome != v1alpha1.OutcomePublished {
		t.Errorf("the run that brought back %s is %s", first, last.Outcome)
	}
}

func TestScratchStorageStartsNoRun(t *testing.T) {
	w := newWorld(t, func(spec *v1alpha1.DustMapSpec) { spec.Storage.URL = "/maps/../var/tmp" })
	w.settle()
	w.wantConditions("Ready=False/InvalidStorage", "Stalled=True/InvalidStorage")
	if wantIn(t, w.events(), "Warning InvalidStorage", "spec.pods.claims"); len(w.created) > 0 {
		t.Errorf("created %v", w.created)
	}
}

// The hash is that which the first release gave this spec.
func TestUpgradeStartsAndCancelsNothing(t *testing.T) {
	old := digest([]byte(`{"catalog":{"url":"s3://surveys/stars.csv"},"pods":{"resources":{"limits":{"memory":"1Gi"}}},` +
		`"storage":{"url":"s3://maps/bubble"}}`))[:16]
	downgrade := func(w *world) {
		dm := w.get()
		status := &dm.Status
		status.ResultSpecHash, status.LastPublishTime = old, nil
		status.History[0].SpecHash, status.History[0].PodsHash, status.History[0].Memory = old, "", 0
		if run := status.ActiveRun; run != nil {
			run.SpecHash, run.PodsHash, run.Memory = old, "", 0
		}
		w.must(w.api.Status().Update(t.Context(), dm))
		w.settle()
	}
	w := newWorld(t, memory("1Gi"))
	result := &v1alpha1.Result{Run: w.job().Name, Warnings: []string{
		"the map might be sharper on [9 9] points, but that needs about 1500 MiB of memory, and there is 1024 MiB: use a smaller box",
	}}
	w.finish(protocol.Report{Result: result})
	downgrade(w)
	w.wantConditions("Ready=True/Published")
	if status := w.status(); len(w.created) != 1 || status.LastPublishTime == nil {
		t.Errorf("created %v, and the status is %+v", w.created, status)
	}

	w.edit(memory("2Gi"))
	w.job()
	w.edit(memory("1Gi"))
	downgrade(w)
	w.wantHistory("SpecChanged/Published")
	if len(w.created) != 2 {
		t.Errorf("created %v", w.created)
	}
}
