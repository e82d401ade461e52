// Package digits rounds to significant digits.
package digits

import "strconv"

// Round keeps that many significant digits of x.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// Learned keeps four digits of a parameter that comes from the stars. They are plenty, and they are
// the same in whatever order the stars were summed.
func Learned(parameter float64) float64 { return Round(parameter, 4) }
