package controllers

import (
	"cmp"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func hashOf(t *testing.T, edits ...edit) string {
	t.Helper()
	spec := sample().Spec
	for _, edit := range edits {
		edit(&spec)
	}
	hash, err := specHash(&spec)
	if err != nil {
		t.Fatal(err)
	}
	return hash
}

// If this fails, an upgrade would refit every DustMap there is. A default that the CRD has must be
// in DustMapSpec.Default too, and none may change.
func TestSpecHashIsThatOfWhatTheUserWrote(t *testing.T) {
	want := digest([]byte(`{"catalog":{"url":"s3://surveys/stars.csv"},"storage":{"url":"s3://maps/bubble"}}`))[:16]
	if got := hashOf(t); got != want {
		t.Errorf("the defaulted spec has the hash %s, want %s", got, want)
	}
	if got := hashOf(t, hourly, suspend, timeout(time.Hour), memory("1Gi")); got != want {
		t.Errorf("schedule, suspend, timeout and pods make the hash %s, want %s", got, want)
	}
	if got := hashOf(t, model(v1alpha1.ModelGaussian)); got != want {
		t.Errorf("naming the default model makes the hash %s, want %s", got, want)
	}
}

func TestSpecHashTellsSpecsApart(t *testing.T) {
	seed := func(n int64) edit {
		return func(s *v1alpha1.DustMapSpec) { s.Catalog.Simulated = &v1alpha1.Simulation{Seed: n} }
	}
	seen := map[string]string{hashOf(t): "nothing"}
	for name, edit := range map[string]edit{
		"a zero that is not the default":  func(s *v1alpha1.DustMapSpec) { s.Test.Stars = new(int32(0)) },
		"a false that is not the default": func(s *v1alpha1.DustMapSpec) { s.Kernel.Learn = new(false) },
		"an empty item":                   func(s *v1alpha1.DustMapSpec) { s.Catalog.Cuts = []v1alpha1.Cut{{}} },
		"the other model":                 model(v1alpha1.ModelLogNormal),
		"shards":                          sharded,
		"a large integer":                 seed(1 << 60),
		"the next one":                    seed(1<<60 + 1),
	} {
		hash := hashOf(t, edit)
		if other, ok := seen[hash]; ok {
			t.Errorf("%s has the hash of %s", name, other)
		}
		seen[hash] = name
	}
}

func TestLaterFieldsAndDefaultsLeaveTheFormAlone(t *testing.T) {
	type part struct {
		Old   int    `json:"old"`
		Plain int    `json:"plain"`
		Mode  string `json:"mode,omitempty"`
	}
	type laterSpec struct {
		Optional *part  `json:"optional"`
		Items    []part `json:"items"`
		Added    part   `json:"added"`
	}
	setDefaults := func(s *laterSpec) {
		s.Added.Mode = cmp.Or(s.Added.Mode, "auto")
		if s.Optional != nil {
			s.Optional.Mode = cmp.Or(s.Optional.Mode, "auto")
		}
		for i := range s.Items {
			s.Items[i].Mode = cmp.Or(s.Items[i].Mode, "auto")
		}
	}
	spec := &laterSpec{Optional: &part{Old: 1}, Items: []part{{Old: 2}}}
	setDefaults(spec)
	got, err := shortestForm(spec, setDefaults)
	if want := `{"items":[{"old":2}],"optional":{"old":1}}`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}
