package query

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/bands"
)

// Question is what is asked of a map beyond its own quantities. All of it may be left out.
type Question struct {
	// Bands are those to give the extinction in, under the law named Law.
	Bands []string
	Law   string
	// MapBand is the band of the map, in place of the one that it states.
	MapBand string
	// BeyondEdge gives a position outside the map the extinction to the map's edge.
	BeyondEdge bool
}

// ErrMapBand is for bands that cannot be given because the map's own is not known.
var ErrMapBand = errors.New("other bands need that of the map")

// Answer is what a map says of one star. A value that it does not have is NaN.
type Answer struct {
	Extinction, Density fit.Estimate
	// TotalStd is the standard deviation of the extinction with the star's distance error in it.
	TotalStd float64
	// Inside tells that the star is in the map's box, and Supported that stars constrain the map there.
	Inside, Supported bool
}

// Band is one of the bands of a [Question].
type Band struct {
	// Symbol is how its extinction is written: A_Ks, or E(B-V).
	Symbol string
	factor float64
}

// Of converts an extinction of the map to the band.
func (b Band) Of(e fit.Estimate) fit.Estimate {
	return fit.Estimate{Mean: b.factor * e.Mean, Std: b.factor * e.Std}
}

// Oracle answers one question of one map, for any stars. It is safe for concurrent use.
type Oracle struct {
	// Bands are those of the question, in its order, and Law is the name of their law.
	Bands []Band
	Law   string

	m          fit.Map
	beyondEdge bool
}

// NewOracle checks a question against a map.
func NewOracle(m fit.Map, q Question) (*Oracle, error) {
	law, err := bands.LawNamed(q.Law)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	o := &Oracle{Law: law.Name, m: m, beyondEdge: q.BeyondEdge}
	if len(q.Bands) == 0 {
		return o, nil
	}
	ownName := cmp.Or(q.MapBand, m.Band())
	if ownName == "" {
		return nil, fault.Inputf("%w, which does not state it", ErrMapBand)
	}
	own, err := law.Band(ownName)
	if err != nil {
		return nil, fault.Inputf("%w: %w", ErrMapBand, err)
	}
	for _, name := range q.Bands {
		band, err := law.Band(name)
		if err != nil {
			return nil, fault.Inputf("%w", err)
		}
		if slices.ContainsFunc(o.Bands, func(b Band) bool { return b.Symbol == band.Symbol }) {
			return nil, fault.Inputf("the bands name %s twice; leave %q out", band.Symbol, name)
		}
		o.Bands = append(o.Bands, Band{band.Symbol, band.Ratio / own.Ratio})
	}
	return o, nil
}

// Answer predicts for stars at the given positions. distanceErrors has a value in pc for each, or is nil.
func (o *Oracle) Answer(at []star.Vec, distanceErrors []float64) []Answer {
	ends := o.RayEnds(at)
	extinctions, densities, supported := o.m.Predict(star.Ray, ends), o.m.Predict(star.Point, at), o.m.Supported(at)
	answers := make([]Answer, len(at))
	for i := range answers {
		answers[i] = Answer{
			Extinction: extinctions[i], Density: densities[i], TotalStd: extinctions[i].Std,
			Inside: !math.IsNaN(densities[i].Mean), Supported: supported[i],
		}
	}
	o.addDistanceErrors(answers, at, distanceErrors)
	return answers
}

// RayEnds is where the extinction to each position is taken: there, or else at the map's edge if
// the question says so.
func (o *Oracle) RayEnds(at []star.Vec) []star.Vec {
	if !o.beyondEdge {
		return at
	}
	box, ends := o.m.Grid().Box, slices.Clone(at)
	for i, x := range at {
		if !box.Contains(x) {
			direction := x.Scale(1 / x.Norm())
			ends[i] = direction.Scale(box.Reach(direction))
		}
	}
	return ends
}

// hermite is the five-point Gauss-Hermite rule for a standard normal, less its node at zero.
var hermite = [...]struct{ node, weight float64 }{
	{-2.8569700138728056, 0.011257411327720691}, {-1.3556261799742659, 0.22207592200561266},
	{1.3556261799742659, 0.22207592200561266}, {2.8569700138728056, 0.011257411327720691},
}

// addDistanceErrors adds the mean square by which the extinction changes as each star moves along its
// sight line. The density at the star alone would miss a cloud just before it. Moves end at the Sun
// and at the map's edge.
func (o *Oracle) addDistanceErrors(answers []Answer, at []star.Vec, distanceErrors []float64) {
	var uncertain []int
	var moved []star.Vec
	box := o.m.Grid().Box
	for i, stdErr := range distanceErrors {
		distance := at[i].Norm()
		if !(stdErr > 0 && distance > 0) || math.IsNaN(answers[i].TotalStd) {
			continue
		}
		direction := at[i].Scale(1 / distance)
		uncertain = append(uncertain, i)
		for _, h := range hermite {
			moved = append(moved, direction.Scale(min(max(distance+h.node*stdErr, 0), box.Reach(direction))))
		}
	}
	if len(moved) == 0 {
		return
	}
	means := o.m.Means(star.Ray, moved)
	for n, i := range uncertain {
		a := &answers[i]
		variance := a.Extinction.Std * a.Extinction.Std
		for k, h := range hermite {
			change := means[n*len(hermite)+k] - a.Extinction.Mean
			variance += h.weight * change * change
		}
		a.TotalStd = math.Sqrt(variance)
	}
}
