package report

import (
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
)

func TestVerdicts(t *testing.T) {
	type fit = history.Outcome
	for want, c := range map[string]struct {
		grade  grade
		change func(*fit)
	}{
		"75% less than":                  {good, func(*fit) {}},
		"untested":                       {caution, func(o *fit) { o.Result.Test, o.Test = nil, nil }},
		"does not beat uniform dust":     {bad, func(o *fit) { o.Result.Test.RMSE = 0.4 }},
		"too small, by a factor of 3.0":  {caution, func(o *fit) { o.Result.Test.Chi2 = 9 }},
		"too large, by a factor of 2.0":  {caution, func(o *fit) { o.Result.Test.Chi2 = 0.25 }},
		"few stars":                      {caution, func(o *fit) { o.Test = o.Test[:10] }},
		"with caveats":                   {caution, func(o *fit) { o.Result.Warnings = []string{"a warning"} }},
		"true density, the map's own":    {caution, func(o *fit) { o.Result.Truth = &v1alpha1.Truth{Density: &v1alpha1.Scores{Chi2: 4}} }},
		"missed test.require: its limit": {bad, func(o *fit) { o.Missed = []string{"its limit"} }},
	} {
		o := &fit{Test: make([]score.Case, 2000), Result: v1alpha1.Result{Test: &v1alpha1.Scores{RMSE: 0.1, BaselineRMSE: 0.4, Chi2: 1.1}}}
		c.change(o)
		if v := judge(o); v.Grade != c.grade || !strings.Contains(v.Headline+strings.Join(v.Findings, ""), want) {
			t.Errorf("got %+v, want the grade %s and %q", v, c.grade, want)
		}
	}
}
