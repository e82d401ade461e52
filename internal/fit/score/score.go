// Package score compares predictions with values.
package score

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Case is a value and its prediction.
type Case struct {
	Value, Mean float64
	// Scale is the standard deviation of the prediction, or the scale of its t distribution.
	Scale float64
	// Length is the value that a uniform density of one would give.
	Length float64
}

// Levels are the z-scores at which coverage is counted.
var Levels = [...]float64{0.5, 1, 2, 3}

// Scores sum up a set of cases.
type Scores struct {
	RMSE float64
	// BaselineRMSE is that of the uniform density that suits these very cases best.
	BaselineRMSE  float64
	LogLikelihood float64
	Chi2          float64
	// Coverage is the share of z-scores within each of the Levels.
	Coverage [len(Levels)]float64
}

// Z is the case's z-score. With degrees of freedom, the prediction is a t distribution and Z is the
// normal deviate of the same probability, so it is standard normal whenever the prediction is right.
func (c Case) Z(degreesOfFreedom float64) float64 {
	if c.Value == c.Mean {
		return 0
	}
	z := (c.Value - c.Mean) / c.Scale
	if degreesOfFreedom == 0 {
		return z
	}
	tail := distuv.StudentsT{Sigma: 1, Nu: degreesOfFreedom}.CDF(-math.Abs(z))
	return math.Copysign(distuv.UnitNormal.Quantile(max(tail, math.SmallestNonzeroFloat64)), z)
}

// LogLikelihood is the log predictive density of the case's value.
func (c Case) LogLikelihood(degreesOfFreedom float64) float64 {
	if degreesOfFreedom == 0 {
		return distuv.Normal{Mu: c.Mean, Sigma: c.Scale}.LogProb(c.Value)
	}
	return distuv.StudentsT{Mu: c.Mean, Sigma: c.Scale, Nu: degreesOfFreedom}.LogProb(c.Value)
}

// Of scores one or more cases of positive scale, whose predictions are normal if degreesOfFreedom
// is zero.
func Of(cases []Case, degreesOfFreedom float64) Scores {
	var s Scores
	share, uniform := 1/float64(len(cases)), UniformDensity(cases)
	for _, c := range cases {
		z := c.Z(degreesOfFreedom)
		s.RMSE += share * (c.Value - c.Mean) * (c.Value - c.Mean)
		s.BaselineRMSE += share * (c.Value - uniform*c.Length) * (c.Value - uniform*c.Length)
		s.LogLikelihood += share * c.LogLikelihood(degreesOfFreedom)
		s.Chi2 += share * z * z
		for i, level := range Levels {
			if math.Abs(z) <= level {
				s.Coverage[i]++
			}
		}
	}
	for i := range s.Coverage {
		s.Coverage[i] /= float64(len(cases))
	}
	s.RMSE, s.BaselineRMSE = math.Sqrt(s.RMSE), math.Sqrt(s.BaselineRMSE)
	return s
}

// Tenths scores each tenth of the cases, from the lowest prediction to the highest. It returns nil for
// under ten cases in each.
func Tenths(cases []Case, degreesOfFreedom float64) (tenths []Scores) {
	if len(cases) < 100 {
		return nil
	}
	rising := slices.SortedStableFunc(slices.Values(cases), func(a, b Case) int { return cmp.Compare(a.Mean, b.Mean) })
	for i := range 10 {
		tenths = append(tenths, Of(rising[i*len(cases)/10:(i+1)*len(cases)/10], degreesOfFreedom))
	}
	return tenths
}

// Chi2Limit is the factor by which the χ² of that many cases may differ from 1 before their error
// bars are in doubt. The χ² of n honest z-scores scatters by √(2/n).
func Chi2Limit(cases int64) float64 {
	return math.Exp(max(math.Log(1.5), 4*math.Sqrt(2/float64(cases))))
}

// UniformDensity is the uniform density that fits the cases' values best, by least squares.
func UniformDensity(cases []Case) float64 {
	var valueLength, length2 float64
	for _, c := range cases {
		valueLength += c.Value * c.Length
		length2 += c.Length * c.Length
	}
	if length2 == 0 {
		return 0
	}
	return valueLength / length2
}
