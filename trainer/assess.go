package trainer

import (
	"cmp"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/version"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// assess scores a solution, and gathers what the run's files say of it.
func (f *fitter) assess(s *solution) *history.Outcome {
	fit, test, skipped := s.Contest.Winner, s.split.Test, s.split.Skipped
	o := &history.Outcome{
		Name:    f.name,
		Map:     &gaussian.Map{Field: fit.Field, Grid: s.Grid, Band: cmp.Or(f.spec.Catalog.Band, f.source.Describe().Band)},
		Details: f.details(s), Train: s.split.Sample, DegreesOfFreedom: s.Noise.DegreesOfFreedom,
		Test: s.Noise.Cases(star.Ray, test, fit.Field),
	}
	if o.Test == nil {
		o.Test = s.Noise.Cases(star.Point, test, fit.Field)
		o.TestsDensity = o.Test != nil
	}
	if simulated, ok := f.source.(simulate.Catalog); ok {
		o.TrueField = simulated.Field
	}
	o.Result = v1alpha1.Result{
		Run: f.run.Name(), URL: f.run.URL(), Solver: s.Contest.Solver, Band: o.Map.Band, Grid: gridResult(s.Grid),
		Stars: v1alpha1.StarCounts{
			Read: s.split.Usable + skipped.Total(), Train: s.split.Usable - int64(len(test)), Test: int64(len(test)),
			Skipped: skipped.Total(), SkippedBy: skipped.ByName(),
		},
		ELBO: fit.ELBO, ELBOError: fit.ELBOError, Kernel: f.fittedKernel(fit.Field.Prior()), Scatter: s.Noise.Scatter,
		Test: scores(o.Test, o.DegreesOfFreedom),
	}
	truth := v1alpha1.Truth{
		Extinction: scores(truthCases(o.Map, star.Ray, test), 0), Density: scores(truthCases(o.Map, star.Point, test), 0),
	}
	if truth != (v1alpha1.Truth{}) {
		o.Result.Truth = &truth
	}
	o.Result.Warnings = f.warnings(s, &o.Result)
	o.Missed = missedRequirements(f.spec.Test.Require, o.Result.Test)
	return o
}

func (f *fitter) fittedKernel(p gp.Prior) v1alpha1.FittedKernel {
	return v1alpha1.FittedKernel{
		Type: v1alpha1.KernelType(p.Family), LengthScale: p.LengthScale, Stretch: f.spec.Kernel.Stretch, Variance: p.Variance, Mean: p.Mean,
	}
}

// truthCases pairs the true values of quantity q, where known, with the map's predictions.
func truthCases(m *gaussian.Map, q star.Quantity, stars []star.Star) []score.Case {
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
	}
}

func (f *fitter) details(s *solution) history.Details {
	const namedFiles = 100
	d := history.Details{
		Version: version.String(), Spec: settings(f.spec), Catalog: f.source.Describe(),
		Passes: s.Passes, Rounds: s.Done, Kernels: s.Contest.Kernels,
	}
	d.Spec.Catalog.URL = redact.URL(f.spec.Catalog.URL)
	if f.spec.Catalog.Simulated == nil {
		for _, segment := range f.source.Segments() {
			d.Files = append(d.Files, segment.File)
		}
		d.Files = slices.Compact(d.Files)
		d.FileCount, d.Files = len(d.Files), d.Files[:min(len(d.Files), namedFiles)]
	}
	for _, elbo := range s.Contest.Winner.Epochs {
		d.Epochs = append(d.Epochs, elbo+s.split.ELBOOffset)
	}
	for _, trial := range s.Contest.Winner.Trials {
		if !math.IsInf(trial.ELBO, 0) {
			d.LengthScales = append(d.LengthScales, history.LengthScale{
				LengthScale: trial.LengthScale, ELBO: trial.ELBO + s.split.ELBOOffset, Rough: trial.Rough,
			})
		}
	}
	return d
}
