package manifest

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/resource"
	apivalidation "k8s.io/apimachinery/pkg/api/validation"
	metavalidation "k8s.io/apimachinery/pkg/apis/meta/v1/validation"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// reviewPods finds what Kubernetes would refuse only in the Job.
func (f *Findings) reviewPods(pods *v1alpha1.Pods) {
	path := field.NewPath("spec", "pods")
	f.refuse(metavalidation.ValidateLabels(pods.Labels, path.Child("labels")))
	f.refuse(metavalidation.ValidateLabels(pods.NodeSelector, path.Child("nodeSelector")))
	f.refuse(apivalidation.ValidateAnnotations(pods.Annotations, path.Child("annotations")))
	f.reviewName(path.Child("serviceAccountName"), pods.ServiceAccountName)
	f.reviewName(path.Child("priorityClassName"), pods.PriorityClassName)
	for i, claim := range pods.Claims {
		f.reviewName(path.Child("claims").Index(i), claim.ClaimName)
	}
	for i, secret := range pods.Secrets {
		f.reviewName(path.Child("secrets").Index(i), secret.Name)
	}
	for i, configMap := range pods.ConfigMaps {
		f.reviewName(path.Child("configMaps").Index(i), configMap.Name)
	}
	for i, from := range pods.EnvFrom {
		f.reviewName(path.Child("envFrom").Index(i), cmp.Or(from.SecretRef, from.ConfigMapRef, new(v1alpha1.Reference)).Name)
	}
	for i, variable := range pods.Env {
		f.reviewVariable(path.Child("env").Index(i), variable, pods)
	}
	f.reviewPlacement(path, pods)
}

func (f *Findings) reviewName(path *field.Path, name string) {
	if name != "" && len(validation.IsDNS1123Subdomain(name)) > 0 {
		f.mistake("%s: %q cannot name an object; use lower-case letters, digits, '-' and '.'", path, name)
	}
}

// reviewVariable never quotes a value, which may be a secret.
func (f *Findings) reviewVariable(path *field.Path, variable v1alpha1.EnvVar, pods *v1alpha1.Pods) {
	if variable.Value != "" && variable.ValueFrom != nil {
		f.mistake("%s: set either value or valueFrom, and not both", path)
	}
	if !slices.Contains([]string{"GOOGLE_APPLICATION_CREDENTIALS", "SSL_CERT_FILE", "AWS_CA_BUNDLE"}, variable.Name) {
		return
	}
	if strings.ContainsAny(variable.Value, "{\n") || variable.ValueFrom != nil && variable.ValueFrom.SecretKeyRef != nil {
		f.mistake("%s: %s takes the path of a file, not its content; mount the file with spec.pods.secrets", path, variable.Name)
	} else if folder := protocol.Folder(variable.Value); folder != "" && mountOf(folder, pods) == nil {
		f.warn("%s: %s names a file in none of the pod's mounts; mount it with spec.pods.secrets or configMaps", path, variable.Name)
	}
}

func (f *Findings) oneOf(path *field.Path, value string, allowed ...string) {
	if !slices.Contains(allowed, value) {
		f.refuse(field.ErrorList{field.NotSupported(path, value, allowed)})
	}
}

func (f *Findings) reviewPlacement(path *field.Path, pods *v1alpha1.Pods) {
	for i, t := range pods.Tolerations {
		at := path.Child("tolerations").Index(i)
		f.oneOf(at.Child("operator"), cmp.Or(t.Operator, "Equal"), "Equal", "Exists", "Lt", "Gt")
		f.oneOf(at.Child("effect"), cmp.Or(t.Effect, "NoSchedule"), "NoSchedule", "PreferNoSchedule", "NoExecute")
		if exists := t.Operator == "Exists"; exists && t.Value != "" || !exists && t.Key == "" {
			f.mistake("%s: give a key and a value, or the operator Exists and no value", at)
		}
	}
	for i, spread := range pods.TopologySpreadConstraints {
		at := path.Child("topologySpreadConstraints").Index(i)
		f.oneOf(at.Child("whenUnsatisfiable"), spread.WhenUnsatisfiable, "DoNotSchedule", "ScheduleAnyway")
		f.refuse(metavalidation.ValidateLabelName(spread.TopologyKey, at.Child("topologyKey")))
		if spread.MaxSkew < 1 {
			f.mistake("%s: give a maxSkew of 1 or more", at)
		}
	}
	if affinity := pods.Affinity; affinity != nil {
		f.reviewNodeAffinity(path.Child("affinity", "nodeAffinity"), affinity.NodeAffinity)
		f.reviewPodAffinity(path.Child("affinity", "podAffinity"), affinity.PodAffinity)
		f.reviewPodAffinity(path.Child("affinity", "podAntiAffinity"), affinity.PodAntiAffinity)
	}
}

func (f *Findings) reviewNodeAffinity(path *field.Path, affinity *v1alpha1.NodeAffinity) {
	if affinity == nil {
		return
	}
	terms := slices.Clone(cmp.Or(affinity.Required, new(v1alpha1.NodeSelector)).NodeSelectorTerms)
	for _, preferred := range affinity.Preferred {
		f.reviewWeight(path, preferred.Weight)
		terms = append(terms, preferred.Preference)
	}
	for _, term := range terms {
		for _, requirement := range slices.Concat(term.MatchExpressions, term.MatchFields) {
			f.oneOf(path.Child("operator"), requirement.Operator, "In", "NotIn", "Exists", "DoesNotExist", "Gt", "Lt")
		}
	}
}

func (f *Findings) reviewPodAffinity(path *field.Path, affinity *v1alpha1.PodAffinity) {
	if affinity == nil {
		return
	}
	terms := slices.Clone(affinity.Required)
	for _, preferred := range affinity.Preferred {
		f.reviewWeight(path, preferred.Weight)
		terms = append(terms, preferred.PodAffinityTerm)
	}
	for _, term := range terms {
		f.refuse(metavalidation.ValidateLabelName(term.TopologyKey, path.Child("topologyKey")))
		f.refuse(metavalidation.ValidateLabelSelector(term.LabelSelector, metavalidation.LabelSelectorValidationOptions{}, path.Child("labelSelector")))
	}
}

func (f *Findings) reviewWeight(path *field.Path, weight int32) {
	if weight < 1 || weight > 100 {
		f.mistake("%s: give each preference a weight from 1 to 100", path)
	}
}

func (f *Findings) reviewResources(path string, resources v1alpha1.Resources) {
	limited := slices.Sorted(maps.Keys(resources.Limits))
	for _, name := range limited {
		limit, limitErr := resource.ParseQuantity(resources.Limits[name].Text)
		if request, err := resource.ParseQuantity(resources.Requests[name].Text); err == nil && limitErr == nil && request.Cmp(limit) > 0 {
			f.mistake("%s: the request for %s is above its limit; lower the one or raise the other", path, name)
		}
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(resources.Requests)), limited) {
		if !standardResource.MatchString(name) {
			f.mistake("%s: %q is no resource; use cpu, memory, ephemeral-storage, or a name such as nvidia.com/gpu", path, name)
		}
	}
}

// reviewMemory needs a valid spec.
func (f *Findings) reviewMemory(spec *v1alpha1.DustMapSpec) {
	limit, err := resource.ParseQuantity(spec.Pods.Resources.Limits["memory"].Text)
	if err != nil || limit.IsZero() {
		return
	}
	if err := budget.CheckWithin(limit.Value(), *spec); err != nil {
		f.mistake("spec.pods.resources.limits.memory: %v", err)
	}
}

var standardResource = regexp.MustCompile(`^(cpu|memory|ephemeral-storage|hugepages-.+|.+/.+)$`)

// mountOf is the innermost mount that holds a path, or nil. Secrets and ConfigMaps count as read-only claims.
func mountOf(folder string, pods *v1alpha1.Pods) (innermost *v1alpha1.Claim) {
	mounts := slices.Clone(pods.Claims)
	for _, files := range slices.Concat(pods.Secrets, pods.ConfigMaps) {
		mounts = append(mounts, v1alpha1.Claim{ClaimName: files.Name, MountPath: files.MountPath, ReadOnly: true})
	}
	for _, mount := range mounts {
		if protocol.Within(folder, mount.MountPath) && (innermost == nil || len(mount.MountPath) > len(innermost.MountPath)) {
			innermost = &mount
		}
	}
	return innermost
}
