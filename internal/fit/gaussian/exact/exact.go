// Package exact fits the full Gaussian process, with no inducing points. For N observations it
// costs N³ operations and N² memory, and its log evidence bounds every ELBO from above.
//
// Scale each observation by √w. With G their covariance at unit variance and r = y − m d, the
// scaled r has the covariance Λ = I + vG, and the log evidence is
//
//	−½ [ Σ log(2π/w) + rᵀΛ⁻¹r + log det Λ ].
package exact

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
)

// finestScale is the shortest length scale tried, as a part of the longest. No grid limits it.
const finestScale = 1.0 / 300

// Solve fits the observations. The problem's grid only lends its box, and anchors joint draws.
func Solve(ctx context.Context, problem *gp.Problem, observations []gp.Observation) (*gp.Fit, error) {
	sites, values := newSites(observations)
	totals, factor := gp.Total(observations), gp.NewFactor(len(observations))
	search := gp.Search[*evidence]{
		Problem: problem, VarianceScale: totals.VarianceScale(),
		Prepare: func(_ context.Context, lengthScale float64, _ bool) (*evidence, error) {
			k := problem.Family.New(lengthScale, problem.Stretch)
			if span := k.Scaled(problem.Grid.Size()).Norm(); span > kernel.LongestRay {
				return nil, fault.Inputf("the box is %.0f length scales across, and the Exact solver can take %d: "+
					"raise kernel.lengthScale, or shrink the grid", span, kernel.LongestRay)
			}
			return &evidence{
				gram: sites.gram(k), values: values, lengths: sites.Scales,
				logNoise: totals.LogNoise, zeroMean: problem.ZeroMean, factor: factor,
			}, nil
		},
	}
	_, search.Longest = problem.Range()
	search.Shortest = finestScale * search.Longest
	found, err := search.Run(ctx)
	if err != nil {
		return nil, err
	}
	logEvidence, mean, err := found.Objective.At(found.Variance)
	if err != nil {
		return nil, err
	}
	return &gp.Fit{
		Field: &posterior{
			prior: problem.Prior(found.LengthScale, found.Variance, mean), box: problem.Grid.Box,
			sites: sites, weights: found.Objective.weights, factor: factor,
		},
		ELBO: logEvidence, Trials: found.Trials, Warnings: factor.Warnings("the covariance of the stars"),
	}, nil
}

// evidence is the log evidence at one length scale.
type evidence struct {
	gram            blas64.General
	values, lengths []float64 // √w y and √w d
	logNoise        float64
	zeroMean        bool
	// At leaves the factor of Λ, and Λ⁻¹r, here.
	factor  *gp.Factor
	weights []float64
}

func (e *evidence) At(variance float64) (logEvidence, mean float64, err error) {
	if err := e.factor.Set(1, variance, e.gram); err != nil {
		return math.NaN(), 0, err
	}
	y, d := e.factor.Solve(blas.NoTrans, e.values), e.factor.Solve(blas.NoTrans, e.lengths)
	mean = gp.Products{YD: floats.Dot(y, d), DD: floats.Dot(d, d)}.BestMean(e.zeroMean)
	floats.AddScaled(y, -mean, d)
	e.weights = e.factor.Solve(blas.Trans, y)
	return -(e.logNoise + floats.Dot(y, y) + e.factor.LogDet()) / 2, mean, nil
}
