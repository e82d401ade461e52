package node

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/hack/cluster/child"
)

// worker sees one pod through its life.
type worker struct {
	node    *node
	ip, dir string
	pod     atomic.Pointer[corev1.Pod] // the latest that the informer saw
	changed chan struct{}
	forget  context.CancelFunc // called when the pod is gone from the API server

	restarts int32
	status   *corev1.PodStatus // the latest that was reported
}

// run ends, and kills the pod's process, when ctx does.
func (w *worker) run(ctx context.Context) {
	defer func() { warn(ctx, os.RemoveAll(w.dir)) }()
	for ended := false; !ended && ctx.Err() == nil; {
		var err error
		if ended, err = w.attempt(ctx); !ended {
			w.pause(ctx, time.After(time.Second))
		}
		warn(ctx, err)
	}
	if w.awaitDeletion(ctx); ctx.Err() != nil {
		return
	}
	pod := w.pod.Load() // its removal cancels ctx, perhaps before the answer has come
	warn(ctx, w.node.client.CoreV1().Pods(pod.Namespace).Delete(context.WithoutCancel(ctx), pod.Name, metav1.DeleteOptions{
		GracePeriodSeconds: new(int64(0)), Preconditions: metav1.NewUIDPreconditions(string(pod.UID)),
	}))
}

func (w *worker) awaitDeletion(ctx context.Context) {
	for ctx.Err() == nil && w.pod.Load().DeletionTimestamp == nil {
		w.pause(ctx, nil)
	}
}

func (w *worker) pause(ctx context.Context, until <-chan time.Time) {
	select {
	case <-ctx.Done():
	case <-w.changed:
	case <-until:
	}
}

// attempt takes the pod as far as it can go for now, and reports whether it has ended for good.
func (w *worker) attempt(ctx context.Context) (ended bool, err error) {
	pod := w.pod.Load()
	switch {
	case pod.Status.Phase == corev1.PodSucceeded || pod.Status.Phase == corev1.PodFailed:
		return true, nil
	case pod.DeletionTimestamp != nil:
		return true, w.report(ctx, func(status *corev1.PodStatus) { status.Phase = corev1.PodFailed })
	case pod.Spec.NodeName == "":
		return false, w.schedule(ctx, pod)
	case len(pod.Spec.Containers) != 1 || len(pod.Spec.InitContainers) > 0:
		return false, w.reportWaiting(ctx, "CreateContainerError", "the local node runs only pods of one container")
	}
	container := &pod.Spec.Containers[0]
	if !haveImage(container.Image) {
		return false, w.reportWaiting(ctx, "ImagePullBackOff", fmt.Sprintf("Back-off pulling image %q", container.Image))
	}
	cmd, err := w.command(ctx, pod, container)
	if failure, ok := errors.AsType[mountError](err); ok {
		return false, w.reportFailedMount(ctx, failure)
	} else if err != nil {
		return false, w.reportWaiting(ctx, "CreateContainerConfigError", err.Error())
	}
	process, err := child.Start(cmd, filepath.Join(w.dir, logFile))
	if err != nil {
		return false, w.reportWaiting(ctx, "CreateContainerError", err.Error())
	}
	end := w.supervise(ctx, process, container)

	policy := pod.Spec.RestartPolicy
	again := policy == corev1.RestartPolicyAlways || (policy == corev1.RestartPolicyOnFailure && end.ExitCode != 0)
	if again && w.pod.Load().DeletionTimestamp == nil {
		w.restarts++
		defer time.Sleep(time.Second)
		return false, w.reportWaiting(ctx, "CrashLoopBackOff", fmt.Sprintf("the container ended with exit code %d", end.ExitCode))
	}
	return true, w.reportEnd(ctx, end)
}

// haveImage holds for the image dustmap, from any registry and with any tag.
func haveImage(image string) bool {
	name, _, _ := strings.Cut(path.Base(image), "@")
	name, _, _ = strings.Cut(name, ":")
	return name == "dustmap"
}

// supervise probes a process, holds it to its memory limit, and stops it when its pod is deleted.
func (w *worker) supervise(ctx context.Context, process *child.Process, container *corev1.Container) *corev1.ContainerStateTerminated {
	end := &corev1.ContainerStateTerminated{StartedAt: metav1.Now().Rfc3339Copy(), Reason: "Completed"}
	running := corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: end.StartedAt}}
	probes := newProbes(w.ip, container)
	limit := container.Resources.Limits.Memory().Value()
	stopping, outOfMemory := false, false

	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for alive := true; alive; {
		ready, healthy := probes.check(ctx)
		warn(ctx, w.reportContainer(ctx, running, ready))
		switch grace := w.pod.Load().DeletionGracePeriodSeconds; {
		case limit > 0 && process.Memory() > limit:
			outOfMemory = true
			process.Kill()
		case !healthy || w.marked(DeadNodeAnnotation) || ctx.Err() != nil || (grace != nil && *grace == 0):
			process.Kill()
		case grace != nil && !stopping:
			stopping = true
			process.Terminate(time.Duration(*grace) * time.Second)
		}
		select {
		case <-process.Done():
			alive = false
		case <-tick.C:
		}
	}

	end.ExitCode, end.FinishedAt = int32(process.ExitCode()), metav1.Now()
	if outOfMemory {
		end.Reason = "OOMKilled"
	} else if end.ExitCode != 0 {
		end.Reason = "Error"
	}
	const maxMessage = 4096
	message, _ := os.ReadFile(filepath.Join(w.dir, terminationFile)) // the process may have removed it
	end.Message = string(message[max(len(message)-maxMessage, 0):])
	return end
}
