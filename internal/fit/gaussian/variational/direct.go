package variational

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

// Direct finds the best variational posterior in closed form. With M inducing points and n nodes,
// each length scale that it tries costs about n·M² operations.
func Direct(ctx context.Context, problem *gp.Problem, data *Data) (*gp.Fit, error) {
	factor := gp.NewFactor(problem.Grid.Len())
	search := gp.Search[*collapsed]{
		Problem: problem, HasRough: data.rough != nil, VarianceScale: data.totals.VarianceScale(),
		Prepare: func(ctx context.Context, lengthScale float64, rough bool) (*collapsed, error) {
			f, err := newFeatures(problem.Family.New(lengthScale, problem.Stretch), problem.Grid)
			if err != nil {
				return nil, err
			}
			s, err := data.statistics(ctx, f, rough)
			return &collapsed{statistics: s, factor: factor, zeroMean: problem.ZeroMean}, err
		},
	}
	search.Shortest, search.Longest = problem.Range()
	found, err := search.Run(ctx)
	if err != nil {
		return nil, err
	}
	best := found.Objective
	elbo, mean, err := best.At(found.Variance)
	if err != nil {
		return nil, err
	}
	return &gp.Fit{
		Field: &posterior{
			prior: problem.Prior(found.LengthScale, found.Variance, mean), grid: problem.Grid,
			features: best.features, mean: best.mean, precision: factor,
		},
		ELBO: elbo, Trials: found.Trials,
		Warnings: slices.Concat(best.features.warnings(), factor.Warnings("the posterior precision")),
	}, nil
}

// collapsed is the ELBO at the best posterior for a kernel:
//
//	−½ [ Σ log(2π/w) + Σ w r² − v βᵀΛ⁻¹β + log det Λ + v τ ].
type collapsed struct {
	*statistics
	zeroMean bool
	// At leaves the factor of Λ and the posterior mean here.
	factor *gp.Factor
	mean   []float64
}

func (c *collapsed) At(variance float64) (elbo, mean float64, err error) {
	if err := c.factor.Set(1, variance, c.phi); err != nil {
		return 0, 0, err
	}
	left := solveMean(c.factor, math.Sqrt(variance), c.values, c.lengths, c.totals.Products, c.zeroMean)
	c.mean = left.whitened
	return -(c.totals.LogNoise + left.misfit + c.factor.LogDet() + variance*c.unexplained) / 2, left.prior, nil
}

// means are the best prior mean m and the posterior mean of the whitened inducing values.
type means struct {
	prior    float64
	whitened []float64
	// misfit is what the field leaves of Σ w r².
	misfit float64
}

// solveMean finds the means for the posterior with the given precision and the shift
// scale·(values − m·lengths). The best m is a generalised least-squares estimate.
func solveMean(precision *gp.Factor, scale float64, values, lengths []float64, p gp.Products, zeroMean bool) means {
	y, d := precision.Solve(blas.NoTrans, values), precision.Solve(blas.NoTrans, lengths)
	floats.Scale(scale, y)
	floats.Scale(scale, d)
	left := gp.Products{YY: p.YY - floats.Dot(y, y), YD: p.YD - floats.Dot(y, d), DD: p.DD - floats.Dot(d, d)}
	m := left.BestMean(zeroMean)
	floats.AddScaled(y, -m, d)
	return means{prior: m, whitened: precision.Solve(blas.Trans, y), misfit: left.Misfit(m)}
}
