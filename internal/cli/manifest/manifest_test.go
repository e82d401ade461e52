package manifest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

const clean = `apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata: {name: bubble}
spec:
  catalog:
    url: stars.csv
    columns: {cartesian: [x, y, z]}
    cuts: [{column: ruwe, max: 1.4}]
  kernel:
    lengthScale: 40
  test: {stars: 1e3}
`

func load(t *testing.T, content string) (*v1alpha1.DustMap, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestLoadReadsManifestsHoweverSaved(t *testing.T) {
	want := v1alpha1.DustMapSpec{
		Catalog: v1alpha1.Catalog{
			URL:     "stars.csv",
			Columns: v1alpha1.Columns{Cartesian: []v1alpha1.ColumnName{"x", "y", "z"}},
			Cuts:    []v1alpha1.Cut{{Column: "ruwe", Max: new(1.4)}},
		},
		Kernel: v1alpha1.Kernel{LengthScale: new(40.0)},
		Test:   v1alpha1.Test{Stars: new(int32(1000))},
	}
	want.Default()
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"clean":           clean,
		"byte-order mark": "\ufeff" + clean,
		"UTF-16":          utf16,
		"Windows":         "# Besan\xe7on\r\n" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"after a claim":   "---\nkind: PersistentVolumeClaim\nspec: {a: 1}\n---\n" + clean + "---\n",
		"with a status":   clean + "status: {newer: true}\n",
		"merged":          strings.Replace(clean, "lengthScale: 40", "<<: {lengthScale: 7}\n    lengthScale: 40", 1),
		"JSON list": `{"kind": "List", "items": [{"apiVersion": "astro.dustmap.dev/v1alpha1", "kind": "DustMap",
			"metadata": {"name": "bubble", "creationTimestamp": "2026-01-02T03:04:05Z"}, "spec": {"catalog": {"url": "stars.csv",
			"columns": {"cartesian": ["x", "y", "z"]}, "cuts": [{"column": "ruwe", "max": 1.4}]},
			"kernel": {"lengthScale": 40}, "test": {"stars": 1000}}}]}`,
	} {
		t.Run(name, func(t *testing.T) {
			got, err := load(t, content)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, got.Spec); diff != "" || got.Name != "bubble" {
				t.Errorf("name %q, spec (-want +got):\n%s", got.Name, diff)
			}
		})
	}
}

func TestLoadExplainsMistakes(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"lengthScale", "lenghtScale", `line 10: unknown field "spec.kernel.lenghtScale"; did you mean "lengthScale"?`},
		{"lengthScale", "lengthscale", `did you mean "lengthScale"?`},
		{"    lengthScale", "  lengthScale", `it belongs under "kernel"`},
		{"lengthScale", "colour", "the fields there are"},
		{"40", "4,5", `spec.kernel.lengthScale must be a number such as 1500 or 0.25, not "4,5"`},
		{"40", `"40"`, `not "40" in quotes`},
		{"40", ".nan", "must be a number"},
		{"1e3", "2.5", "spec.test.stars must be a whole number"},
		{"1e3", "1e12", "at most 32 bits"},
		{"40", "40\n    lengthScale: 50", "already defined"},
		{"[x, y, z]", "x", "must be a list"},
		{"[x, y, z]", "[x]", "name three columns"},
		{"cartesian: [x, y, z]", "l: GLON", "name both l and b"},
		{", max: 1.4", "", "spec.catalog.cuts[0]"},
		{"v1alpha1", "v1", "set it to astro.dustmap.dev/v1alpha1"},
		{"DustMap", "Map", "no object has kind: DustMap"},
		{"  kernel", "\tkernel", "not tabs"},
		{"1e3}\n", "1e3}\n---\n" + clean, "lines 1 and 13"},
		{"40", "40 #" + strings.Repeat(" ", maxSize), "at most 4 MiB"},
	} {
		_, err := load(t, strings.Replace(clean, c.old, c.new, 1))
		if !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "map.yaml") {
			t.Errorf("with %.40q for %q: got %v, want bad input with %q", c.new, c.old, err, c.want)
		}
	}
	if _, err := Load(filepath.Join(t.TempDir(), "absent.yaml")); !fault.IsInput(err) {
		t.Errorf("a missing manifest gave %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(clean)
	f.Add("kind: DustMap\nspec: &a {catalog: *a, <<: [*a]}\n")
	f.Fuzz(func(t *testing.T, content string) {
		documents, err := read(strings.NewReader(content))
		if err != nil {
			return
		}
		if got, err := decode(documents[0]); err == nil && len(got.Spec.Validate()) > len(new(Review).Of(got).Mistakes) {
			t.Errorf("the review missed some of %v", got.Spec.Validate())
		}
		if got, err := theOnly(documents); err == nil && len(got.Spec.Validate()) > 0 {
			t.Errorf("accepted an invalid spec: %v", got.Spec.Validate())
		}
	})
}
