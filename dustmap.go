// Package dustmap reads the maps of interstellar dust that the dustmap command and operator fit, and
// predicts extinction and density from them.
//
// Lengths are parsecs, in heliocentric Galactic axes. Building with -tags lite leaves out the
// drivers for S3, Google Cloud Storage and Azure.
package dustmap

import (
	"context"
	"errors"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
)

// Position is a place relative to the Sun, in pc: X is towards the Galactic centre, Y towards
// longitude 90°, and Z towards the north Galactic pole. A two-dimensional map lies at Z = 0.
type Position struct{ X, Y, Z float64 }

// Galactic is the position at a Galactic longitude and latitude, in degrees, and a distance in pc.
// A negative distance, or a latitude beyond a pole, gives a position that no map contains. So does an
// infinite distance, which keeps its direction for [Options.BeyondEdge].
func Galactic(l, b, distance float64) Position { return along(catalog.Galactic(l, b), b, distance) }

// Equatorial is like [Galactic], for an ICRS right ascension and declination.
func Equatorial(ra, dec, distance float64) Position {
	return along(catalog.Equatorial(ra, dec), dec, distance)
}

// ParseEquatorial is like [Equatorial], for angles as text: degrees, or sexagesimal as in "03:47:24"
// and "+24 07 00", where the right ascension is in hours.
func ParseEquatorial(ra, dec string, distance float64) (Position, error) {
	alpha, raErr := catalog.ParseAngle(ra, true)
	delta, decErr := catalog.ParseAngle(dec, false)
	if err := errors.Join(raErr, decErr); err != nil {
		return Position{}, err
	}
	return Equatorial(alpha, delta, distance), nil
}

func along(direction star.Vec, latitude, distance float64) Position {
	if distance < 0 || math.Abs(latitude) > 90 {
		distance = math.NaN()
	}
	return position(direction.Scale(min(distance, catalog.Distant)))
}

func position(v star.Vec) Position { return Position{v[0], v[1], v[2]} }

func (p Position) vector() star.Vec { return star.Vec{p.X, p.Y, p.Z} }

func vectors(at []Position) []star.Vec {
	all := make([]star.Vec, len(at))
	for i, p := range at {
		all[i] = p.vector()
	}
	return all
}

// Estimate is a posterior mean and standard deviation. From a LogNormal map it is the most probable
// value and its rms error.
type Estimate struct {
	Mean, Std float64
	// Inside is false for a position outside the map. Mean and Std are then NaN, except for an
	// extinction under [Options.BeyondEdge].
	Inside bool
}

// Map is a fitted map, held in memory. It is safe for concurrent use.
type Map struct {
	fitted fit.Map
	run    string
}

// Open reads a map from a folder, or from a file, s3, gs or azblob URL. The URL names either a
// storage location, for its published run, or one run in it.
func Open(ctx context.Context, url string) (*Map, error) {
	fitted, record, err := mapstore.Open(ctx, url)
	if err != nil {
		return nil, err
	}
	return &Map{fitted: fitted, run: record.Run}, nil
}

// Run names the fit that made the map.
func (m *Map) Run() string { return m.run }

// Band is the photometric band of the map's magnitudes, or empty if the fit named none.
func (m *Map) Band() string { return m.fitted.Band() }

// Bounds returns the lowest and the highest corner of the box that the map covers.
func (m *Map) Bounds() (low, high Position) {
	return position(m.fitted.Grid().Min), position(m.fitted.Grid().Max)
}

// Extinction estimates the extinction from the Sun to each position, in mag. One call with many
// positions is much faster than many calls, and uses all cores.
func (m *Map) Extinction(at ...Position) []Estimate { return m.predict(star.Ray, at) }

// Density is like [Map.Extinction], for the density at each position, in mag/pc. In a Gaussian map
// it can be negative.
func (m *Map) Density(at ...Position) []Estimate { return m.predict(star.Point, at) }

// Supported reports, for each position, whether stars constrain the map there. Elsewhere its values
// are a guess, however small their standard deviations.
func (m *Map) Supported(at ...Position) []bool { return m.fitted.Supported(vectors(at)) }

func (m *Map) predict(q star.Quantity, at []Position) []Estimate {
	estimates := make([]Estimate, len(at))
	for i, e := range m.fitted.Predict(q, vectors(at)) {
		estimates[i] = Estimate{Mean: e.Mean, Std: e.Std, Inside: !math.IsNaN(e.Mean)}
	}
	return estimates
}
