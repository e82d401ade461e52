package fit

import (
	"cmp"
	"io"
	"log/slog"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// BoxSample stars are enough to place a box around a catalog.
const BoxSample = 20_000

// ErrAllAtTheSun refuses a catalog that says nothing of the dust.
var ErrAllAtTheSun = fault.Inputf("every star is at the Sun, so none is behind any dust: check catalog.columns")

// NoStarInside refuses a catalog of which all usable stars are outside the box.
func NoStarInside(box lattice.Box, outside int64) error {
	return fault.Inputf("no star is inside the grid from %v to %v pc, and %d are outside: "+
		"check catalog.distanceUnit, and widen grid.min and grid.max or leave them out", box.Min[:box.Dims], box.Max[:box.Dims], outside)
}

// Task is what a model is asked to fit, apart from the stars.
type Task struct {
	// Spec is defaulted and valid.
	Spec    v1alpha1.DustMapSpec
	Catalog star.Description
	// KnownBox is that of a simulation.
	KnownBox *lattice.Box
	// Earlier is the published fit, if it had the same settings.
	Earlier *Earlier
	// Memory, in bytes, bounds how far a model refines.
	Memory  int64
	Log     *slog.Logger
	Monitor Monitor
}

// Earlier is a fit that a refit may start from.
type Earlier struct {
	Result v1alpha1.Result
	// Start hands to read what [Fitted.Start] wrote, if that is stored whole.
	Start func(read func(io.Reader) error) (found bool, err error)
}

// Band is that of the map's magnitudes, or empty.
func (t *Task) Band() string { return cmp.Or(t.Spec.Catalog.Band, t.Catalog.Band) }

// BoxNeedsStars reports whether the box depends on where the stars are.
func (t *Task) BoxNeedsStars() bool {
	return t.KnownBox == nil && (t.Spec.Grid.Min == nil || t.Spec.Grid.Max == nil)
}

// Box completes the spec's box, from a sample of the stars if it needs one.
func (t *Task) Box(sample []star.Star) (lattice.Box, error) {
	box := lattice.Box{Dims: t.Catalog.Dims}
	if t.KnownBox != nil {
		box = *t.KnownBox
	} else if t.BoxNeedsStars() {
		box = lattice.Around(star.Positions(sample[:min(len(sample), BoxSample)]), box.Dims)
	}
	copy(box.Min[:], t.Spec.Grid.Min)
	copy(box.Max[:], t.Spec.Grid.Max)
	for axis, size := range box.Size() {
		if axis < box.Dims && size <= 0 {
			return box, fault.Inputf("the stars leave the grid no room along %c: set both grid.min and grid.max", "xyz"[axis])
		}
	}
	return box, nil
}

// Noise is how the spec weighs stars before anything is learned.
func (t *Task) Noise() noise.Settings {
	const defaultDegreesOfFreedom = 4.0
	spec := t.Spec.Noise
	s := noise.Settings{Scatter: *cmp.Or(spec.Scatter, new(0.0)), LearnScatter: spec.Scatter == nil, DistanceErrors: *spec.DistanceErrors}
	if spec.Likelihood == v1alpha1.LikelihoodStudentT {
		s.DegreesOfFreedom = *cmp.Or(spec.DegreesOfFreedom, new(defaultDegreesOfFreedom))
	}
	return s
}

// Plan is that of a pass which keeps the test stars, and that many more, as they are.
func (t *Task) Plan(keep int, summarizer tally.Summarizer) tally.Plan {
	return tally.Plan{
		Keep: keep + int(*t.Spec.Test.Stars), Summarizer: summarizer,
		NeedsErrors: t.Noise().NeedsErrors(), CountRepeats: t.Catalog.HasIDs,
	}
}

// GridResult is a grid as results give it.
func GridResult(grid lattice.Grid) v1alpha1.Grid {
	result := v1alpha1.Grid{Min: grid.Min[:grid.Dims], Max: grid.Max[:grid.Dims]}
	for _, n := range grid.Shape[:grid.Dims] {
		result.Points = append(result.Points, int32(n))
	}
	return result
}
