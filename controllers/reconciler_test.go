package controllers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"
	"sigs.k8s.io/controller-runtime/pkg/event"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

func TestFirstFit(t *testing.T) {
	w := newWorld(t)
	w.settle()
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")

	run := w.publish()
	w.wantConditions("Ready=True/Published")
	w.wantHistory("SpecChanged/Published")
	status := w.status()
	if last := status.History[0]; status.Result.Run != run || *last.ELBO != -5 || *last.TestRMSE != 0.25 || status.ActiveRun != nil {
		t.Errorf("the status is %+v", status)
	}
	if events := w.events(); strings.Count(events, "\n") != 3 {
		t.Errorf("want Started, JobCreated and Published once each, got\n%s", events)
	}

	writes := w.writes
	if again := w.wait(1000 * time.Hour); again != 0 || w.writes != writes {
		t.Errorf("while idle it made %d writes, and asks to look again in %v", w.writes-writes, again)
	}
}

func (w *world) killAtWrite(fatal int, arrives bool) {
	var dying *reconciler
	w.write = func(_ client.Object, do func() error) error {
		if w.writes == fatal {
			if dying = w.r; arrives {
				w.must(do())
			}
		}
		if w.r == dying {
			return errKilled
		}
		return do()
	}
}

// The operator dies just before, or just after, each of its writes in turn.
func TestKilledAtEveryWriteStartsNothingTwiceAndLosesNothing(t *testing.T) {
	life := func(w *world) {
		for range 3 { // read, solve, read
			w.complete(w.job(), w.encode(protocol.Report{Unfinished: true}))
		}
		w.publish()
		w.request("now")
		w.job()
		w.edit(band("G"), func(spec *v1alpha1.DustMapSpec) { spec.Shards = nil })
		w.publish()
		w.wait(time.Hour)
		run := w.publish()
		w.wantHistory("Schedule/Published", "SpecChanged/Published", "Request/Cancelled", "SpecChanged/Published")
		if got := w.status().Result.Run; got != run {
			w.Errorf("the result is of run %s, want %s", got, run)
		}
	}
	calm := newWorld(t, sharded, hourly)
	life(calm)
	for fatal := 1; fatal <= calm.writes; fatal++ {
		for _, arrives := range []bool{false, true} {
			t.Run(fmt.Sprintf("write %d, arrives %t", fatal, arrives), func(t *testing.T) {
				w := newWorld(t, sharded, hourly)
				w.killAtWrite(fatal, arrives)
				life(w)
				if !slices.Equal(w.created, calm.created) {
					t.Errorf("created %v, want %v", w.created, calm.created)
				}
			})
		}
	}
}

func TestStaleCacheDoesNotBringBackAnEndedRun(t *testing.T) {
	w := newWorld(t)
	job := w.job()
	stale := w.get()
	w.publish()
	w.must(w.api.Delete(t.Context(), job))

	w.r.client = interceptor.NewClient(w.r.client.(client.WithWatch), interceptor.Funcs{
		Get: func(ctx context.Context, c client.WithWatch, key client.ObjectKey, object client.Object, _ ...client.GetOption) error {
			if dm, ok := object.(*v1alpha1.DustMap); ok {
				stale.DeepCopyInto(dm)
				return nil
			}
			return c.Get(ctx, key, object)
		},
	})
	w.settle()
	if len(w.created) != 1 {
		t.Errorf("created %v", w.created)
	}
	w.wantConditions("Ready=True/Published")
}

func TestDeletedJobIsRestartedOnceItsPodHasStopped(t *testing.T) {
	w := newWorld(t)
	job := w.job()
	pod := w.addPod(job, atWork())
	w.must(w.api.Delete(t.Context(), job))
	w.settle()
	w.wantConditions("Ready=False/StoppingEarlierRun", "Reconciling=True/StoppingEarlierRun")

	w.must(w.api.Delete(t.Context(), pod))
	w.publish()
	w.wantHistory("SpecChanged/Published")
	if !slices.Equal(w.created, []string{job.Name, job.Name}) {
		t.Errorf("created %v", w.created)
	}
}

func TestShardsAlternateWithTheSolver(t *testing.T) {
	w := newWorld(t, sharded)
	for step := range 3 {
		job := w.job()
		if indexed(job) != (step%2 == 0) {
			t.Errorf("step %d has the completion mode %v", step, job.Spec.CompletionMode)
		}
		w.complete(job, w.encode(protocol.Report{Unfinished: true}))
	}
	run := w.publish()
	if want := []string{run + "-read-1", run + "-solve-1", run + "-read-2", run + "-solve-2"}; !slices.Equal(w.created, want) {
		t.Errorf("created %v, want %v", w.created, want)
	}
	w.wantConditions("Ready=True/Published")
}

func TestLostReportIsAskedForAgainButNotForEver(t *testing.T) {
	w := newWorld(t)
	w.endJob(w.job(), batchv1.JobComplete)
	w.publish()
	w.wantHistory("SpecChanged/Published")

	w.edit(band("G"))
	for range maxPlainSteps {
		w.endJob(w.job(), batchv1.JobComplete)
	}
	w.settle()
	w.wantConditions("Ready=False/UnreadableReport", "Stalled=True/UnreadableReport")
}

func TestProgress(t *testing.T) {
	answer := func(w *world, progress v1alpha1.Progress, err error) {
		w.r.poll = func(_ context.Context, address string) (v1alpha1.Progress, error) {
			if address != "127.0.0.2:8080" {
				t.Errorf("polled %s", address)
			}
			return progress, err
		}
		w.settle()
	}
	half := v1alpha1.Progress{Stage: v1alpha1.StageReading, Percent: 50, Stars: 9}

	w := newWorld(t)
	w.addPod(w.job(), atWork())
	before := w.get()
	answer(w, half, nil)
	answer(w, v1alpha1.Progress{}, context.DeadlineExceeded)
	if got := w.status().ActiveRun.Progress; got != half {
		t.Errorf("after a failed poll, progress is %+v", got)
	}
	if moreThanProgress(event.UpdateEvent{ObjectOld: before, ObjectNew: w.get()}) {
		t.Error("writing progress sets off another poll")
	}
	if w.request("now"); !moreThanProgress(event.UpdateEvent{ObjectOld: before, ObjectNew: w.get()}) {
		t.Error("an annotation, which leaves the generation alone, goes unnoticed")
	}

	w = newWorld(t, sharded)
	job := w.job()
	job.Status.Succeeded = 1
	w.must(w.api.Status().Update(t.Context(), job))
	w.addPod(job, atWork())
	w.addPod(job, atWork())
	answer(w, half, nil)
	if got := w.status().ActiveRun.Progress.Percent; got != 50 {
		t.Errorf("of four shards one is done and two are half done, and progress is %d%%", got)
	}
}

func TestHistoryAndJobsAreBounded(t *testing.T) {
	w := newWorld(t, hourly)
	var lastFailed, lastGood string
	for i := range 14 {
		if i%4 == 2 {
			lastFailed = w.reject(v1alpha1.ReasonInvalidInput, "no")
		} else {
			lastGood = w.publish()
		}
		w.wait(time.Hour)
	}
	want := []string{lastFailed, lastGood, w.job().Name}
	if slices.Sort(want); !slices.Equal(w.jobNames(), want) {
		t.Errorf("the Jobs are %v, want %v", w.jobNames(), want)
	}
	if history := w.status().History; len(history) != 10 || history[0].Name != lastGood {
		t.Errorf("history is %+v", history)
	}
}
