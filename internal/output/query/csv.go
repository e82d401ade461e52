package query

import (
	"math"
	"strconv"
)

func header(columns []string) (text []byte) {
	for _, name := range columns {
		text = append(appendCell(text, []byte(name)), ',')
	}
	text[len(text)-1] = '\n'
	return text
}

// Digits is how many significant digits a number is written with.
const Digits = 9

// appendNumber writes nothing for NaN.
func appendNumber(text []byte, value float64) []byte {
	if math.IsNaN(value) {
		return text
	}
	return strconv.AppendFloat(text, value+0, 'g', Digits, 64) // +0 turns -0 into 0
}

// appendCell writes a cell as RFC 4180 has it. Unlike encoding/csv, it also quotes what many readers
// would trim or take for a comment.
func appendCell(text, cell []byte) []byte {
	if !needsQuotes(cell) {
		return append(text, cell...)
	}
	text = append(text, '"')
	for _, c := range cell {
		if text = append(text, c); c == '"' {
			text = append(text, c)
		}
	}
	return append(text, '"')
}

func needsQuotes(cell []byte) bool {
	for _, c := range cell {
		if c <= ',' && (c == ',' || c == '"' || c == '#' || c < ' ') {
			return true
		}
	}
	return len(cell) > 0 && (cell[0] == ' ' || cell[len(cell)-1] == ' ')
}
