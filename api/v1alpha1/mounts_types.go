package v1alpha1

import (
	"regexp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Claim mounts a PersistentVolumeClaim.
type Claim struct {
	// ClaimName names a claim in the DustMap's namespace.
	// +kubebuilder:validation:MinLength=1
	// +required
	ClaimName string `json:"claimName"`

	// MountPath is the folder at which the trainer sees it, such as /maps.
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:XValidation:rule="self.matches('^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$')",message="give an absolute path of letters, digits, '_', '.' and '-', such as /maps"
	// +kubebuilder:validation:XValidation:rule="!self.matches('^/(dev|proc|sys|usr|var/tmp)(/|$)')",message="mount it outside /dev, /proc, /sys, /usr and /var/tmp, which the trainer needs"
	// +required
	MountPath string `json:"mountPath"`

	// ReadOnly keeps the trainer from writing to it.
	// +optional
	ReadOnly bool `json:"readOnly,omitempty"`
}

// Files mounts a Secret or ConfigMap as a read-only folder, with a file for each key.
type Files struct {
	// Name names the object, in the DustMap's namespace.
	// +kubebuilder:validation:MinLength=1
	// +required
	Name string `json:"name"`

	// MountPath is the folder at which the trainer sees it, such as /keys.
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:XValidation:rule="self.matches('^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$')",message="give an absolute path of letters, digits, '_', '.' and '-', such as /maps"
	// +kubebuilder:validation:XValidation:rule="!self.matches('^/(dev|proc|sys|usr|var/tmp)(/|$)')",message="mount it outside /dev, /proc, /sys, /usr and /var/tmp, which the trainer needs"
	// +required
	MountPath string `json:"mountPath"`
}

const maxMounts = 16 // of each kind

var (
	plainPath    = regexp.MustCompile(`^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$`)
	reservedPath = regexp.MustCompile(`^/(dev|proc|sys|usr|var/tmp)(/|$)`)
)

func (p *Pods) validateMounts(path *field.Path) field.ErrorList {
	errs := slices.Concat(
		rule(path.Child("claims"), len(p.Claims) <= maxMounts, "give at most 16 claims"),
		rule(path.Child("secrets"), len(p.Secrets) <= maxMounts, "give at most 16 Secrets"),
		rule(path.Child("configMaps"), len(p.ConfigMaps) <= maxMounts, "give at most 16 ConfigMaps"),
	)
	taken := map[string]bool{}
	mount := func(path *field.Path, nameField, name, folder string) {
		errs = slices.Concat(errs,
			rule(path, !taken[folder], "give each claim, Secret and ConfigMap a mountPath of its own"),
			rule(path.Child(nameField), name != "", "name what is to be mounted"),
			noLongerThan(path.Child("mountPath"), folder, 256),
			rule(path.Child("mountPath"), plainPath.MatchString(folder),
				"give an absolute path of letters, digits, '_', '.' and '-', such as /maps"),
			rule(path.Child("mountPath"), !reservedPath.MatchString(folder),
				"mount it outside /dev, /proc, /sys, /usr and /var/tmp, which the trainer needs"),
		)
		taken[folder] = true
	}
	for i, claim := range p.Claims {
		mount(path.Child("claims").Index(i), "claimName", claim.ClaimName, claim.MountPath)
	}
	for i, secret := range p.Secrets {
		mount(path.Child("secrets").Index(i), "name", secret.Name, secret.MountPath)
	}
	for i, configMap := range p.ConfigMaps {
		mount(path.Child("configMaps").Index(i), "name", configMap.Name, configMap.MountPath)
	}
	return errs
}
