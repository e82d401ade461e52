package controllers

import (
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestTimeoutStopsARunAndLetsTheNextStart(t *testing.T) {
	w := newWorld(t, timeout(time.Hour))
	w.addPod(w.job(), waiting("ErrImagePull", "no such image"))
	if again := w.wait(time.Hour - 3*time.Second); again != 2*time.Second {
		t.Errorf("two seconds before the deadline it looks again in %v", again)
	}
	w.wait(2 * time.Second)
	w.wantConditions("Ready=False/TimedOut", "Stalled=True/TimedOut")
	wantIn(t, w.message(v1alpha1.ConditionStalled), "spec.timeout of 1h", "no such image", "The next try")
	if jobs := w.jobNames(); len(jobs) > 0 {
		t.Errorf("%v runs on", jobs)
	}
}

func TestRunResumesWithoutThePodOfADeadNode(t *testing.T) {
	for name, die := range map[string]func(*world, *corev1.Pod){
		"terminating for ever": func(w *world, pod *corev1.Pod) {
			pod.Finalizers = []string{"test/no-kubelet"}
			w.must(w.api.Update(w.Context(), pod))
			w.must(w.api.Delete(w.Context(), pod))
			w.must(w.api.Get(w.Context(), client.ObjectKeyFromObject(pod), pod))
			w.now = pod.DeletionTimestamp.Time
		},
		"tolerating the silence": func(w *world, pod *corev1.Pod) {
			pod.Status.Conditions = []corev1.PodCondition{
				{Type: corev1.ContainersReady, Status: corev1.ConditionTrue},
				{Type: corev1.PodReady, Status: corev1.ConditionFalse, LastTransitionTime: metav1.NewTime(w.now)},
			}
			w.must(w.api.Status().Update(w.Context(), pod))
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			job := w.job()
			die(w, w.addPod(job, atWork()))
			if w.wait(time.Second); len(w.created) != 1 {
				t.Fatal("the pod was given no time")
			}
			w.wait(10 * time.Minute)
			if run := w.publish(); run != job.Name || len(w.created) != 2 {
				t.Errorf("run %s published, after the Jobs %v", run, w.created)
			}
		})
	}
}

// linger adds a pod whose trainer has just ended, and whose sidecar has not.
func (w *world) linger(code int32, message string) {
	status := exited(code, "", message)
	status.Phase, status.ContainerStatuses[1].State.Terminated.FinishedAt = corev1.PodRunning, metav1.NewTime(w.now)
	w.addPod(w.job(), status)
}

func TestSidecarsHoldUpNeitherResultNorFailureNorShards(t *testing.T) {
	w := newWorld(t)
	w.linger(0, w.resultOf(w.job().Name))
	w.wait(time.Second)
	w.wantHistory() // a native sidecar stops by itself, and its Job keeps the logs
	w.wait(time.Minute)
	w.wantHistory("SpecChanged/Published")
	if jobs := w.jobNames(); len(jobs) > 0 {
		t.Errorf("the sidecar of %v runs on", jobs)
	}

	w = newWorld(t)
	w.linger(1, denied)
	w.wait(time.Minute)
	wantIn(t, w.message(v1alpha1.ConditionStalled), "access denied")

	w = newWorld(t, sharded)
	for shard := range int32(4) {
		w.linger(0, "")
		if w.wait(time.Minute); w.status().ActiveRun.Step != (shard+1)/4 {
			t.Errorf("after %d shards of 4, the run is %+v", shard+1, w.status().ActiveRun)
		}
	}
}

func TestEvictionsAreBounded(t *testing.T) {
	w := newWorld(t)
	job := w.job()
	for range evictionsPerPod {
		w.wantHistory()
		evicted := exited(137, "Error", "")
		evicted.Conditions = []corev1.PodCondition{{
			Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue, LastTransitionTime: metav1.NewTime(w.now), Message: "low on memory",
		}}
		w.addPod(job, evicted)
		w.settle()
	}
	w.wantConditions("Ready=False/Evicted", "Stalled=True/Evicted")
	wantIn(t, w.message(v1alpha1.ConditionStalled), "10 times", "low on memory", "The next try")
}
