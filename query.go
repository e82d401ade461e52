package dustmap

import (
	"errors"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

// Law names an extinction law, which gives the ratios between bands.
type Law string

// The laws. They agree to a few percent in the optical, and differ by up to twofold in the infrared.
const (
	// WangChen2019 is the default, and the one that has Gaia's bands.
	WangChen2019           Law = "WangChen2019"
	SchlaflyFinkbeiner2011 Law = "SchlaflyFinkbeiner2011"
)

// Options say what [Map.Query] answers, as the flags of the dustmap query command do. All may be left out.
type Options struct {
	// Bands are those to give the extinction in, such as "G", "Ks", "PS1_g" or "E(B-V)".
	Bands []string
	Law   Law
	// MapBand is the map's own band, which Bands need if [Map.Band] is empty.
	MapBand string
	// BeyondEdge gives a star outside the map the extinction to the map's edge.
	BeyondEdge bool
}

// Star is a position, and how well its distance is known.
type Star struct {
	Position
	// DistanceError is a standard error in pc, or zero.
	DistanceError float64
}

// Answer is what a map says of a [Star].
type Answer struct {
	// Extinction and Density are in the map's band.
	Extinction, Density Estimate
	// TotalStd is Extinction.Std together with what the star's distance error adds.
	TotalStd float64
	// Supported is as for [Map.Supported].
	Supported bool
	// Bands has the extinction in each of [Options.Bands], by its name there.
	Bands map[string]Estimate
}

// Query gives for each star what 'dustmap query --exact' would. It fails only for a mistake in the options.
func (m *Map) Query(opts Options, stars ...Star) ([]Answer, error) {
	oracle, err := query.NewOracle(m.fitted, query.Question{Bands: opts.Bands, Law: string(opts.Law), MapBand: opts.MapBand, BeyondEdge: opts.BeyondEdge})
	if errors.Is(err, query.ErrMapBand) {
		return nil, fmt.Errorf("%w; set Options.MapBand", err)
	} else if err != nil {
		return nil, err
	}
	at, distanceErrors := make([]star.Vec, len(stars)), make([]float64, len(stars))
	for i, s := range stars {
		at[i], distanceErrors[i] = s.vector(), s.DistanceError
	}
	answers := make([]Answer, len(stars))
	for i, a := range oracle.Answer(at, distanceErrors) {
		estimate := func(e fit.Estimate) Estimate { return Estimate{Mean: e.Mean, Std: e.Std, Inside: a.Inside} }
		answers[i] = Answer{Extinction: estimate(a.Extinction), Density: estimate(a.Density), TotalStd: a.TotalStd, Supported: a.Supported}
		if len(opts.Bands) > 0 {
			answers[i].Bands = make(map[string]Estimate, len(opts.Bands))
		}
		for k, band := range oracle.Bands {
			answers[i].Bands[opts.Bands[k]] = estimate(band.Of(a.Extinction))
		}
	}
	return answers, nil
}
