package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Toleration matches a taint of a node.
type Toleration struct {
	// Key is the key of the taint; empty matches all.
	// +optional
	Key string `json:"key,omitempty"`

	// Operator is Equal, the default, or Exists.
	// +optional
	Operator string `json:"operator,omitempty"`

	// Value is the value of the taint.
	// +optional
	Value string `json:"value,omitempty"`

	// Effect is NoSchedule, PreferNoSchedule or NoExecute; empty matches all.
	// +optional
	Effect string `json:"effect,omitempty"`

	// TolerationSeconds is how long a pod stays after a NoExecute taint appears.
	// +optional
	TolerationSeconds *int64 `json:"tolerationSeconds,omitempty"`
}

// Affinity draws pods to nodes and to other pods, or keeps them away.
type Affinity struct {
	// NodeAffinity chooses nodes by their labels.
	// +optional
	NodeAffinity *NodeAffinity `json:"nodeAffinity,omitempty"`

	// PodAffinity places the pods near others.
	// +optional
	PodAffinity *PodAffinity `json:"podAffinity,omitempty"`

	// PodAntiAffinity places the pods away from others.
	// +optional
	PodAntiAffinity *PodAffinity `json:"podAntiAffinity,omitempty"`
}

// NodeAffinity chooses nodes.
type NodeAffinity struct {
	// Required is what a node must match.
	// +optional
	Required *NodeSelector `json:"requiredDuringSchedulingIgnoredDuringExecution,omitempty"`

	// Preferred is what it should.
	// +listType=atomic
	// +optional
	Preferred []PreferredNodes `json:"preferredDuringSchedulingIgnoredDuringExecution,omitempty"`
}

// NodeSelector matches nodes.
type NodeSelector struct {
	// NodeSelectorTerms are alternatives.
	// +listType=atomic
	// +required
	NodeSelectorTerms []NodeSelectorTerm `json:"nodeSelectorTerms"`
}

// PreferredNodes is a wish for some nodes.
type PreferredNodes struct {
	// Weight is from 1 to 100.
	// +required
	Weight int32 `json:"weight"`

	// Preference matches the nodes.
	// +required
	Preference NodeSelectorTerm `json:"preference"`
}

// NodeSelectorTerm matches the nodes that meet all its requirements.
type NodeSelectorTerm struct {
	// MatchExpressions are about a node's labels.
	// +listType=atomic
	// +optional
	MatchExpressions []NodeRequirement `json:"matchExpressions,omitempty"`

	// MatchFields are about its fields.
	// +listType=atomic
	// +optional
	MatchFields []NodeRequirement `json:"matchFields,omitempty"`
}

// NodeRequirement compares a label or field of a node with values.
type NodeRequirement struct {
	// Key names the label or field.
	// +required
	Key string `json:"key"`

	// Operator is In, NotIn, Exists, DoesNotExist, Gt or Lt.
	// +required
	Operator string `json:"operator"`

	// Values are what it is compared with.
	// +listType=atomic
	// +optional
	Values []string `json:"values,omitempty"`
}

// PodAffinity relates pods to others.
type PodAffinity struct {
	// Required are the terms that must hold.
	// +listType=atomic
	// +optional
	Required []PodAffinityTerm `json:"requiredDuringSchedulingIgnoredDuringExecution,omitempty"`

	// Preferred are those that should.
	// +listType=atomic
	// +optional
	Preferred []PreferredPods `json:"preferredDuringSchedulingIgnoredDuringExecution,omitempty"`
}

// PreferredPods is a wish about other pods.
type PreferredPods struct {
	// Weight is from 1 to 100.
	// +required
	Weight int32 `json:"weight"`

	// PodAffinityTerm matches the pods.
	// +required
	PodAffinityTerm PodAffinityTerm `json:"podAffinityTerm"`
}

// PodAffinityTerm matches pods, and says what counts as near them.
type PodAffinityTerm struct {
	// TopologyKey is the label that nodes share if they are near each other.
	// +required
	TopologyKey string `json:"topologyKey"`

	// LabelSelector matches the pods.
	// +optional
	LabelSelector *metav1.LabelSelector `json:"labelSelector,omitempty"`

	// Namespaces are where they are sought; by default in the DustMap's own.
	// +listType=atomic
	// +optional
	Namespaces []string `json:"namespaces,omitempty"`

	// NamespaceSelector matches more namespaces.
	// +optional
	NamespaceSelector *metav1.LabelSelector `json:"namespaceSelector,omitempty"`

	// MatchLabelKeys are labels whose values they must share with the trainer.
	// +listType=atomic
	// +optional
	MatchLabelKeys []string `json:"matchLabelKeys,omitempty"`

	// MismatchLabelKeys are labels whose values they must not.
	// +listType=atomic
	// +optional
	MismatchLabelKeys []string `json:"mismatchLabelKeys,omitempty"`
}

// TopologySpreadConstraint spreads pods evenly.
type TopologySpreadConstraint struct {
	// TopologyKey is the label of nodes whose values are the domains, such as zones.
	// +required
	TopologyKey string `json:"topologyKey"`

	// MaxSkew is by how many pods two domains may differ.
	// +required
	MaxSkew int32 `json:"maxSkew"`

	// WhenUnsatisfiable is DoNotSchedule or ScheduleAnyway.
	// +required
	WhenUnsatisfiable string `json:"whenUnsatisfiable"`

	// LabelSelector matches the pods that are counted; by default those of the same run.
	// +optional
	LabelSelector *metav1.LabelSelector `json:"labelSelector,omitempty"`

	// MatchLabelKeys are labels whose values they must share with the trainer.
	// +listType=atomic
	// +optional
	MatchLabelKeys []string `json:"matchLabelKeys,omitempty"`

	// MinDomains is the least number of domains.
	// +optional
	MinDomains *int32 `json:"minDomains,omitempty"`

	// NodeAffinityPolicy is Honor or Ignore.
	// +optional
	NodeAffinityPolicy string `json:"nodeAffinityPolicy,omitempty"`

	// NodeTaintsPolicy is Honor or Ignore.
	// +optional
	NodeTaintsPolicy string `json:"nodeTaintsPolicy,omitempty"`
}
