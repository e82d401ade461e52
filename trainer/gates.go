package trainer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/output/report"
)

// A candidate is a map that may be published.
type candidate struct {
	Map    fit.Map
	Result *v1alpha1.Result
	// Test is empty for a stored run.
	Test fit.Test
}

// A verdict lists how a map falls short, as clauses.
type verdict struct {
	// missed has the gates that keep it from being published.
	missed []string
	// worse has what no gate was set for, yet is clearly worse than in the published run.
	worse []string
	// against names that run.
	against string
}

// judge enters the verdict on a new map in what its run says of it.
func (f *fitter) judge(o *report.Run, before *baseline) {
	v := verdictOn(candidate{o.Map, &o.Result, o.Test}, before, f.spec.Test.Require)
	o.Missed = v.missed
	if len(v.missed) == 0 {
		v.raiseAlarm(&o.Result)
	}
	if warning := f.emptiedWarning(); before == nil && warning != "" {
		o.Result.Alarm, o.Result.Warnings = v1alpha1.ReasonLocationEmptied, slices.Insert(o.Result.Warnings, 0, warning)
	}
}

func (v *verdict) raiseAlarm(r *v1alpha1.Result) {
	if len(v.worse) > 0 {
		r.Alarm = v1alpha1.ReasonWorseThanBefore
		r.Warnings = slices.Insert(r.Warnings, 0, fmt.Sprintf("the map is worse than the one that it replaced: %s. "+
			"If that is not meant, go back to run %s with spec.pin or dustmap publish, and set test.require", strings.Join(v.worse, ", and "), v.against))
	}
}

// verdictOn judges a map by itself, and against the published run if there is one.
func verdictOn(c candidate, before *baseline, require *v1alpha1.Requirements) *verdict {
	v, require := new(verdict), cmp.Or(require, new(v1alpha1.Requirements))
	if least, stars := require.MinStars, c.Result.Stars.Train; least != nil && stars < *least {
		v.missed = append(v.missed, fmt.Sprintf("its %d training stars are fewer than minStars %d", stars, *least))
	}
	if test := c.Result.Test; test != nil {
		v.gate("maxRMSE", require.MaxRMSE, test.RMSE, math.Inf(1), "its RMSE is %.4g", test.RMSE)
		v.gate("maxChi2", require.MaxChi2, test.Chi2, math.Inf(1), "its chi2 is %.4g", test.Chi2)
	} else if cmp.Or(require.MaxRMSE, require.MaxChi2, require.MaxWorsening) != nil {
		v.missed = append(v.missed, "the catalog has too few stars to test on")
	}
	if before != nil {
		v.against = before.Run
		v.compareStars(c, before, require)
		v.compareScores(c, before, require)
	}
	return v
}

// gate holds a value to the limit of that name, or warns above alarming if none is set.
func (v *verdict) gate(name string, limit *float64, value, alarming float64, format string, args ...any) {
	switch finding := fmt.Sprintf(format, args...); {
	case limit != nil && !(value <= *limit):
		v.missed = append(v.missed, fmt.Sprintf("%s, above %s %g", finding, name, *limit))
	case limit == nil && value > alarming:
		v.worse = append(v.worse, finding)
	}
}

func (v *verdict) compareStars(c candidate, before *baseline, require *v1alpha1.Requirements) {
	const alarmingLoss = 0.2
	now, then := c.Result.Stars.Train, before.Stars.Train
	loss := float64(then-now) / float64(max(then, 1))
	v.gate("maxStarLoss", require.MaxStarLoss, loss, alarmingLoss,
		"it has %d training stars where run %s has %d, a loss of %.3g", now, before.Run, then, loss)
}

func (v *verdict) compareScores(c candidate, before *baseline, require *v1alpha1.Requirements) {
	then, now, count := before.stars.compare(c.Map)
	which := "on the test stars of run " + before.Run
	if count == 0 { // each run's own test stars are mostly the same ones
		if before.Test == nil || c.Result.Test == nil {
			return
		}
		then = score.Scores{RMSE: before.Test.RMSE, BaselineRMSE: before.Test.BaselineRMSE, Chi2: before.Test.Chi2}
		now = score.Scores{RMSE: c.Result.Test.RMSE, BaselineRMSE: c.Result.Test.BaselineRMSE}
		count, which = min(before.Stars.Test, c.Result.Stars.Test), "compared with run "+before.Run
	}
	chance := score.Chi2Limit(count) // by this factor, squared errors may differ without a cause
	worsening := now.RMSE/then.RMSE - 1
	if now.RMSE > then.RMSE {
		v.gate("maxWorsening", require.MaxWorsening, worsening, math.Sqrt(chance)-1,
			"%s its RMSE rose from %.4g to %.4g, a worsening of %.3g", which, then.RMSE, now.RMSE, worsening)
	}
	if require.MaxWorsening == nil && now.RMSE >= now.BaselineRMSE && then.RMSE*math.Sqrt(chance) < then.BaselineRMSE {
		v.worse = append(v.worse, "it no longer beats uniform dust")
	}
	chi2 := max(now.Chi2, chi2WithScatter(c, before.Scatter))
	v.gate("maxChi2", require.MaxChi2, chi2, chance*max(then.Chi2, 1), "with the noise of run %s its chi2 is %.4g", before.Run, chi2)
}

// chi2WithScatter is the χ² that a map's own test stars would have had with a smaller scatter, or 0.
// Bad rows show in it even where they are too few to bend the map.
func chi2WithScatter(c candidate, scatter float64) float64 {
	excess := c.Result.Scatter*c.Result.Scatter - scatter*scatter
	if excess <= 0 || c.Test.OfDensity || len(c.Test.Cases) == 0 {
		return 0
	}
	cases := slices.Clone(c.Test.Cases)
	for i := range cases {
		const rounding = 1e-12
		variance := cases[i].Scale * cases[i].Scale
		cases[i].Scale = math.Sqrt(max(variance-excess, rounding*variance))
	}
	return score.Of(cases, c.Test.DegreesOfFreedom).Chi2
}
