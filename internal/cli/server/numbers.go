package server

import (
	"math"
	"net/http"
	"net/url"
	"strconv"

	"github.com/dustmap-operator/dustmap/internal/output/query"
)

// numberReader reads parameters that are no flags of a query. It keeps the first error.
type numberReader struct {
	parameters url.Values
	err        error
}

func (n *numberReader) read(name string, byDefault, least, most float64) float64 {
	if !n.parameters.Has(name) || n.err != nil {
		return byDefault
	}
	text := n.parameters.Get(name)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		n.err = refuse(http.StatusBadRequest, name, "%s is %.40q, and must be a number from %.6g to %.6g", name, text, least, most)
		return byDefault
	}
	return value
}

func (n *numberReader) whole(name string, byDefault, least, most int) int {
	value := n.read(name, float64(byDefault), float64(least), float64(most))
	if value != math.Trunc(value) {
		n.err = refuse(http.StatusBadRequest, name, "%s is %g, and must be a whole number", name, value)
	}
	return int(value)
}

// number is written with the digits that dustmap query gives it, and as null where that gives none.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n)+0, 'g', query.Digits, 64), nil // +0 turns -0 into 0
}

func numbers(values []float64) []number {
	converted := make([]number, len(values))
	for i, value := range values {
		converted[i] = number(value)
	}
	return converted
}
