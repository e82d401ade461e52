package controllers

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func waiting(reason, message string) corev1.PodStatus {
	return inState(corev1.PodPending, corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: reason, Message: message}})
}

func unschedulable(message string) corev1.PodStatus {
	return corev1.PodStatus{Phase: corev1.PodPending, Conditions: []corev1.PodCondition{
		{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: corev1.PodReasonUnschedulable, Message: message},
	}}
}

func (w *world) addEvent(about client.Object, reason, message string) {
	w.now = w.now.Add(time.Second)
	w.must(w.api.Create(w.Context(), &corev1.Event{
		ObjectMeta:     metav1.ObjectMeta{Namespace: key.Namespace, GenerateName: "event-"},
		InvolvedObject: corev1.ObjectReference{UID: about.GetUID()},
		Reason:         reason, Message: message, LastTimestamp: metav1.NewTime(w.now),
	}))
}

const denied = `{"version":1,"error":{"reason":"TrainerFailed","message":"access denied; check the credentials"}}`

func TestHoldUpsGiveCauseAndRemedy(t *testing.T) {
	pod := func(status corev1.PodStatus) func(*world, *batchv1.Job) {
		return func(w *world, job *batchv1.Job) { w.addPod(job, status) }
	}
	refused := func(cause string) func(*world, *batchv1.Job) {
		return func(w *world, job *batchv1.Job) {
			w.addEvent(job, "FailedCreate", "an earlier cause")
			w.addEvent(job, "FailedCreate", `Error creating: pods "bubble-x7k2p" is forbidden: `+cause)
		}
	}
	for name, c := range map[string]struct {
		arrange               func(*world, *batchv1.Job)
		reason, cause, remedy string
	}{
		"image":   {pod(waiting("ImagePullBackOff", `Back-off pulling image "x"`)), "ImagePullBackOff", `image "x"`, "pull secrets"},
		"no node": {pod(unschedulable("0/3 nodes are available: 3 Insufficient memory.")), "Unschedulable", "Insufficient memory", "spec.pods"},
		"claim":   {pod(unschedulable(`persistentvolumeclaim "maps" not found`)), "ClaimUnavailable", `"maps" not found`, "spec.pods.claims"},
		"secret":  {pod(waiting("CreateContainerConfigError", `secret "s3" not found`)), "ConfigMissing", `"s3" not found`, "Create it"},
		"quota":   {refused("exceeded quota: small"), "QuotaExceeded", "exceeded quota: small", "ResourceQuota"},
		"account": {refused(`serviceaccount "x" not found`), "CreateRefused", `serviceaccount "x"`, "Create what is missing"},
		"memory":  {pod(exited(137, "OOMKilled", "")), "OOMKilled", "out of memory", "spec.pods.resources"},
		"storage": {pod(exited(1, "Error", denied)), "TrainerFailed", "access denied", "check the credentials"},
		"limit range": {func(w *world, job *batchv1.Job) {
			w.addEvent(job, "FailedCreate", `Error creating: Pod "bubble-x7k2p" is invalid: "1": must be less than or equal to cpu limit of 500m`)
		}, "CreateRefused", "cpu limit of 500m", "set limits"},
		"OpenShift": {refused("unable to validate against any security context constraint"), "CreateRefused", "context constraint", "spec.pods.fsGroup"},
		"key file": {func(w *world, job *batchv1.Job) {
			w.addEvent(w.addPod(job, waiting("ContainerCreating", "")), "FailedMount", `MountVolume.SetUp failed for volume "secret-0" : secret "key" not found`)
		}, "ConfigMissing", `"key" not found`, "secrets and configMaps"},
		"claim in use": {func(w *world, job *batchv1.Job) {
			w.addEvent(w.addPod(job, waiting("ContainerCreating", "")), "FailedAttachVolume", "Multi-Attach error")
		}, "ClaimUnavailable", "Multi-Attach", "free to use"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			c.arrange(w, w.job())
			w.wait(2 * time.Minute)
			w.wait(time.Minute)
			w.wantConditions("Ready=False/"+c.reason, "Reconciling=True/"+c.reason)
			wantIn(t, w.message(v1alpha1.ConditionReady), c.cause, c.remedy)
			if events := w.events(); strings.Count(events, "Warning "+c.reason) != 1 || strings.Contains(events, "x7k2p") {
				t.Errorf("the Events are\n%s", events)
			}
		})
	}
}

func TestHeldUpRefitStaysReadyAndSaysWhy(t *testing.T) {
	w := newWorld(t)
	w.publish()
	w.request("now")
	pod := w.addPod(w.job(), waiting("ErrImagePull", "not found"))
	w.settle()
	w.wantConditions("Ready=True/Published")
	wantIn(t, w.status().ActiveRun.Problem.Message, "not found")

	pod.Status = atWork()
	w.must(w.api.Status().Update(t.Context(), pod))
	if w.settle(); w.status().ActiveRun.Problem != nil {
		t.Errorf("the problem stays: %+v", w.status().ActiveRun.Problem)
	}
}

func TestAFailureIsForgottenOnceTheNextPodKeepsWorking(t *testing.T) {
	w := newWorld(t)
	w.addPod(w.job(), exited(1, "Error", denied))
	w.addPod(w.job(), atWork())
	w.wait(time.Minute)
	w.wantConditions("Ready=False/TrainerFailed", "Reconciling=True/TrainerFailed")
	w.wait(5 * time.Minute)
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")
}

func TestEvictionIsNoProblem(t *testing.T) {
	w := newWorld(t)
	evicted := exited(1, "Error", denied)
	evicted.Conditions = []corev1.PodCondition{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}}
	w.addPod(w.job(), evicted)
	w.settle()
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")
}

func TestKueuesEditsStand(t *testing.T) {
	w := newWorld(t, func(spec *v1alpha1.DustMapSpec) {
		spec.Pods.Labels = map[string]string{"kueue.x-k8s.io/queue-name": "night"}
	})
	job := w.job()
	job.Spec.Suspend, job.Spec.Template.Spec.NodeSelector = new(true), map[string]string{"flavor": "spot"}
	w.must(w.api.Update(t.Context(), job))
	if after := w.job(); after.ResourceVersion != job.ResourceVersion || after.Labels["kueue.x-k8s.io/queue-name"] != "night" {
		t.Errorf("the Job became %+v", after)
	}
	w.wantConditions("Ready=False/Queued", "Reconciling=True/Queued")
}

func TestFailedJobsStallWithTheCause(t *testing.T) {
	const badInput = `{"version":1,"error":{"reason":"InvalidInput","message":"no column AV"}}`
	for name, c := range map[string]struct {
		pods         []corev1.PodStatus
		reason, text string
	}{
		"bad input":          {[]corev1.PodStatus{exited(2, "Error", badInput)}, "InvalidInput", "no column AV"},
		"one of many shards": {[]corev1.PodStatus{exited(2, "Error", badInput), exited(1, "Error", denied)}, "InvalidInput", "no column AV"},
		"a panic exits 2":    {[]corev1.PodStatus{exited(2, "Error", "")}, "TrainerFailed", "kubectl logs"},
		"the last attempt":   {[]corev1.PodStatus{exited(1, "Error", denied), exited(137, "OOMKilled", "")}, "OOMKilled", "estimate for this spec is"},
		"refused by a node":  {[]corev1.PodStatus{{Phase: corev1.PodFailed, Reason: "OutOfcpu"}}, "TrainerFailed", "OutOfcpu"},
		"no pod left":        {nil, "TrainerFailed", "backoff limit"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			job := w.job()
			for _, status := range c.pods {
				w.addPod(job, status)
			}
			w.endJob(job, batchv1.JobFailed)
			if again := w.settle(); again != DefaultRetryDelay || len(w.created) != 1 {
				t.Errorf("created %v, and looks again in %v", w.created, again)
			}
			w.wantConditions("Ready=False/"+c.reason, "Stalled=True/"+c.reason)
			wantIn(t, w.message(v1alpha1.ConditionStalled), c.text)
			wantIn(t, w.events(), "Warning "+c.reason, c.text)
		})
	}
}

func TestRefusedJobs(t *testing.T) {
	refuse := func(w *world, err error) {
		w.write = func(object client.Object, do func() error) error {
			if _, isJob := object.(*batchv1.Job); isJob && err != nil {
				return err
			}
			return do()
		}
		w.settle()
	}
	w := newWorld(t)
	refuse(w, apierrors.NewForbidden(schema.GroupResource{}, "job", errors.New("exceeded quota: jobs")))
	w.wantConditions("Ready=False/QuotaExceeded", "Reconciling=True/QuotaExceeded")
	refuse(w, nil)
	w.wantConditions("Ready=Unknown/Fitting", "Reconciling=True/Fitting")

	w = newWorld(t)
	refuse(w, apierrors.NewInvalid(schema.GroupKind{}, "job", nil))
	w.wantConditions("Ready=False/InvalidPods", "Stalled=True/InvalidPods")
}

func TestUnusableReportsStall(t *testing.T) {
	w := newWorld(t)
	w.complete(w.job(), w.resultOf("cut")[10:])
	w.settle()
	w.wantConditions("Ready=False/UnreadableReport", "Stalled=True/UnreadableReport")

	w = newWorld(t)
	w.write = func(object client.Object, do func() error) error {
		if dm, ok := object.(*v1alpha1.DustMap); ok && dm.Status.Result != nil {
			return apierrors.NewInvalid(schema.GroupKind{}, dm.Name, nil)
		}
		return do()
	}
	w.publish()
	w.wantConditions("Ready=False/UnreadableReport", "Stalled=True/UnreadableReport")
}

func TestTextFromPodsIsBoundedAndRedacted(t *testing.T) {
	w := newWorld(t)
	job := w.job()
	dirty := "GET https://me:hunter2@host/a?sig=hunter2 %s " + strings.Repeat("x", 3000)
	pod := w.addPod(job, waiting("CreateContainerConfigError", dirty))
	w.settle()
	w.must(w.api.Delete(t.Context(), pod))
	w.addPod(job, exited(2, "Error", `{"version":1,"error":{"reason":"InvalidInput","message":"`+dirty+`"}}`))
	w.endJob(job, batchv1.JobFailed)
	w.settle()

	status, err := json.Marshal(w.status())
	w.must(err)
	events := w.events()
	wantIn(t, events, "ConfigMissing", "InvalidInput", "https://host/a %s")
	if all := string(status) + events; strings.Contains(all, "hunter2") || strings.Contains(all, strings.Repeat("x", maxNote)) {
		t.Errorf("status and Events are %s", all)
	}
}

func TestOutOfMemoryNamesASettingOfTheModel(t *testing.T) {
	for name, want := range map[v1alpha1.Model]string{"": "lower spec.grid.points", v1alpha1.ModelLogNormal: "raise spec.grid.resolution"} {
		w := newWorld(t, model(name))
		w.addPod(w.job(), exited(137, "OOMKilled", ""))
		w.settle()
		wantIn(t, w.message(v1alpha1.ConditionReconciling), want)
	}
}
