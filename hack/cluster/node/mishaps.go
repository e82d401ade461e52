package node

import (
	"context"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Annotations with which a pod meets what one healthy node would never do to it. Any value will do.
const (
	// DeadNodeAnnotation kills a running pod and reports no more on it, so once deleted it stays Terminating.
	DeadNodeAnnotation = "local.dustmap.dev/dead-node"
	// SidecarAnnotation keeps a pod Running after its container has ended, until it is deleted.
	SidecarAnnotation = "local.dustmap.dev/sidecar"
)

func (w *worker) marked(annotation string) bool {
	return metav1.HasAnnotation(w.pod.Load().ObjectMeta, annotation)
}

// reportEnd reports a container that has ended, if the pod's mishaps allow.
func (w *worker) reportEnd(ctx context.Context, end *corev1.ContainerStateTerminated) error {
	if w.marked(DeadNodeAnnotation) {
		<-ctx.Done()
		return nil
	}
	state := corev1.ContainerState{Terminated: end}
	if w.marked(SidecarAnnotation) {
		warn(ctx, w.report(ctx, func(status *corev1.PodStatus) { status.ContainerStatuses[0].State = state }))
		w.awaitDeletion(ctx)
	}
	return w.reportContainer(ctx, state, false)
}
