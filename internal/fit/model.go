// Package fit is what the pipeline and a model of the dust know of each other. The pipeline reads,
// stores and publishes. A [Model] says what to read next, until it has a [Map].
package fit

import (
	"context"
	"encoding/gob"
	"io"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// Model fits one map.
type Model interface {
	// Next is given the tally of the pass that it last asked for, and nil at first. It then takes up
	// its own checkpoint, if there is one.
	Next(ctx context.Context, t *tally.Tally) (Answer, error)
}

// Answer is either a pass to make, or the end.
type Answer struct {
	Pass   *Pass
	Fitted *Fitted
}

// Pass is a reading of the catalog.
type Pass struct {
	Plan tally.Plan
	// Box is that of the plan's summarizer.
	Box lattice.Box
	// Identity, as JSON, tells this plan from any other that would give another tally.
	Identity any
	// Guide names the map of this run that the stars' weights depend on, if they do.
	Guide string
	// Stage names the part of the fit that the pass is for. The tallies of each stage's last pass are
	// kept for refits, unless the name is empty.
	Stage string
	// LeastUnit is the size, in bytes, of the least share of a file whose tally is worth storing.
	LeastUnit int64
	// Limit, if set, is told now and then how many stars were usable so far, and may refuse them.
	Limit func(usable int64) error
}

// Fitted is a finished map, and what its model has to say of it.
type Fitted struct {
	Map   Map
	Split *tally.Split
	// Result has the fields that describe the model: its solver, grid, ELBO, prior and scatter.
	Result v1alpha1.Result
	Search history.Search
	Test   Test
	// Warnings are the model's reasons to doubt the map, and Unused names settings that had no effect.
	Warnings, Unused []string
	// Sharper completes "try ..." for a map that may be too coarse.
	Sharper string
	// Start, if set, writes what a refit can start from.
	Start func(io.Writer) error
	// MemoryLimited tells that more memory might have given a finer map.
	MemoryLimited bool
}

// Test pairs the measurements of held-out stars with their predictions, noise included.
type Test struct {
	// Cases are of density if OfDensity, and otherwise of extinction.
	Cases     []score.Case
	OfDensity bool
	// DegreesOfFreedom is that of the predictions, or zero if they are normal.
	DegreesOfFreedom float64
}

// Monitor follows a model, and keeps its state so that it can be stopped and resumed.
type Monitor interface {
	// Solving begins a solve, and Progress reports the part of it that is done. The ELBO may be NaN.
	Solving()
	Progress(done, elbo float64)
	// Outlook is for a model that can tell how much work is left.
	Outlook(o Outlook)
	// Keep offers a state to resume from. It may be encoded with encoding/gob at any later time, so it
	// must not change. The tag says which part of the run it belongs to.
	Keep(slot Slot, tag string, state any)
	// Resume decodes into state the slot's last one, if that has the tag.
	Resume(slot Slot, tag string, state any) (found bool, err error)
}

// Outlook is how far the whole fit has come.
type Outlook struct {
	Mesh string
	// TestRMSE is that of the last round, if there was one with test stars.
	TestRMSE *float64
	// Done is the work of this process so far, and Left what the fit still needs, in any one unit.
	Done, Left float64
}

// Stream is a state too large to be one value of gob.
type Stream interface {
	EncodeTo(encoder *gob.Encoder) error
	DecodeFrom(decoder *gob.Decoder) error
}

// Slot names a state of which only the latest is kept. It is part of the stored object's name.
type Slot string

// The slots of a model.
const (
	// SlotRounds is for the state between passes, which shards follow.
	SlotRounds Slot = "rounds"
	// SlotSolver is for the state within a solve.
	SlotSolver Slot = "solver"
)
