package v1alpha1

// Result describes a fitted map.
type Result struct {
	// Run is the name of the run that made the map.
	Run string `json:"run"`

	// URL is where the run is stored. Give it to dustmap query.
	URL string `json:"url"`

	// Model is the model that ran. A result without one is Gaussian.
	// +optional
	Model Model `json:"model,omitempty"`

	// Solver is the solver that ran. That of LogNormal is Iterative.
	Solver Solver `json:"solver"`

	// Band is the catalog's photometric band.
	// +optional
	Band string `json:"band,omitempty"`

	// Stars counts the catalog's rows by what became of them.
	Stars StarCounts `json:"stars"`

	// Grid is the box and the inducing points that were used. Under LogNormal it has the resolution,
	// and its points are those of a regular grid with an eighth as many as the mesh has segments.
	// +optional
	Grid Grid `json:"grid,omitzero"`

	// ELBO is the evidence lower bound of the training stars, in nats. Higher is better, among fits
	// to the same stars. For the Exact solver it is the log evidence itself, and under LogNormal that
	// of the model linearised at the map.
	ELBO float64 `json:"elbo"`

	// ELBOError is the standard error of elbo, which the Iterative solver estimates from samples.
	// +optional
	ELBOError float64 `json:"elboError,omitempty"`

	// Kernel is the prior, as learned or as given.
	Kernel FittedKernel `json:"kernel"`

	// Scatter is the noise that was added in quadrature to each extinction's error, in mag.
	Scatter float64 `json:"scatter"`

	// Test scores the map on the held-out stars, against their measured extinctions, or their
	// densities if they have none.
	// +optional
	Test *Scores `json:"test,omitempty"`

	// Truth scores the map on the held-out stars against true values, where the catalog has them.
	// +optional
	Truth *Truth `json:"truth,omitempty"`

	// MemoryLimited says that the map's size was cut for lack of memory. More memory refits it.
	// +optional
	MemoryLimited bool `json:"memoryLimited,omitempty"`

	// Alarm is set if the first warning needs someone's attention: WorseThanBefore for a map that is
	// clearly worse than the one that it replaced, and LocationEmptied if that one had vanished.
	// +optional
	Alarm string `json:"alarm,omitempty"`

	// Warnings are reasons to doubt the map, each with what to try.
	// +listType=atomic
	// +optional
	Warnings []string `json:"warnings,omitempty"`
}

// StarCounts counts a catalog's rows: read = train + test + skipped.
type StarCounts struct {
	// Read is the number of rows.
	Read int64 `json:"read"`

	// Train is the number of stars fitted.
	Train int64 `json:"train"`

	// Test is the number of stars held out.
	Test int64 `json:"test"`

	// Skipped is the number of rows left out.
	Skipped int64 `json:"skipped"`

	// SkippedBy splits skipped by reason.
	// +optional
	SkippedBy map[string]int64 `json:"skippedBy,omitempty"`
}

// FittedKernel is the prior of a fitted map.
type FittedKernel struct {
	// Type is the family of covariance functions, or Cascade under LogNormal.
	Type KernelType `json:"type"`

	// LengthScale is in pc. Under LogNormal it is the middle of the learned spectrum.
	LengthScale float64 `json:"lengthScale"`

	// Stretch is the length scale along each axis as a multiple of lengthScale, if one was given.
	// +listType=atomic
	// +optional
	Stretch []float64 `json:"stretch,omitempty"`

	// Variance is in (mag/pc)^2. Under LogNormal it is that of the map's density at the stars.
	Variance float64 `json:"variance"`

	// Mean is the prior mean density, in mag/pc. Under LogNormal it is the map's mean density at the stars.
	Mean float64 `json:"mean"`
}

// Scores compare predictions with values.
type Scores struct {
	// RMSE is the root mean square error: mag for extinction, mag/pc for density.
	RMSE float64 `json:"rmse"`

	// BaselineRMSE is the RMSE of the best uniform density: what the map must beat.
	BaselineRMSE float64 `json:"baselineRMSE"`

	// LogLikelihood is the mean log predictive density of a star.
	LogLikelihood float64 `json:"logLikelihood"`

	// Chi2 is the mean squared z-score: near 1 when the error bars are right, above when they are
	// too small.
	Chi2 float64 `json:"chi2"`

	// Coverage is the share of the stars within the error bars.
	Coverage Coverage `json:"coverage"`

	// ByTenth scores the error bars in each tenth of the stars, from the least predicted dust to the
	// most. It needs 100 stars.
	// +optional
	ByTenth *Tenths `json:"byTenth,omitempty"`
}

// Tenths has ten values of each score.
type Tenths struct {
	// TwoSigma is the share of z-scores within 2, ideally 0.955.
	// +listType=atomic
	TwoSigma []float64 `json:"twoSigma"`

	// Chi2 is the mean squared z-score, ideally 1.
	// +listType=atomic
	Chi2 []float64 `json:"chi2"`
}

// Coverage is the share of z-scores within a number of standard deviations.
type Coverage struct {
	// HalfSigma is ideally 0.383.
	HalfSigma float64 `json:"halfSigma"`

	// OneSigma is ideally 0.683.
	OneSigma float64 `json:"oneSigma"`

	// TwoSigma is ideally 0.955.
	TwoSigma float64 `json:"twoSigma"`

	// ThreeSigma is ideally 0.997.
	ThreeSigma float64 `json:"threeSigma"`
}

// Truth holds scores against true values, with the map's own error bars and no measurement noise.
type Truth struct {
	// Extinction scores the extinction to each held-out star.
	// +optional
	Extinction *Scores `json:"extinction,omitempty"`

	// Density scores the density at each held-out star.
	// +optional
	Density *Scores `json:"density,omitempty"`
}
