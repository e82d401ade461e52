package dustmaps

import (
	"encoding/json"
	"math"
	"strconv"
)

// Reply is the answer to a [Request]. The client ignores a field that it does not know, such as the run.
type Reply struct {
	Run    string
	Values Array
	// Flags has those of each position, if they were asked for, and FlagShape is then that of the request.
	Flags     []Flags
	FlagShape []int
}

// Flags are those of a Bayestar map, for coordinates with distances.
type Flags struct{ Converged, ReliableDistance bool }

// MarshalJSON implements [json.Marshaler]. The values are lists, since the client makes a read-only
// array of base64.
func (r Reply) MarshalJSON() ([]byte, error) {
	type object = map[string]any
	values := object{"_type": arrayType, "dtype": "f8", "value": json.RawMessage(r.Values.appendLists(nil)), "run": r.Run}
	if r.Flags == nil {
		return json.Marshal(values)
	}
	data, asByte := []byte{}, map[bool]byte{true: 1}
	for _, f := range r.Flags {
		data = append(data, asByte[f.Converged], asByte[f.ReliableDistance])
	}
	flags := object{
		"_type": arrayType, "shape": append([]int{}, r.FlagShape...), "data": data,
		"dtype": object{"_type": dtypeType, "descr": [][]string{{"converged", "|b1"}, {"reliable_dist", "|b1"}}},
	}
	return json.Marshal(object{"_type": tupleType, "items": []object{values, flags}, "run": r.Run})
}

// appendLists writes null for NaN, which NumPy turns back.
func (a Array) appendLists(text []byte) []byte {
	if len(a.Shape) == 0 {
		if value := a.Values[0]; !math.IsNaN(value) && !math.IsInf(value, 0) {
			return strconv.AppendFloat(text, value, 'g', -1, 64)
		}
		return append(text, "null"...)
	}
	text = append(text, '[')
	for i := range a.Shape[0] {
		if i > 0 {
			text = append(text, ',')
		}
		size := len(a.Values) / a.Shape[0]
		text = Array{a.Shape[1:], a.Values[i*size:][:size]}.appendLists(text)
	}
	return append(text, ']')
}
