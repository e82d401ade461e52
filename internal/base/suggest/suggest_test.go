package suggest

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"lengthScale", "learn", "mean", "l", "variance"}
	for word, want := range map[string]string{
		"lenghtScale": "lengthScale", "length_scale": "lengthScale", "LEARN": "learn", "maen": "mean", "varience": "variance",
		"b": "", "colour": "", "": "",
	} {
		if got := Nearest(word, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
