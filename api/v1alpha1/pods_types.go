package v1alpha1

import (
	"maps"
	"math"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// The types under Pods have the JSON shape of their namesakes in a Pod. They are declared anew
// to offer only what is safe, and to keep k8s.io/api out of the dustmap command.

// Pods says where the trainer's pods run and what they are given.
//
// +kubebuilder:validation:XValidation:rule="!has(self.secrets) || self.secrets.all(s, (!has(self.claims) || self.claims.all(c, c.mountPath != s.mountPath)) && (!has(self.configMaps) || self.configMaps.all(c, c.mountPath != s.mountPath)))",message="give each claim, Secret and ConfigMap a mountPath of its own"
// +kubebuilder:validation:XValidation:rule="!has(self.configMaps) || !has(self.claims) || self.configMaps.all(m, self.claims.all(c, c.mountPath != m.mountPath))",message="give each ConfigMap a mountPath that no claim has"
type Pods struct {
	// Resources are those of each trainer. One that is given no memory asks for an estimate from the
	// spec, and one that is given no CPU asks for one core.
	// +optional
	Resources Resources `json:"resources,omitzero"`

	// NodeSelector holds the labels that a node must have.
	// +optional
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`

	// Tolerations let the pods run on tainted nodes, such as preemptible ones.
	// +listType=atomic
	// +optional
	Tolerations []Toleration `json:"tolerations,omitempty"`

	// Affinity draws the pods to nodes and to other pods, or keeps them away, as in a Pod.
	// +optional
	Affinity *Affinity `json:"affinity,omitempty"`

	// TopologySpreadConstraints spread the shards of a run over nodes or zones, as in a Pod.
	// +listType=atomic
	// +optional
	TopologySpreadConstraints []TopologySpreadConstraint `json:"topologySpreadConstraints,omitempty"`

	// ImagePullSecrets are Secrets for pulling the trainer's image, besides those that the operator names.
	// +listType=atomic
	// +optional
	ImagePullSecrets []PullSecret `json:"imagePullSecrets,omitempty"`

	// RunAsUser is the trainer's user ID. The default is the image's, 65532, unless the cluster assigns one.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	RunAsUser *int64 `json:"runAsUser,omitempty"`

	// FSGroup is the group that may write to claims. The default is 65532, unless the operator is set to
	// leave it to the cluster. On OpenShift it must be in the namespace's range.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	FSGroup *int64 `json:"fsGroup,omitempty"`

	// ServiceAccountName is the account of the pods, for workload identity. They get no token for
	// the Kubernetes API.
	// +optional
	ServiceAccountName string `json:"serviceAccountName,omitempty"`

	// PriorityClassName is the priority class of the pods.
	// +optional
	PriorityClassName string `json:"priorityClassName,omitempty"`

	// Labels go on the Jobs and their pods. kueue.x-k8s.io/queue-name hands the Jobs to Kueue.
	// +optional
	Labels map[string]string `json:"labels,omitempty"`

	// Annotations go on the Jobs and their pods.
	// +kubebuilder:validation:MaxProperties=64
	// +kubebuilder:validation:XValidation:rule="self.all(key, !key.startsWith('container.apparmor.security.beta.kubernetes.io/'))",message="remove the AppArmor annotation: trainers keep the default profile"
	// +optional
	Annotations map[string]string `json:"annotations,omitempty"`

	// Env sets environment variables.
	// +kubebuilder:validation:MaxItems=128
	// +listType=atomic
	// +optional
	Env []EnvVar `json:"env,omitempty"`

	// EnvFrom sets a variable for each key of a Secret or ConfigMap: the way to give storage credentials.
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	// +optional
	EnvFrom []EnvFromSource `json:"envFrom,omitempty"`

	// Claims mounts PersistentVolumeClaims, so that catalog.url and storage.url can be paths in them.
	// With shards on several nodes, a claim must be ReadWriteMany.
	// +kubebuilder:validation:MaxItems=16
	// +listType=map
	// +listMapKey=mountPath
	// +optional
	Claims []Claim `json:"claims,omitempty"`

	// Secrets mounts Secrets as files, such as the key that GOOGLE_APPLICATION_CREDENTIALS names.
	// +kubebuilder:validation:MaxItems=16
	// +listType=map
	// +listMapKey=mountPath
	// +optional
	Secrets []Files `json:"secrets,omitempty"`

	// ConfigMaps mounts ConfigMaps as files, such as the certificate authority that SSL_CERT_FILE names.
	// +kubebuilder:validation:MaxItems=16
	// +listType=map
	// +listMapKey=mountPath
	// +optional
	ConfigMaps []Files `json:"configMaps,omitempty"`
}

// PullSecret names a Secret with credentials for a registry.
type PullSecret struct {
	// Name names the Secret, in the DustMap's namespace.
	// +required
	Name string `json:"name"`
}

func (p *Pods) validate(path *field.Path) field.ErrorList {
	harmless := func(key string) bool {
		return !strings.HasPrefix(key, "container.apparmor.security.beta.kubernetes.io/")
	}
	errs := slices.Concat(
		p.Resources.validate(path.Child("resources")),
		rule(path.Child("annotations"), len(p.Annotations) <= 64, "give at most 64 annotations"),
		rule(path.Child("annotations"), all(slices.Collect(maps.Keys(p.Annotations)), harmless),
			"remove the AppArmor annotation: trainers keep the default profile"),
		rule(path.Child("env"), len(p.Env) <= 128, "give at most 128 variables"),
		rule(path.Child("envFrom"), len(p.EnvFrom) <= 32, "give at most 32 sources"),
		within(path.Child("runAsUser"), p.RunAsUser, 1, math.MaxInt32),
		within(path.Child("fsGroup"), p.FSGroup, 0, math.MaxInt32),
		p.validateMounts(path),
	)
	for i, env := range p.Env {
		errs = append(errs, env.validate(path.Child("env").Index(i))...)
	}
	for i, from := range p.EnvFrom {
		errs = append(errs, rule(path.Child("envFrom").Index(i), (from.SecretRef != nil) != (from.ConfigMapRef != nil),
			"set either secretRef or configMapRef, and not both")...)
	}
	return errs
}
