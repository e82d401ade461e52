package controllers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-logr/logr"
	"github.com/prometheus/client_golang/prometheus"
	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/types"
	clienttesting "k8s.io/client-go/testing"
	"k8s.io/client-go/tools/events"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// world is one DustMap in a fake cluster, where the test plays user, Job controller and kubelet.
type world struct {
	*testing.T
	api      client.WithWatch
	r        *reconciler
	now      time.Time
	recorder *events.FakeRecorder
	registry *prometheus.Registry

	created []string // Jobs that the operator created
	writes  int      // all that it wrote
	// write stands between the operator and the API server.
	write func(object client.Object, do func() error) error
}

var key = client.ObjectKey{Namespace: "sky", Name: "bubble"}

func sample() *v1alpha1.DustMap {
	dm := &v1alpha1.DustMap{
		ObjectMeta: metav1.ObjectMeta{Namespace: key.Namespace, Name: key.Name, UID: "uid", Generation: 1},
		Spec: v1alpha1.DustMapSpec{
			Catalog: v1alpha1.Catalog{URL: "s3://surveys/stars.csv"},
			Storage: v1alpha1.Storage{URL: "s3://maps/bubble"},
		},
		Status: v1alpha1.DustMapStatus{ObservedGeneration: -1},
	}
	dm.Spec.Default()
	return dm
}

type edit = func(*v1alpha1.DustMapSpec)

func hourly(spec *v1alpha1.DustMapSpec)  { spec.Schedule = &v1alpha1.Schedule{Cron: "0 * * * *"} }
func sharded(spec *v1alpha1.DustMapSpec) { spec.Shards = new(int32(4)) }
func suspend(spec *v1alpha1.DustMapSpec) { spec.Suspend = true }
func resume(spec *v1alpha1.DustMapSpec)  { spec.Suspend = false }
func band(name string) edit {
	return func(spec *v1alpha1.DustMapSpec) { spec.Catalog.Band = name }
}

func model(name v1alpha1.Model) edit {
	return func(spec *v1alpha1.DustMapSpec) { spec.Model = name }
}

func timeout(d time.Duration) edit {
	return func(spec *v1alpha1.DustMapSpec) { spec.Timeout = &metav1.Duration{Duration: d} }
}

func memory(limit string) edit {
	return func(spec *v1alpha1.DustMapSpec) {
		spec.Pods.Resources.Limits = map[string]v1alpha1.Quantity{"memory": {Text: limit}}
	}
}

func newWorld(t *testing.T, edits ...edit) *world {
	t.Helper()
	dm := sample()
	for _, edit := range edits {
		edit(&dm.Spec)
	}
	w := &world{T: t, now: time.Date(2030, 1, 1, 0, 30, 0, 0, time.UTC), recorder: events.NewFakeRecorder(1000)}
	w.write = func(_ client.Object, do func() error) error { return do() }
	scheme := runtime.NewScheme()
	w.must(errors.Join(corev1.AddToScheme(scheme), appsv1.AddToScheme(scheme), batchv1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)))
	w.api = fake.NewClientBuilder().WithScheme(scheme).WithObjects(dm).WithStatusSubresource(dm).
		WithObjectTracker(clienttesting.NewObjectTracker(scheme, serializer.NewCodecFactory(scheme).UniversalDecoder())).
		WithIndex(&batchv1.Job{}, ownerIndex, ownerName).WithIndex(&corev1.Pod{}, ownerIndex, ownerName).
		WithIndex(&corev1.Event{}, "involvedObject.uid", func(o client.Object) []string {
			return []string{string(o.(*corev1.Event).InvolvedObject.UID)}
		}).Build()
	w.restart()
	return w
}

// restart replaces the operator with one that remembers nothing.
func (w *world) restart() {
	w.registry = prometheus.NewRegistry()
	write := func(object client.Object, do func() error) error {
		w.writes++
		return w.write(object, do)
	}
	w.r = &reconciler{
		live: w.api, events: w.recorder, metrics: newMetrics(w.registry), now: func() time.Time { return w.now },
		poll: func(context.Context, string) (v1alpha1.Progress, error) {
			return v1alpha1.Progress{}, errors.New("no answer")
		},
		client: interceptor.NewClient(w.api, interceptor.Funcs{
			Create: func(ctx context.Context, c client.WithWatch, object client.Object, _ ...client.CreateOption) error {
				return write(object, func() error {
					object.SetUID(types.UID(fmt.Sprint("write-", w.writes)))
					err := c.Create(ctx, object)
					if _, isJob := object.(*batchv1.Job); err == nil && isJob {
						w.created = append(w.created, object.GetName())
					}
					return err
				})
			},
			Delete: func(ctx context.Context, c client.WithWatch, job client.Object, opts ...client.DeleteOption) error {
				if new(client.DeleteOptions).ApplyOptions(opts).PropagationPolicy == nil {
					w.Errorf("deleting %s would orphan its pods", job.GetName())
				}
				return write(job, func() error { return c.Delete(ctx, job) })
			},
			Update: func(ctx context.Context, c client.WithWatch, object client.Object, _ ...client.UpdateOption) error {
				switch object.(type) {
				case *appsv1.Deployment, *corev1.Service:
					return write(object, func() error { return c.Update(ctx, object) })
				default:
					return errors.New("the operator may update nothing but servers and status")
				}
			},
			SubResourceUpdate: func(ctx context.Context, c client.Client, _ string, dm client.Object, opts ...client.SubResourceUpdateOption) error {
				return write(dm, func() error { return c.Status().Update(ctx, dm, opts...) })
			},
		}),
	}
}

func (w *world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *world) reconcile() (ctrl.Result, error) {
	return w.r.Reconcile(ctrl.LoggerInto(w.Context(), logr.Discard()), ctrl.Request{NamespacedName: key})
}

// settle reconciles until nothing more is written, and returns when the operator would look again.
func (w *world) settle() time.Duration {
	w.Helper()
	for range 10 {
		before := w.writes
		result, err := w.reconcile()
		if errors.Is(err, errKilled) {
			w.restart()
			continue
		}
		if w.must(err); w.writes == before || w.refusing() {
			return result.RequeueAfter
		}
	}
	w.Fatal("the operator never stops writing")
	return 0
}

var errKilled = errors.New("killed")

// refusing reports whether the operator is waiting to try a refused Job again.
func (w *world) refusing() bool {
	run := w.status().ActiveRun
	return run != nil && run.Problem != nil && run.Problem.Reason == v1alpha1.ReasonQuotaExceeded
}

func (w *world) get() *v1alpha1.DustMap {
	dm := new(v1alpha1.DustMap)
	w.must(w.api.Get(w.Context(), key, dm))
	return dm
}

func (w *world) status() v1alpha1.DustMapStatus { return w.get().Status }

func (w *world) edit(edits ...edit) {
	dm := w.get()
	for _, edit := range edits {
		edit(&dm.Spec)
	}
	dm.Generation++
	w.must(w.api.Update(w.Context(), dm))
}

func (w *world) request(value string) {
	dm := w.get()
	dm.Annotations = map[string]string{v1alpha1.RequestedAtAnnotation: value}
	w.must(w.api.Update(w.Context(), dm))
}

func (w *world) wait(d time.Duration) time.Duration {
	w.now = w.now.Add(d)
	return w.settle()
}

// job is the active run's present Job, once the operator has settled.
func (w *world) job() *batchv1.Job {
	w.Helper()
	w.settle()
	run, job := w.status().ActiveRun, new(batchv1.Job)
	if run == nil {
		w.Fatal("no run is active")
	}
	w.must(w.api.Get(w.Context(), client.ObjectKey{Namespace: key.Namespace, Name: run.Job}, job))
	return job
}

func (w *world) jobNames() (names []string) {
	var jobs batchv1.JobList
	w.must(w.api.List(w.Context(), &jobs))
	for _, job := range jobs.Items {
		names = append(names, job.Name)
	}
	return names
}

func (w *world) addPod(job *batchv1.Job, status corev1.PodStatus) *corev1.Pod {
	pod := &corev1.Pod{ObjectMeta: *job.Spec.Template.ObjectMeta.DeepCopy(), Status: status}
	w.now = w.now.Add(time.Second)
	pod.Namespace, pod.GenerateName, pod.CreationTimestamp = job.Namespace, job.Name+"-", metav1.NewTime(w.now)
	pod.UID = types.UID(w.now.String())
	pod.Labels[batchv1.JobNameLabel] = job.Name
	pod.OwnerReferences = []metav1.OwnerReference{*metav1.NewControllerRef(job, batchv1.SchemeGroupVersion.WithKind("Job"))}
	w.must(w.api.Create(w.Context(), pod))
	return pod
}

func (w *world) endJob(job *batchv1.Job, how batchv1.JobConditionType) {
	job.Status.Conditions = []batchv1.JobCondition{{Type: how, Status: corev1.ConditionTrue, Message: "Job has reached the specified backoff limit"}}
	w.must(w.api.Status().Update(w.Context(), job))
}

func inState(phase corev1.PodPhase, state corev1.ContainerState) corev1.PodStatus {
	return corev1.PodStatus{Phase: phase, PodIP: "127.0.0.2", ContainerStatuses: []corev1.ContainerStatus{
		{Name: "injected"}, {Name: containerName, State: state},
	}}
}

func atWork() corev1.PodStatus { return inState(corev1.PodRunning, corev1.ContainerState{}) }

func exited(code int32, reason, message string) corev1.PodStatus {
	state := corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{ExitCode: code, Reason: reason, Message: message}}
	if code == 0 {
		return inState(corev1.PodSucceeded, state)
	}
	return inState(corev1.PodFailed, state)
}

func (w *world) encode(report protocol.Report) string {
	message, err := report.Encode()
	w.must(err)
	return string(message)
}

// complete ends a Job well, with a pod that says message.
func (w *world) complete(job *batchv1.Job, message string) {
	w.addPod(job, exited(0, "Completed", message))
	w.endJob(job, batchv1.JobComplete)
}

func (w *world) resultOf(run string) string {
	return w.encode(protocol.Report{Result: &v1alpha1.Result{Run: run, ELBO: -5, Test: &v1alpha1.Scores{RMSE: 0.25}}})
}

// publish lets the active run succeed, and returns its name.
func (w *world) publish() string {
	job := w.job()
	w.complete(job, w.resultOf(job.Labels[runLabel]))
	w.settle()
	return job.Labels[runLabel]
}

// finish lets the active run end with a report.
func (w *world) finish(report protocol.Report) {
	job := w.job()
	if report.Error == nil {
		w.complete(job, w.encode(report))
	} else {
		w.addPod(job, exited(2, "Error", w.encode(report)))
		w.endJob(job, batchv1.JobFailed)
	}
	w.settle()
}

// reject lets the active run fail for good, and returns its name.
func (w *world) reject(reason, message string) string {
	run := w.job().Labels[runLabel]
	w.finish(protocol.Report{Error: &v1alpha1.Problem{Reason: reason, Message: message}})
	return run
}

// wantConditions checks all conditions, each written as Type=Status/Reason.
func (w *world) wantConditions(want ...string) {
	w.Helper()
	var got []string
	for _, c := range w.status().Conditions {
		got = append(got, fmt.Sprintf("%s=%s/%s", c.Type, c.Status, c.Reason))
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		w.Errorf("the conditions are %v, want %v", got, want)
	}
}

func (w *world) message(condition string) string {
	return meta.FindStatusCondition(w.status().Conditions, condition).Message
}

// wantHistory checks history, newest first, each run written as Trigger/Outcome.
func (w *world) wantHistory(want ...string) {
	w.Helper()
	var got []string
	for _, run := range w.status().History {
		got = append(got, fmt.Sprintf("%s/%s", run.Trigger, run.Outcome))
	}
	if !slices.Equal(got, want) {
		w.Errorf("history is %v, want %v", got, want)
	}
}

// events drains the Events, a line each.
func (w *world) events() string {
	var lines strings.Builder
	for len(w.recorder.Events) > 0 {
		fmt.Fprintln(&lines, <-w.recorder.Events)
	}
	return lines.String()
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %q", part, text)
		}
	}
}
