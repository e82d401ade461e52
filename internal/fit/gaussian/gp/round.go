package gp

import "strconv"

// Round keeps four digits of a parameter that comes from the stars. They are plenty, and they are the
// same in whatever order the stars were summed.
func Round(parameter float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(parameter, 'g', 4, 64), 64)
	return rounded
}
