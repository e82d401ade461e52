package v1alpha1

import (
	"fmt"
	"regexp"
	"slices"
	"time"
	"unicode/utf8"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

const maxURLLength = 2048

// Validate lists what the API server would refuse in any defaulted spec, except that it lets storage
// be left out.
func (s *DustMapSpec) Validate() field.ErrorList {
	path := field.NewPath("spec")
	return slices.Concat(
		s.validateModel(path),
		s.Catalog.validate(path.Child("catalog")),
		s.Kernel.validate(path.Child("kernel")),
		s.Grid.validate(path.Child("grid")),
		s.Noise.validate(path.Child("noise")),
		s.Training.validate(path.Child("training")),
		s.Test.validate(path.Child("test")),
		s.Schedule.validate(path.Child("schedule")),
		rule(path.Child("timeout"), s.Timeout == nil || s.Timeout.Duration >= time.Second,
			"give a duration of a second or more, such as 90m or 12h"),
		within(path.Child("shards"), s.Shards, 1, 1000),
		s.Storage.validate(path.Child("storage")),
		noLongerThan(path.Child("pin"), s.Pin, 200),
		rule(path.Child("pin"), runName.MatchString(s.Pin), "give the name of a run, as dustmap runs lists it"),
		s.Pods.validate(path.Child("pods")),
		s.Serve.validate(path.Child("serve")),
	)
}

// ValidateNew lists what the API server also refuses, but only in a value that is new or changed. So
// a DustMap that was stored before such a rule can still be edited, and have its status written.
func (s *DustMapSpec) ValidateNew() field.ErrorList {
	path := field.NewPath("spec")
	return slices.Concat(
		rule(path.Child("catalog", "url"), !anyScheme.MatchString(s.Catalog.URL) || catalogScheme.MatchString(s.Catalog.URL),
			"give a path, or a file, s3, gs, azblob, http or https URL"),
		s.Schedule.validateNew(path.Child("schedule")),
		s.Storage.validateNew(path.Child("storage")),
		s.Pods.Resources.validateNew(path.Child("pods", "resources")),
		s.Serve.validateNew(path.Child("serve")),
	)
}

var (
	runName       = regexp.MustCompile(`^([A-Za-z0-9][A-Za-z0-9._-]*)?$`)
	anyScheme     = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	catalogScheme = regexp.MustCompile(`^(?i)(file|s3|gs|azblob|https?):`)
)

// rule is the Go form of a CEL rule: it gives message unless ok.
func rule(path *field.Path, ok bool, message string) field.ErrorList {
	if ok {
		return nil
	}
	return field.ErrorList{field.Invalid(path, field.OmitValueType{}, message)}
}

func oneOf[T ~string](path *field.Path, value T, allowed ...T) field.ErrorList {
	if slices.Contains(allowed, value) {
		return nil
	}
	return field.ErrorList{field.NotSupported(path, value, allowed)}
}

// within checks an optional number against inclusive bounds.
func within[T int32 | int64 | float64](path *field.Path, value *T, low, high T) field.ErrorList {
	if value == nil || (low <= *value && *value <= high) {
		return nil
	}
	return field.ErrorList{field.Invalid(path, *value, fmt.Sprintf("give a value from %v to %v", low, high))}
}

// positive checks that an optional number is above zero.
func positive(path *field.Path, value *float64, message string) field.ErrorList {
	return rule(path, value == nil || *value > 0, message)
}

func noLongerThan(path *field.Path, value string, limit int) field.ErrorList {
	if utf8.RuneCountInString(value) <= limit {
		return nil
	}
	return field.ErrorList{field.TooLong(path, nil, limit)}
}

func all[T any](values []T, ok func(T) bool) bool {
	return !slices.ContainsFunc(values, func(v T) bool { return !ok(v) })
}
