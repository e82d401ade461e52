package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
)

func TestVerdicts(t *testing.T) {

	for want, c := range map[string]struct {
		grade  grade
		change func(*Run)
	}{
		"75% less than":                           {good, func(*Run) {}},
		"untested":                                {caution, func(o *Run) { o.Result.Test, o.Test.Cases = nil, nil }},
		"does not beat uniform dust":              {bad, func(o *Run) { o.Result.Test.RMSE = 0.4 }},
		"too small, by a factor of 3.0":           {caution, func(o *Run) { o.Result.Test.Chi2 = 9 }},
		"too large, by a factor of 2.0":           {caution, func(o *Run) { o.Result.Test.Chi2 = 0.25 }},
		"only 70% fall within 2σ in the dustiest": {caution, func(o *Run) { o.Result.Test.ByTenth = tenthsWith(9, 0.7, 3) }},
		"twice too large in the clearest":         {caution, func(o *Run) { o.Result.Test.ByTenth = tenthsWith(0, 1, 0.1) }},
		"passes its tests":                        {good, func(o *Run) { o.Result.Test.ByTenth = tenthsWith(4, 0.9, 1.4) }},
		"few stars":                               {caution, func(o *Run) { o.Test.Cases = o.Test.Cases[:10] }},
		"with caveats":                            {caution, func(o *Run) { o.Result.Warnings = []string{"a warning"} }},
		"true density, the map's own":             {caution, func(o *Run) { o.Result.Truth = &v1alpha1.Truth{Density: &v1alpha1.Scores{Chi2: 4}} }},
		"missed test.require: its limit":          {bad, func(o *Run) { o.Missed = []string{"its limit"} }},
	} {
		o := &Run{Test: fit.Test{Cases: make([]score.Case, 2000)}, Result: v1alpha1.Result{Test: &v1alpha1.Scores{RMSE: 0.1, BaselineRMSE: 0.4, Chi2: 1.1}}}
		c.change(o)
		if v := judge(o); v.Grade != c.grade || !strings.Contains(v.Headline+strings.Join(v.Findings, ""), want) {
			t.Errorf("got %+v, want the grade %s and %q", v, c.grade, want)
		}
	}
}

// tenthsWith is ideal but for one tenth.
func tenthsWith(tenth int, twoSigma, chi2 float64) *v1alpha1.Tenths {
	t := &v1alpha1.Tenths{TwoSigma: slices.Repeat([]float64{0.955}, 10), Chi2: slices.Repeat([]float64{1}, 10)}
	t.TwoSigma[tenth], t.Chi2[tenth] = twoSigma, chi2
	return t
}
