package node

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path"
	"path/filepath"
	"slices"

	authenticationv1 "k8s.io/api/authentication/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/client-go/tools/clientcmd/api"
)

// Clients look for a service account's token at this fixed path, which cannot be mapped. So the
// token goes into a kubeconfig, which they also know.
const (
	accountPath    = "/var/run/secrets/kubernetes.io/serviceaccount"
	kubeconfigFile = "kubeconfig"
)

// mount fills a folder for each of the container's mounts, and returns them by mount path.
func (w *worker) mount(ctx context.Context, pod *corev1.Pod, container *corev1.Container) (map[string]string, error) {
	folders := map[string]string{}
	for _, mount := range container.VolumeMounts {
		volume := pod.Spec.Volumes[slices.IndexFunc(pod.Spec.Volumes, func(v corev1.Volume) bool { return v.Name == mount.Name })]
		dir := filepath.Join(w.dir, "volumes", volume.Name)
		if claim := volume.PersistentVolumeClaim; claim != nil {
			dir = ClaimDir(w.node.dir, pod.Namespace, claim.ClaimName)
		}
		err := os.MkdirAll(dir, 0o700)
		if mount.MountPath == accountPath {
			err = errors.Join(err, w.writeAccount(ctx, pod, dir))
		} else {
			err = errors.Join(err, w.fill(ctx, &volume, dir))
		}
		if err != nil {
			return nil, mountError{fmt.Errorf("MountVolume.SetUp failed for volume %q : %w", volume.Name, err)}
		}
		folders[path.Clean(mount.MountPath)] = filepath.Join(dir, mount.SubPath)
	}
	return folders, nil
}

type mountError struct{ error }

// reportFailedMount does as a kubelet does: only an Event says why the pod does not start.
func (w *worker) reportFailedMount(ctx context.Context, failure mountError) error {
	pod := w.pod.Load()
	_, err := w.node.client.CoreV1().Events(pod.Namespace).Create(ctx, &corev1.Event{
		ObjectMeta:     metav1.ObjectMeta{Name: fmt.Sprintf("%s.%x", pod.Name, crc32.ChecksumIEEE([]byte(failure.Error())))},
		InvolvedObject: corev1.ObjectReference{Kind: "Pod", Namespace: pod.Namespace, Name: pod.Name, UID: pod.UID},
		Type:           corev1.EventTypeWarning, Reason: "FailedMount", Message: failure.Error(), LastTimestamp: metav1.Now(),
	}, metav1.CreateOptions{})
	if apierrors.IsAlreadyExists(err) {
		err = nil
	}
	return errors.Join(err, w.reportWaiting(ctx, "ContainerCreating", ""))
}

func (w *worker) fill(ctx context.Context, volume *corev1.Volume, dir string) (err error) {
	var files map[string]string
	switch {
	case volume.Secret != nil:
		files, err = w.secret(ctx, volume.Secret.SecretName, volume.Secret.Optional)
	case volume.ConfigMap != nil:
		files, err = w.configMap(ctx, volume.ConfigMap.Name, volume.ConfigMap.Optional)
	case volume.EmptyDir == nil && volume.PersistentVolumeClaim == nil:
		err = fmt.Errorf("the local node cannot mount a volume of the kind of %q", volume.Name)
	}
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return err
}

func (w *worker) writeAccount(ctx context.Context, pod *corev1.Pod, dir string) error {
	const year = 365 * 24 * 60 * 60 // it is never renewed, but ends with the pod
	token, err := w.node.client.CoreV1().ServiceAccounts(pod.Namespace).CreateToken(ctx, pod.Spec.ServiceAccountName,
		&authenticationv1.TokenRequest{Spec: authenticationv1.TokenRequestSpec{
			ExpirationSeconds: new(int64(year)),
			BoundObjectRef:    &authenticationv1.BoundObjectReference{APIVersion: "v1", Kind: "Pod", Name: pod.Name, UID: pod.UID},
		}}, metav1.CreateOptions{})
	if err != nil {
		return err
	}
	return WriteKubeconfig(filepath.Join(dir, kubeconfigFile), w.node.config, token.Status.Token, pod.Namespace)
}

// WriteKubeconfig writes a kubeconfig for the server of config and the holder of token.
func WriteKubeconfig(file string, config *rest.Config, token, namespace string) error {
	const name = "dustmap-local"
	return clientcmd.WriteToFile(api.Config{
		Clusters:       map[string]*api.Cluster{name: {Server: config.Host, CertificateAuthorityData: config.CAData}},
		AuthInfos:      map[string]*api.AuthInfo{name: {Token: token}},
		Contexts:       map[string]*api.Context{name: {Cluster: name, AuthInfo: name, Namespace: namespace}},
		CurrentContext: name,
	}, file)
}
