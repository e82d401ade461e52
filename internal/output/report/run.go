package report

import (
	"image/color"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// Run is a finished fit.
type Run struct {
	// Name is the DustMap's.
	Name    string
	Map     fit.Map
	Result  v1alpha1.Result
	Details history.Details
	// Missed says how the fit fell short of test.require, if it did.
	Missed []string

	// Train is a fair sample of the training stars.
	Train []star.Star
	// Test is what Result.Test sums up.
	Test fit.Test
	// TrueField is set for a simulated catalog.
	TrueField *simulate.Field
}

// LogNormal tells that the map is positive, and spans decades.
func (o *Run) LogNormal() bool { return o.Result.Model == v1alpha1.ModelLogNormal }

func (o *Run) scale(name, unit string, palette color.Palette, rasters ...plot.Raster) plot.Scale {
	if o.LogNormal() {
		return plot.NewLogScale(name, unit, palette, rasters...)
	}
	return plot.NewScale(name, unit, palette, rasters...)
}
