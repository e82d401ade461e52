// Package dustmaps reads and writes what the web client of the Python package dustmaps does: JSON in
// which arrays, quantities and coordinates are objects with a _type. It follows version 1.0.14.
package dustmaps

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/input/frame"
	"github.com/dustmap-operator/dustmap/internal/input/unit"
)

// The values of _type.
const (
	arrayType    = "np.ndarray"
	dtypeType    = "np.dtype"
	tupleType    = "tuple"
	quantityType = "astropy.units.Quantity"
	skyCoordType = "astropy.coordinates.SkyCoord"
)

// Request is a call of query, query_gal or query_equ.
type Request struct {
	// Shape is that of the coordinates, and Positions has them in C order. One with a number that is not
	// finite, or a negative distance, is NaN.
	Shape     []int
	Positions []star.Vec
	// Distant tells that no distances were given, so that the positions are behind all dust.
	Distant bool
	// Percentiles is the keyword pct, if it was given.
	Percentiles *Array
	// Keywords has the other keywords that are not None, as text.
	Keywords map[string]string
}

// KeywordError is a fault in one keyword of a request.
type KeywordError struct {
	Keyword string
	Err     error
}

func (e *KeywordError) Error() string { return e.Keyword + ": " + e.Err.Error() }
func (e *KeywordError) Unwrap() error { return e.Err }

// Parse reads a request with at most that many positions. Its errors are of type [KeywordError].
func Parse(body []byte, most int) (*Request, error) {
	fields, err := decodeObject(body)
	if err != nil {
		return nil, &KeywordError{"body", err}
	}
	place, err := takeCoordinates(fields)
	if err != nil {
		return nil, err
	}
	r := &Request{Distant: place.distance.text == nil, Keywords: map[string]string{}}
	if r.Shape, r.Positions, err = place.positions(most); err != nil {
		return nil, err
	}
	if pct := fields.take("pct"); pct.text != nil {
		const mostPercentiles = 101
		percentiles, err := decodeArray(pct.text, mostPercentiles)
		if err != nil {
			return nil, pct.fault(fmt.Errorf("give a number, or a list of up to %d", mostPercentiles))
		}
		r.Percentiles = &percentiles
	}
	for keyword, value := range fields {
		const longest = 200
		if len(value) > longest || value[0] == '[' || value[0] == '{' {
			return nil, &KeywordError{keyword, errors.New("give one number, word or truth value")}
		}
		r.Keywords[keyword] = cmp.Or(fields.text(keyword), string(value))
	}
	return r, nil
}

// object is a JSON object without its null fields.
type object map[string]json.RawMessage

// decodeObject refuses one with more or longer keys than a request has, before they take up memory.
func decodeObject(text []byte) (object, error) {
	const mostFields, longestKey = 32, 40
	tokens, fields := json.NewDecoder(bytes.NewReader(text)), object{}
	if token, err := tokens.Token(); err != nil || token != json.Delim('{') {
		return nil, errors.New("it must be a JSON object")
	}
	for tokens.More() {
		var value json.RawMessage
		token, err := tokens.Token()
		if err == nil {
			err = tokens.Decode(&value)
		}
		switch key, _ := token.(string); {
		case err != nil:
			return nil, fmt.Errorf("it is not JSON (%w); NaN can be sent only within a NumPy array", err)
		case len(fields) == mostFields || len(key) > longestKey:
			return nil, errors.New("it has more or longer keys than any request")
		case string(value) != "null":
			fields[key] = value
		}
	}
	if _, err := tokens.Token(); err != nil {
		return nil, errors.New("it is cut short")
	}
	return fields, nil
}

// text is empty unless the field is a string.
func (o object) text(key string) (text string) {
	_ = json.Unmarshal(o[key], &text) // which then stays empty
	return text
}

// take removes a field.
func (o object) take(keyword string) argument {
	defer delete(o, keyword)
	return argument{keyword, o[keyword]}
}

// argument is a value of a request, which is nil if it was left out, and the keyword to blame for it.
type argument struct {
	keyword string
	text    json.RawMessage
}

func (a argument) fault(err error) error { return &KeywordError{a.keyword, err} }

// in reads a Quantity in a unit. Bare numbers are in the unit bare.
func (a argument) in(target, bare unit.Unit, most int) (Array, error) {
	text, given := a.text, bare
	if fields, err := decodeObject(text); err == nil && fields.text("_type") == quantityType {
		if given, err = unit.Parse(fields.text("unit")); err != nil {
			return Array{}, a.fault(err)
		}
		text = fields["value"]
	}
	factor, ok := given.In(target)
	if !ok || given.LogBase != 0 {
		return Array{}, a.fault(errors.New("its unit is of the wrong kind; give angles as in deg, and distances as in kpc"))
	}
	array, err := decodeArray(text, most)
	if err != nil {
		return Array{}, a.fault(err)
	}
	for i := range array.Values {
		array.Values[i] *= factor
	}
	return array, nil
}

// coordinates are the arguments that place the stars.
type coordinates struct {
	longitude, latitude, distance argument
	frame                         frame.Frame
}

// takeCoordinates removes them from a request's fields, in whichever of their three forms.
func takeCoordinates(fields object) (c coordinates, err error) {
	switch {
	case fields["coords"] != nil:
		coords := fields.take("coords")
		parts, err := decodeObject(coords.text)
		if err != nil || parts.text("_type") != skyCoordType {
			return c, coords.fault(errors.New("give a SkyCoord"))
		}
		c = coordinates{longitude: argument{"coords", parts["lon"]}, latitude: argument{"coords", parts["lat"]}, distance: argument{"coords", parts["distance"]}}
		if c.frame, err = frame.Parse(parts.text("frame")); err != nil {
			return c, coords.fault(fmt.Errorf("%w; send coords.galactic", err))
		}
	case fields["l"] != nil:
		c = coordinates{fields.take("l"), fields.take("b"), fields.take("d"), frame.Frame{System: frame.Galactic}}
	case fields["ra"] != nil:
		c = coordinates{longitude: fields.take("ra"), latitude: fields.take("dec"), distance: fields.take("d")}
		c.frame, err = frame.Parse(cmp.Or(fields.text("frame"), "icrs"))
		if name := fields.take("frame"); err != nil {
			return c, name.fault(err)
		}
	default:
		return c, &KeywordError{"coords", errors.New("give coords; or l, b and d; or ra, dec and d")}
	}
	return c, nil
}

func (c coordinates) positions(most int) (shape []int, positions []star.Vec, err error) {
	longitudes, longitudeErr := c.longitude.in(unit.Degree, unit.Degree, most)
	latitudes, latitudeErr := c.latitude.in(unit.Degree, unit.Degree, most)
	distances := Array{Values: []float64{catalog.Distant}}
	if c.distance.text != nil {
		distances, err = c.distance.in(unit.Parsec, unit.Parsec.Scaled(1000), most)
	}
	if err := cmp.Or(longitudeErr, latitudeErr, err); err != nil {
		return nil, nil, err
	}
	var count int
	if shape, err = broadcast(longitudes, latitudes, distances); err == nil {
		count, err = sizeOf(shape, most)
	}
	if err != nil {
		return nil, nil, c.latitude.fault(err)
	}
	towards := catalog.Directions(c.frame)
	for i := range count {
		longitude, latitude, distance := longitudes.at(i, shape), latitudes.at(i, shape), distances.at(i, shape)
		switch sum := longitude + latitude + distance; {
		case math.Abs(latitude) > 90+1e-5: // π/2 in single precision is a little above
			return nil, nil, c.latitude.fault(fmt.Errorf("a latitude is %g, and must be within ±90 degrees", latitude))
		case math.IsNaN(sum) || math.IsInf(sum, 0) || distance < 0:
			positions = append(positions, star.Vec{math.NaN()})
		default:
			positions = append(positions, towards(longitude, latitude).Scale(min(distance, catalog.Distant)))
		}
	}
	return shape, positions, nil
}
