package v1alpha1

import (
	"regexp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Storage is where maps are kept.
type Storage struct {
	// URL is a bucket and a prefix in it (s3://maps/local-bubble?region=eu-west-1, gs://...,
	// azblob://...) or a folder (file:///maps/local-bubble). A location belongs to the first DustMap
	// that uses it. Deleting the DustMap leaves its maps.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=2048
	// +kubebuilder:validation:XValidation:rule="oldSelf == optional.of(self) || !self.matches('^[A-Za-z][A-Za-z0-9+.-]*://') || self.matches('^(?i)(file|s3|gs|azblob):')",optionalOldSelf=true,message="give a path, or a file, s3, gs or azblob URL"
	// +kubebuilder:validation:XValidation:rule="oldSelf == optional.of(self) || !self.matches('^(file:(//localhost)?)?/*var/tmp(/|$)')",optionalOldSelf=true,message="/var/tmp goes with the pod: give a bucket, or a folder in one of pods.claims"
	// +required
	URL string `json:"url"`

	// Keep is how many finished runs stay in storage; the default is 5. The published run always does.
	// Rejected runs are counted apart.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000
	// +optional
	Keep *int32 `json:"keep,omitempty"`

	// TakeOverFrom is the DustMap that the location belongs to so far, as NAMESPACE/NAME or NAME. This
	// one takes its place, and keeps its runs.
	// +kubebuilder:validation:MaxLength=317
	// +kubebuilder:validation:XValidation:rule="self.matches('^([a-z0-9-]+/)?[a-z0-9.-]+$')",message="name a DustMap, as in astro/old-name"
	// +optional
	TakeOverFrom string `json:"takeOverFrom,omitempty"`
}

func (s *Storage) validate(path *field.Path) field.ErrorList {
	return slices.Concat(
		noLongerThan(path.Child("url"), s.URL, maxURLLength),
		within(path.Child("keep"), s.Keep, 1, 1000),
		noLongerThan(path.Child("takeOverFrom"), s.TakeOverFrom, 317),
		rule(path.Child("takeOverFrom"), s.TakeOverFrom == "" || dustMapName.MatchString(s.TakeOverFrom), "name a DustMap, as in astro/old-name"),
	)
}

var (
	dustMapName   = regexp.MustCompile(`^([a-z0-9-]+/)?[a-z0-9.-]+$`)
	storageScheme = regexp.MustCompile(`^(?i)(file|s3|gs|azblob):`)
	scratchFolder = regexp.MustCompile(`^(file:(//localhost)?)?/*var/tmp(/|$)`)
)

func (s *Storage) validateNew(path *field.Path) field.ErrorList {
	return slices.Concat(
		rule(path.Child("url"), !anyScheme.MatchString(s.URL) || storageScheme.MatchString(s.URL),
			"give a path, or a file, s3, gs or azblob URL"),
		rule(path.Child("url"), !scratchFolder.MatchString(s.URL),
			"/var/tmp goes with the pod: give a bucket, or a folder in one of pods.claims"),
	)
}
