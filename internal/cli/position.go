package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

const defaultSteps, mostSteps = 100, 100_000

var axisFlags = []string{"x", "y", "z"}

var coordinateFlags = []struct{ name, usage string }{
	{"l", "Galactic longitude, in `degrees`"},
	{"b", "Galactic latitude, in `degrees`"},
	{"ra", "ICRS right ascension, in `degrees` or as hours: 03:47:24"},
	{"dec", "ICRS declination, in `degrees`: 24.117 or +24:07:00"},
	{"x", "the position towards l=0, in `pc`"},
	{"y", "the position towards l=90, in `pc`"},
	{"z", "the position towards the north Galactic pole, in `pc`"},
}

// angleValue is a flag in degrees, which may be written as sexagesimal.
type angleValue struct {
	degrees        *float64
	rightAscension bool
}

func (a angleValue) String() string { return strconv.FormatFloat(*a.degrees, 'g', -1, 64) }
func (angleValue) Type() string     { return "angle" }

func (a angleValue) Set(text string) (err error) {
	*a.degrees, err = catalog.ParseAngle(text, a.rightAscension)
	return err
}

// positionFlags give one position, or a sight line.
type positionFlags struct {
	flags                         *pflag.FlagSet
	coordinates                   map[string]*float64
	distance, distanceError, step float64
	sightline                     bool
	// beyondEdge lets a direction go without a distance.
	beyondEdge bool
}

func (p *positionFlags) register(f *pflag.FlagSet) {
	p.flags, p.coordinates = f, map[string]*float64{}
	for _, flag := range coordinateFlags {
		if p.coordinates[flag.name] = new(float64); slices.Contains(axisFlags, flag.name) {
			f.Float64Var(p.coordinates[flag.name], flag.name, 0, flag.usage)
		} else {
			f.Var(angleValue{p.coordinates[flag.name], flag.name == "ra"}, flag.name, flag.usage)
		}
	}
	f.Float64Var(&p.distance, "distance", 0, "the distance in that direction, in `pc`")
	f.Float64Var(&p.distanceError, "distance-error", 0, "the standard error of that distance, in `pc`")
	f.BoolVar(&p.sightline, "sightline", false, "a row for each step from the Sun to the position, or else to the map's edge")
	f.Float64Var(&p.step, "step", 0, "the sight line's step, in `pc` (default a hundredth of its length)")
}

func (p *positionFlags) given() bool {
	names, _ := p.named()
	return len(names) > 0 || p.sightline || slices.ContainsFunc([]string{"distance", "distance-error", "step"}, p.flags.Changed)
}

// named lists the coordinates that were given.
func (p *positionFlags) named() (names []string, values []float64) {
	for _, flag := range coordinateFlags {
		if p.flags.Changed(flag.name) {
			names, values = append(names, flag.name), append(values, *p.coordinates[flag.name])
		}
	}
	return names, values
}

// table makes the rows that the flags ask for. Their lengths are in the given unit.
func (p *positionFlags) table(box lattice.Box, unit v1alpha1.DistanceUnit) (query.Table, error) {
	parsecs := 1.0
	if unit == v1alpha1.Kiloparsec {
		parsecs = 1000
	}
	names, values := p.named()
	if sum := star.Vec(append(values, 0, 0, 0)).Norm() + p.distance + p.distanceError + p.step; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errNotFinite
	}
	if p.distanceError < 0 {
		return nil, errors.New("--distance-error must be 0 or more")
	}
	cartesian := slices.Equal(names, axisFlags[:box.Dims])
	direction, length, err := p.ray(box, cartesian, parsecs)
	if err != nil {
		return nil, err
	}
	distances, err := p.distances(length)
	if err != nil {
		return nil, err
	}
	points := &query.Points{Names: append(names, "distance"), DistanceError: p.distanceError * parsecs}
	for _, distance := range distances {
		if at := direction.Scale(distance); cartesian {
			values = at[:box.Dims]
		}
		points.Add(direction.Scale(min(distance*parsecs, catalog.Distant)), append(values, distance)...)
	}
	return points, nil
}

// ray is the unit vector to the position, and its distance in the flags' unit.
func (p *positionFlags) ray(box lattice.Box, cartesian bool, parsecs float64) (direction star.Vec, length float64, err error) {
	names, values := p.named()
	switch {
	case cartesian && !p.flags.Changed("distance"):
		copy(direction[:], values)
		if length = direction.Norm(); length > 0 {
			direction = direction.Scale(1 / length)
		}
		return direction, length, nil
	case box.Dims == 2:
		return direction, 0, errors.New("this map has two dimensions: give --x and --y")
	case slices.Equal(names, []string{"l", "b"}):
		direction = catalog.Galactic(values[0], values[1])
	case slices.Equal(names, []string{"ra", "dec"}):
		direction = catalog.Equatorial(values[0], values[1])
	default:
		return direction, 0, errors.New("give --l, --b and --distance; or --ra, --dec and --distance; or --x, --y and --z")
	}
	switch {
	case math.Abs(values[0]) > 360 || math.Abs(values[1]) > 90:
		return direction, 0, fmt.Errorf("--%s must be within ±360 degrees, and --%s within ±90", names[0], names[1])
	case p.distance < 0:
		return direction, 0, errors.New("--distance must be 0 or more")
	case p.flags.Changed("distance"):
		return direction, p.distance, nil
	case !p.sightline && p.beyondEdge:
		return direction, math.Inf(1), nil
	case !p.sightline:
		return direction, 0, errors.New("give --distance for one position, --sightline for all in that direction, or --beyond edge for one behind the map")
	}
	return direction, box.Reach(direction) / parsecs, nil
}

// distances lists those of the rows. The last is the whole length.
func (p *positionFlags) distances(length float64) (distances []float64, err error) {
	step := length / defaultSteps
	if p.flags.Changed("step") {
		if step = p.step; !p.sightline || step <= 0 || length/step > mostSteps {
			return nil, fmt.Errorf("--step needs --sightline, and must be above 0 and make at most %d steps", mostSteps)
		}
	}
	for i := 0.0; p.sightline && i*step < length*(1-1e-9); i++ {
		distances = append(distances, i*step)
	}
	return append(distances, length), nil
}
