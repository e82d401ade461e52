package dustmaps

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
)

// mostDims is NumPy's limit.
const mostDims = 64

// Array is a NumPy array of numbers, in C order. A scalar has no Shape.
type Array struct {
	Shape  []int
	Values []float64
}

// ErrTooLarge is for an array with more values than were allowed.
var ErrTooLarge = errors.New("too many values")

var errNoArray = errors.New("give a number, or a list, an array or a Quantity of numbers")

// decodeArray reads a number, nested lists of them, or a NumPy array, with at most that many values.
func decodeArray(text json.RawMessage, most int) (Array, error) {
	if !bytes.HasPrefix(text, []byte("{")) {
		return decodeLists(text, most)
	}
	fields, err := decodeObject(text)
	switch {
	case err != nil:
		return Array{}, err
	case fields.text("_type") != arrayType:
		return Array{}, errNoArray
	case fields["data"] == nil:
		return decodeLists(fields["value"], most)
	}
	return decodePacked(fields, most)
}

// decodeLists goes token by token, so that too many values are refused before they take up memory.
func decodeLists(text json.RawMessage, most int) (Array, error) {
	l := lists{tokens: json.NewDecoder(bytes.NewReader(text)), most: most}
	shape, err := l.next(0)
	return Array{shape, l.values}, err
}

type lists struct {
	tokens *json.Decoder
	most   int
	values []float64
}

// next reads a number or a list, and returns its shape.
func (l *lists) next(depth int) (shape []int, _ error) {
	token, err := l.tokens.Token()
	if value, ok := token.(float64); ok {
		if l.values = append(l.values, value); len(l.values) > l.most {
			return nil, ErrTooLarge
		}
		return nil, nil
	} else if err != nil || token != json.Delim('[') || depth == mostDims {
		return nil, errNoArray
	}
	var length int
	for ; l.tokens.More(); length++ {
		inner, err := l.next(depth + 1)
		switch {
		case err != nil:
			return nil, err
		case length > 0 && !slices.Equal(inner, shape):
			return nil, errors.New("its lists differ in length")
		case length > l.most:
			return nil, ErrTooLarge
		}
		shape = inner
	}
	_, err = l.tokens.Token()
	return append([]int{length}, shape...), err
}

// numberType matches how NumPy prints a type: float64 in the machine's order, and else as in >f8.
var numberType = regexp.MustCompile(`^(?:(f)loat|(i)nt|(u)int)(8|16|32|64)$|^([<>|=]?)([fiu])([1248])$`)

// decodePacked reads an array whose memory is in base64.
func decodePacked(fields object, most int) (a Array, err error) {
	name := fields.text("dtype")
	if dtype, err := decodeObject(fields["dtype"]); err == nil {
		name = dtype.text("descr")
	}
	size, read := numberReader(name)
	if read == nil {
		return a, fmt.Errorf("the dtype %.40q cannot be read; convert the array with astype(float)", name)
	}
	shape, err := decodeLists(fields["shape"], mostDims)
	if err != nil {
		return a, errors.New("its shape is malformed")
	}
	for _, length := range shape.Values {
		if length < 0 || length > float64(most) {
			return a, ErrTooLarge
		}
		a.Shape = append(a.Shape, int(length))
	}
	count, err := sizeOf(a.Shape, most)
	if err != nil {
		return a, err
	}
	var data []byte
	if err := json.Unmarshal(fields["data"], &data); err != nil || len(data) != count*size {
		return a, fmt.Errorf("its data are not %d values of %s in base64", count, name)
	}
	for item := range slices.Chunk(data, size) {
		a.Values = append(a.Values, read(item))
	}
	return a, nil
}

// numberReader returns the size of a NumPy type, and a function that reads one. That is nil for a type
// that is not known. The client does not tell its machine's order, which is taken to be little-endian.
func numberReader(dtype string) (size int, read func([]byte) float64) {
	match := numberType.FindStringSubmatch(dtype)
	if match == nil {
		return 0, nil
	}
	kind, bigEndian := match[1]+match[2]+match[3]+match[6], match[5] == ">"
	size = map[string]int{"8": 1, "16": 2, "32": 4, "64": 8}[match[4]] + map[string]int{"1": 1, "2": 2, "4": 4, "8": 8}[match[7]]
	if kind == "f" && size < 4 {
		return 0, nil
	}
	return size, func(item []byte) float64 {
		var word [8]byte
		if copy(word[:], item); bigEndian {
			slices.Reverse(word[:size])
		}
		switch bits, spare := binary.LittleEndian.Uint64(word[:]), 64-8*size; {
		case kind == "u":
			return float64(bits)
		case kind == "i":
			return float64(int64(bits<<spare) >> spare)
		case size == 4:
			return float64(math.Float32frombits(uint32(bits)))
		default:
			return math.Float64frombits(bits)
		}
	}
}

// sizeOf counts the values of a shape. An empty array is held to the limit as if it were not, since its
// answer has a list for each of its rows.
func sizeOf(shape []int, most int) (int, error) {
	size, bound := 1, 1
	for _, length := range shape {
		if size, bound = size*length, bound*max(length, 1); bound > most {
			return 0, ErrTooLarge
		}
	}
	return size, nil
}

// broadcast returns the shape that NumPy would give an operation on the arrays.
func broadcast(arrays ...Array) (shape []int, _ error) {
	for _, a := range arrays {
		if extra := len(a.Shape) - len(shape); extra > 0 {
			shape = slices.Concat(a.Shape[:extra], shape)
		}
		for i, length := range a.Shape {
			switch common := &shape[len(shape)-len(a.Shape)+i]; {
			case *common == 1:
				*common = length
			case length != 1 && length != *common:
				return nil, fmt.Errorf("an array of shape %v does not go with one of %v", a.Shape, shape)
			}
		}
	}
	return shape, nil
}

// at is the value at an index of the shape that the array is broadcast to.
func (a Array) at(index int, shape []int) float64 {
	own, stride := 0, 1
	for i, length := range slices.Backward(a.Shape) {
		common := shape[len(shape)-len(a.Shape)+i]
		own, stride, index = own+index%common%length*stride, stride*length, index/common
	}
	return a.Values[own]
}
