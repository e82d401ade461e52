package controllers

import (
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// volumes gives each claim one volume, however often it is mounted: a kubelet hangs on two.
func volumes(pods *v1alpha1.Pods) ([]corev1.Volume, []corev1.VolumeMount) {
	claims := pods.Claims
	volumes := []corev1.Volume{{Name: "scratch", VolumeSource: corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}}}}
	mounts := []corev1.VolumeMount{{Name: "scratch", MountPath: protocol.ScratchPath}}
	for i, claim := range claims {
		first := slices.IndexFunc(claims, func(c v1alpha1.Claim) bool { return c.ClaimName == claim.ClaimName })
		name := fmt.Sprintf("claim-%d", first)
		mounts = append(mounts, corev1.VolumeMount{Name: name, MountPath: claim.MountPath, ReadOnly: claim.ReadOnly})
		if first != i {
			continue
		}
		written := slices.ContainsFunc(claims, func(c v1alpha1.Claim) bool { return c.ClaimName == claim.ClaimName && !c.ReadOnly })
		volumes = append(volumes, corev1.Volume{Name: name, VolumeSource: corev1.VolumeSource{
			PersistentVolumeClaim: &corev1.PersistentVolumeClaimVolumeSource{ClaimName: claim.ClaimName, ReadOnly: !written},
		}})
	}
	addFiles := func(name, folder string, source corev1.VolumeSource) {
		volumes = append(volumes, corev1.Volume{Name: name, VolumeSource: source})
		mounts = append(mounts, corev1.VolumeMount{Name: name, MountPath: folder, ReadOnly: true})
	}
	for i, secret := range pods.Secrets {
		addFiles(fmt.Sprintf("secret-%d", i), secret.MountPath, corev1.VolumeSource{Secret: &corev1.SecretVolumeSource{SecretName: secret.Name}})
	}
	for i, configMap := range pods.ConfigMaps {
		addFiles(fmt.Sprintf("config-map-%d", i), configMap.MountPath, corev1.VolumeSource{
			ConfigMap: &corev1.ConfigMapVolumeSource{LocalObjectReference: corev1.LocalObjectReference{Name: configMap.Name}},
		})
	}
	return volumes, mounts
}
