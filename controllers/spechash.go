package controllers

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"k8s.io/apimachinery/pkg/api/equality"
	utiljson "k8s.io/apimachinery/pkg/util/json"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// specHash identifies what a run must answer: all of the spec but when, where and for how long to
// run, and whether to serve.
func specHash(spec *v1alpha1.DustMapSpec) (string, error) {
	return hashOfSpec(forTrainer(*spec))
}

func forTrainer(spec v1alpha1.DustMapSpec) v1alpha1.DustMapSpec {
	spec.Schedule, spec.Suspend, spec.Timeout, spec.Pods, spec.Serve = nil, false, nil, v1alpha1.Pods{}, nil
	return spec
}

// hashOfSpec leaves out the fields that are unset or hold their default, so a release that adds a
// field or a default refits nothing.
func hashOfSpec(spec v1alpha1.DustMapSpec) (string, error) {
	text, err := shortestForm(&spec, func(s *v1alpha1.DustMapSpec) {
		s.Default()
		s.Model = cmp.Or(s.Model, v1alpha1.ModelGaussian) // Default leaves it open, for the command to choose
	})
	return digest(text)[:16], err
}

// shortestForm is value as JSON with sorted keys, without each field that setDefaults would put back.
func shortestForm[T any](value *T, setDefaults func(*T)) ([]byte, error) {
	var root map[string]any
	if err := convert(value, &root); err != nil {
		return nil, err
	}
	meaning := func() *T {
		read := new(T)
		if convert(root, read) != nil {
			return nil
		}
		setDefaults(read)
		return read
	}
	want := meaning()
	dropFields(root, func() bool { return equality.Semantic.DeepEqual(meaning(), want) })
	return json.Marshal(root)
}

// dropFields deletes every field under tree for which needless holds once it is gone.
func dropFields(tree any, needless func() bool) {
	switch node := tree.(type) {
	case []any:
		for _, item := range node {
			dropFields(item, needless)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(node)) {
			value := node[key]
			if delete(node, key); !needless() {
				node[key] = value
				dropFields(value, needless)
			}
		}
	}
}

// convert copies between types of the same JSON shape. Integers stay exact.
func convert(from, into any) error {
	text, err := json.Marshal(from)
	if err != nil {
		return err
	}
	return utiljson.Unmarshal(text, into)
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
