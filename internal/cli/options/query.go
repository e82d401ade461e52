package options

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/bands"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

// Query is the flags of a query. Its exported fields hold once [Query.Settle] has passed them.
type Query struct {
	query.Options
	// Spec says how to read the table.
	Spec v1alpha1.Catalog

	flags    *pflag.FlagSet
	table    Catalog
	position position
	beyond   string
}

// Register adds the flags.
func (q *Query) Register(f *pflag.FlagSet) {
	q.RegisterPosition(f)
	q.RegisterOthers(f)
}

// RegisterPosition adds only the flags of a position or a sight line. They are enough for a plain
// question, and take a fraction of the time to set up.
func (q *Query) RegisterPosition(f *pflag.FlagSet) { q.position.register(f) }

// RegisterOthers adds the rest. [Query.Settle] needs them.
func (q *Query) RegisterOthers(f *pflag.FlagSet) {
	q.flags = f
	q.table.Register(f, "distance=r_med_geo")
	f.StringVar(&q.Prefix, "prefix", "map_", "the `text` that starts the names of the added columns")
	f.StringSliceVar(&q.Bands, "bands", nil, "add the extinction in these `bands`, with commas between")
	f.StringVar(&q.Law, "law", bands.DefaultLaw, "the extinction `law` for --bands: WangChen2019 or SchlaflyFinkbeiner2011")
	f.StringVar(&q.MapBand, "band", "", "the map's own `band`, for --bands, if its fit did not know it")
	f.StringVar(&q.beyond, "beyond", "empty", "the `extinction` of a row outside the map: empty or edge, which is that to the map's edge")
	f.BoolVar(&q.Exact, "exact", false, fmt.Sprintf("never interpolate, as is done for speed above %d rows", query.ExactRows))
	f.IntVar(&q.Samples, "samples", 0, "add this `number` of joint posterior draws of the extinction")
	f.BoolVar(&q.SampleDensity, "sample-density", false, "add the density in those draws too")
	f.Uint64Var(&q.Seed, "seed", 0, "a `number` that picks the draws")
}

// HasPosition tells whether any flag of a position or a sight line was given.
func (q *Query) HasPosition() bool { return q.position.given() }

// Settle checks the flags against each other, for a table at a location.
func (q *Query) Settle(location string) (err error) {
	switch {
	case q.Samples < 0 || q.SampleDensity && q.Samples == 0:
		return errors.New("give --samples a number of draws, 1 or more")
	case q.beyond != "empty" && q.beyond != "edge":
		return errors.New("give --beyond either empty or edge")
	case len(q.Bands) == 0 && (q.MapBand != "" || q.flags.Changed("law")):
		return errors.New("name the bands to add with --bands; --band and --law only say how to convert")
	}
	q.BeyondEdge = q.beyond == "edge"
	q.position.beyondEdge = q.BeyondEdge
	q.Spec, err = q.table.Spec(location)
	return err
}

// LimitSteps lowers the most steps that a sight line may have.
func (q *Query) LimitSteps(most int) { q.position.mostSteps = most }

// Points makes the rows of the position or the sight line.
func (q *Query) Points(box lattice.Box) (*query.Points, error) { return q.position.table(box, q.Spec) }

// Oracle is [query.NewOracle], with the flag at fault named in its errors.
func (q *Query) Oracle(m fit.Map) (*query.Oracle, error) {
	if _, err := bands.LawNamed(q.Law); err != nil {
		return nil, fault.Inputf("--law: %w", err)
	}
	oracle, err := query.NewOracle(m, q.Question)
	switch {
	case errors.Is(err, query.ErrMapBand):
		return nil, fault.Inputf("%w; give the map's band with --band, as in --band V", err)
	case err != nil:
		return nil, fault.Inputf("--bands: %w", err)
	}
	return oracle, nil
}

// CheckDims refuses a table whose positions have other dimensions than the map.
func CheckDims(found star.Description, box lattice.Box) error {
	if found.Dims != box.Dims {
		return fault.Inputf("the map has %d dimensions and the table's positions have %d; name %[1]d columns, as in --column cartesian=%[3]s",
			box.Dims, found.Dims, "X:Y:Z"[:2*box.Dims-1])
	}
	return nil
}

// Warnings has a line for each kind of row whose values are missing or doubtful.
func (q *Query) Warnings(counts query.Counts, box lattice.Box) (warnings []string) {
	if counts.NoPosition > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d rows have no position or no usable distance", counts.NoPosition, counts.Rows))
	}
	if outside := counts.Rows - counts.Inside - counts.NoPosition; outside > 0 {
		remedy := "--beyond edge gives them the extinction to its edge"
		if q.BeyondEdge {
			remedy = "their extinction is that to its edge, and lacks any dust beyond"
		}
		warnings = append(warnings, fmt.Sprintf("%d of %d rows are outside the map, which spans %g to %g pc; %s",
			outside, counts.Rows, box.Min[:box.Dims], box.Max[:box.Dims], remedy))
	}
	if guessed := counts.Inside - counts.Supported; guessed > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d of %d rows are where no star constrains the map, so their values are a guess; %ssupported is false for them", guessed, counts.Rows, q.Prefix))
	}
	return warnings
}
