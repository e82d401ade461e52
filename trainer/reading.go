package trainer

import (
	"context"
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/variational"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/weights"
	"github.com/dustmap-operator/dustmap/internal/fit/tally"
)

// reader makes the passes that the rounds ask for. Once it holds the whole of a small catalog, it
// reads no more.
type reader struct {
	*fitter
	whole *tally.Tally
	// wholePlan is that of the pass which found the catalog small.
	wholePlan *tally.Plan
}

// reading says which stored summaries a tally was made of. It has none if no pass was needed.
type reading struct {
	*tally.Tally
	summaries []string
}

// plan is that of a survey, until it is given a mesh.
func (r *reader) plan(noise weights.Model) tally.Plan {
	keep := weights.SampleSize
	switch points := r.spec.Grid.Points; {
	case r.spec.Training.Solver == v1alpha1.SolverStochastic:
		keep = budget.MaxStochasticStars
	case points != nil && !budget.StartsIterative(r.spec):
		// Fewer stars than nodes are cheaper to fit one by one, so keep that many.
		mesh := variational.Mesh(gridOf(lattice.Box{Dims: len(points)}, points))
		keep = max(keep, mesh.Nodes().Len())
	}
	return tally.Plan{Keep: keep + int(*r.spec.Test.Stars), Noise: noise, CountRepeats: r.source.Describe().HasIDs}
}

// survey finds where the stars are.
func (r *reader) survey(ctx context.Context) (reading, error) {
	read, err := r.read(ctx, r.plan(noiseModel(r.spec.Noise)), "")
	if err != nil {
		return reading{}, err
	}
	return read, r.checkUsable(read.Counts(), nil)
}

// summarise makes the pass for the state's grid and weights.
func (r *reader) summarise(ctx context.Context, state *rounds) (reading, error) {
	plan, guide := r.plan(state.Noise), ""
	mesh, guideGrid := variational.Mesh(state.Grid), state.Grid
	if state.Iterative {
		// A guide that is not a table already was fitted on the default grid.
		mesh, guideGrid = iterative.Mesh(state.Grid), lattice.NearCubic(state.Grid.Box, budget.DefaultPoints)
	}
	plan.Mesh, plan.Noise.Coarse = &mesh, state.Iterative
	if plan.Noise.Guide != nil && r.whole == nil {
		plan.Noise.Guide = gaussian.Tabulate(plan.Noise.Guide, guideGrid.Mesh(2, lattice.Cubic))
		guide = fmt.Sprint(r.inputs, state.tag())
	}
	if r.opts.Shard != nil {
		if r.whole != nil {
			return reading{}, ErrUnfinished
		}
		p, err := r.newPass(ctx, plan, guide)
		if err != nil {
			return reading{}, err
		}
		return reading{}, p.readShare(ctx)
	}
	read, err := r.read(ctx, plan, guide)
	if err != nil {
		return reading{}, err
	}
	return read, r.checkUsable(read.Counts(), &state.Grid)
}

func (r *reader) read(ctx context.Context, plan tally.Plan, guide string) (reading, error) {
	if r.whole != nil {
		return reading{Tally: r.whole.Again(plan)}, nil
	}
	p, err := r.newPass(ctx, plan, guide)
	if err != nil {
		return reading{}, err
	}
	total, err := p.total(ctx)
	if err != nil {
		return reading{}, err
	}
	if total.Complete() {
		r.whole, r.wholePlan = total, &plan
	}
	return reading{total, p.keys()}, nil
}

// checkUsable explains a catalog that leaves no star to fit.
func (r *reader) checkUsable(counts tally.Counts, grid *lattice.Grid) error {
	name, rows := redact.URL(r.spec.Catalog.URL), counts.Skipped.Total()
	switch outside := counts.Skipped[star.SkipOutsideGrid]; {
	case counts.Usable > 0:
		return nil
	case rows == 0:
		return fault.Inputf("%s is empty: it has no rows of stars", name)
	case outside > 0:
		box := gridResult(*grid)
		return fault.Inputf("no star is inside the grid from %v to %v pc, and %d are outside: "+
			"check catalog.distanceUnit, and widen grid.min and grid.max or leave them out", box.Min, box.Max, outside)
	default:
		return fault.Inputf("none of the %d rows of %s is usable (%s): check catalog.columns and catalog.cuts, "+
			"and leave noise.scatter out if the errors are zero", rows, name, star.DescribeSkips(counts.Skipped.ByName()))
	}
}
