package trainer

import (
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/version"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/output/report"
)

// assess scores a map, and gathers what the run's files say of it.
func (f *fitter) assess(fitted *fit.Fitted) *report.Run {
	split, test := fitted.Split, fitted.Split.Test
	o := &report.Run{Name: f.name, Map: fitted.Map, Result: fitted.Result, Details: f.details(fitted.Search), Train: split.Sample, Test: fitted.Test}
	if simulated, ok := f.source.(simulate.Catalog); ok {
		o.TrueField = simulated.Field
	}
	o.Result.Run, o.Result.URL, o.Result.Band = f.run.Name(), f.run.URL(), o.Map.Band()
	o.Result.Stars = v1alpha1.StarCounts{
		Read: split.Usable + split.Skipped.Total(), Train: split.Train(), Test: int64(len(test)),
		Skipped: split.Skipped.Total(), SkippedBy: split.Skipped.ByName(),
	}
	o.Result.MemoryLimited = fitted.MemoryLimited
	o.Result.Test = scores(o.Test.Cases, o.Test.DegreesOfFreedom)
	truth := v1alpha1.Truth{
		Extinction: scores(truthCases(o.Map, star.Ray, test), 0), Density: scores(truthCases(o.Map, star.Point, test), 0),
	}
	if truth != (v1alpha1.Truth{}) {
		o.Result.Truth = &truth
	}
	o.Result.Warnings = f.warnings(fitted, &o.Result)
	return o
}

// truthCases pairs the true values of quantity q, where known, with the map's predictions.
func truthCases(m fit.Map, q star.Quantity, stars []star.Star) []score.Case {
	var cases []score.Case
	var at []star.Vec
	for _, s := range stars {
		truth := s.TrueExtinction
		if q == star.Point {
			truth = s.TrueDensity
		}
		if d := q.Length(s.Position); truth.Present && d > 0 {
			cases, at = append(cases, score.Case{Value: truth.Value, Length: d}), append(at, s.Position)
		}
	}
	for i, estimate := range m.Predict(q, at) {
		cases[i].Mean, cases[i].Scale = estimate.Mean, estimate.Std
	}
	return cases
}

// scores is nil without cases.
func scores(cases []score.Case, degreesOfFreedom float64) *v1alpha1.Scores {
	if len(cases) == 0 {
		return nil
	}
	s := score.Of(cases, degreesOfFreedom)
	return &v1alpha1.Scores{
		RMSE: s.RMSE, BaselineRMSE: s.BaselineRMSE, LogLikelihood: s.LogLikelihood, Chi2: s.Chi2,
		Coverage: v1alpha1.Coverage{HalfSigma: s.Coverage[0], OneSigma: s.Coverage[1], TwoSigma: s.Coverage[2], ThreeSigma: s.Coverage[3]},
		ByTenth:  byTenth(score.Tenths(cases, degreesOfFreedom)),
	}
}

// byTenth rounds, because a result must fit in a pod's termination message.
func byTenth(tenths []score.Scores) *v1alpha1.Tenths {
	if tenths == nil {
		return nil
	}
	var t v1alpha1.Tenths
	for _, s := range tenths {
		t.TwoSigma, t.Chi2 = append(t.TwoSigma, digits.Round(s.Coverage[2], 3)), append(t.Chi2, digits.Round(s.Chi2, 2))
	}
	return &t
}

func (f *fitter) details(search history.Search) history.Details {
	const namedFiles = 100
	d := history.Details{
		Version: version.String(), Spec: settings(f.spec), Catalog: f.source.Describe(),
		Passes: len(f.reading.passes), Search: search,
	}
	d.Spec.Catalog.URL = redact.URL(f.spec.Catalog.URL)
	if f.spec.Catalog.Simulated == nil {
		for _, segment := range f.source.Segments() {
			d.Files = append(d.Files, segment.File)
		}
		d.Files = slices.Compact(d.Files)
		d.FileCount, d.Files = len(d.Files), d.Files[:min(len(d.Files), namedFiles)]
	}
	return d
}
