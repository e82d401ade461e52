package v1alpha1

import "cmp"

const defaultTestStars int32 = 2000

// Default fills in the fields that the API server would.
func (s *DustMapSpec) Default() {
	s.Kernel.Type = cmp.Or(s.Kernel.Type, KernelSquaredExponential)
	s.Kernel.Learn = cmp.Or(s.Kernel.Learn, new(true))
	s.Kernel.Mean = cmp.Or(s.Kernel.Mean, MeanConstant)
	s.Noise.Likelihood = cmp.Or(s.Noise.Likelihood, LikelihoodGaussian)
	s.Noise.DistanceErrors = cmp.Or(s.Noise.DistanceErrors, new(true))
	s.Training.Solver = cmp.Or(s.Training.Solver, SolverAuto)
	s.Test.Stars = cmp.Or(s.Test.Stars, new(defaultTestStars))
	s.Shards = cmp.Or(s.Shards, new(int32(1)))
	if s.Schedule != nil {
		s.Schedule.TimeZone = cmp.Or(s.Schedule.TimeZone, "UTC")
	}
	if s.Serve != nil {
		s.Serve.Replicas = cmp.Or(s.Serve.Replicas, new(int32(1)))
	}
}
