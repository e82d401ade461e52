package options

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

const defaultSteps, defaultMostSteps = 100, 100_000

var axisFlags = []string{"x", "y", "z"}

var coordinateFlags = []struct{ name, usage string }{
	{"l", "Galactic longitude, in `degrees`"},
	{"b", "Galactic latitude, in `degrees`"},
	{"ra", "right ascension, in `degrees` or as hours: 03:47:24"},
	{"dec", "declination, in `degrees`: 24.117 or +24:07:00"},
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

// position is the flags that give one position, or a sight line.
type position struct {
	flags                         *pflag.FlagSet
	coordinates                   map[string]*float64
	distance, distanceError, step float64
	sightline                     bool
	// beyondEdge lets a direction go without a distance.
	beyondEdge bool
	mostSteps  int
}

func (p *position) register(f *pflag.FlagSet) {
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

func (p *position) given() bool {
	names, _ := p.named()
	return len(names) > 0 || p.sightline || slices.ContainsFunc([]string{"distance", "distance-error", "step"}, p.flags.Changed)
}

// named lists the coordinates that were given.
func (p *position) named() (names []string, values []float64) {
	for _, flag := range coordinateFlags {
		if p.flags.Changed(flag.name) {
			names, values = append(names, flag.name), append(values, *p.coordinates[flag.name])
		}
	}
	return names, values
}

// check refuses numbers that are wrong for any map.
func (p *position) check() error {
	const huge = 1e100 // its square is still finite
	names, values := p.named()
	names, values = append(names, "distance", "distance-error", "step"), append(values, p.distance, p.distanceError, p.step)
	for i, name := range names {
		switch value := values[i]; {
		case !(math.Abs(value) < huge):
			return fmt.Errorf("--%s must be a finite number", name)
		case (name == "l" || name == "ra") && math.Abs(value) > 360:
			return fmt.Errorf("--%s must be within ±360 degrees", name)
		case (name == "b" || name == "dec") && math.Abs(value) > 90:
			return fmt.Errorf("--%s must be within ±90 degrees", name)
		case strings.HasPrefix(name, "distance") && value < 0:
			return fmt.Errorf("--%s must be 0 or more", name)
		}
	}
	return nil
}

// table makes the rows that the flags ask for, with the unit and the frame of spec.
func (p *position) table(box lattice.Box, spec v1alpha1.Catalog) (*query.Points, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	parsecs := 1.0
	if spec.DistanceUnit == v1alpha1.Kiloparsec {
		parsecs = 1000
	}
	names, values := p.named()
	cartesian := slices.Equal(names, axisFlags[:box.Dims])
	direction, length, err := p.ray(box, cartesian, parsecs, spec.Frame)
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
func (p *position) ray(box lattice.Box, cartesian bool, parsecs float64, frameName string) (direction star.Vec, length float64, err error) {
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
		from, err := frame.Parse(cmp.Or(frameName, "ICRS"))
		if err != nil {
			return direction, 0, fmt.Errorf("--frame: %w", err)
		}
		direction = catalog.Directions(from)(values[0], values[1])
	default:
		return direction, 0, errors.New("give --l, --b and --distance; or --ra, --dec and --distance; or --x, --y and --z")
	}
	switch {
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
func (p *position) distances(length float64) (distances []float64, err error) {
	step, mostSteps := length/defaultSteps, cmp.Or(p.mostSteps, defaultMostSteps)
	if p.flags.Changed("step") {
		switch step = p.step; {
		case !p.sightline:
			return nil, errors.New("--step needs --sightline")
		case step <= 0 || length/step > float64(mostSteps):
			return nil, fmt.Errorf("--step must be above 0 and make at most %d steps", mostSteps)
		}
	}
	for i := 0.0; p.sightline && i*step < length*(1-1e-9); i++ {
		distances = append(distances, i*step)
	}
	return append(distances, length), nil
}
