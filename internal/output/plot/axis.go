package plot

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
)

// Axis is a range of values, and what they are of.
type Axis struct {
	Name, Unit string
	// Min and Max are taken from a chart's values if they are equal.
	Min, Max float64
	Log      bool
}

// covering returns the axis with a range that holds the values, unless it has one.
func (a Axis) covering(values []float64) Axis {
	if a.Min != a.Max {
		return a
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if t := a.transform(value); finite(t) {
			low, high = min(low, t), max(high, t)
		}
	}
	if low > high {
		low, high = 0, 1
	}
	low, high = widen(low, high)
	margin := 0.04 * (high - low)
	if a.Min, a.Max = low-margin, high+margin; a.Log {
		a.Min, a.Max = math.Exp(a.Min), math.Exp(a.Max)
	}
	return a
}

// widen gives a range some width if it has next to none.
func widen(low, high float64) (float64, float64) {
	switch size := max(math.Abs(low), math.Abs(high)); {
	case size < 1e-100:
		return -1, 1
	case high-low < 1e-4*size:
		return low - 0.01*size, high + 0.01*size
	}
	return low, high
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (a Axis) transform(value float64) float64 {
	if a.Log {
		return math.Log(value)
	}
	return value
}

// place is 0 at Min and 1 at Max.
func (a Axis) place(value float64) float64 {
	return (a.transform(value) - a.transform(a.Min)) / (a.transform(a.Max) - a.transform(a.Min))
}

type tick struct {
	place float64
	text  string
}

// ticks returns at most about that many round values, and the axis's title. A power of ten moves
// from long labels to the unit.
func (a Axis) ticks(most int) (ticks []tick, title string) {
	power := 0
	if size := max(math.Abs(a.Min), math.Abs(a.Max)); size < 0.01 || size >= 1e4 && a.Unit != "pc" || size >= 1e5 {
		power = int(math.Floor(math.Log10(size)))
	}
	for _, value := range a.roundValues(most) {
		ticks = append(ticks, tick{a.place(value), decimal(value/math.Pow10(power), 7)})
	}
	unit := a.Unit
	if power != 0 {
		unit = strings.TrimSpace(powerOfTen(power) + " " + unit)
	}
	if unit == "" {
		return ticks, a.Name
	}
	return ticks, a.Name + " (" + unit + ")"
}

func (a Axis) roundValues(most int) (values []float64) {
	low, high := min(a.Min, a.Max), max(a.Min, a.Max)
	if a.Log && high > 100*low {
		for power := int(math.Ceil(math.Log10(low))); math.Pow10(power) <= high; power++ {
			values = append(values, math.Pow10(power))
		}
		return Thin(values, most+2)
	}
	if a.Log && high > 5*low {
		for value := RoundUp(low); value <= high; value = RoundUp(1.5 * value) {
			values = append(values, value)
		}
		return Thin(values, most+2)
	}
	step := RoundUp((high - low) / float64(most))
	if a.Unit == "°" {
		step = 90
	} else if math.Floor(high/step)-math.Ceil(low/step) < 1 && low <= 0 && 0 <= high { // zero alone gives no scale
		decade := math.Pow10(int(math.Floor(math.Log10(max(-low, high)))))
		step = decade * math.Floor(max(-low, high)/decade)
	}
	for i := math.Ceil(low/step - 1e-9); i*step <= high+1e-9*step; i++ {
		values = append(values, i*step)
	}
	return values
}

// Thin keeps every nth item, so that no more than most remain.
func Thin[T any](items []T, most int) (kept []T) {
	for i := 0; i < len(items); i += (len(items) + most - 1) / most {
		kept = append(kept, items[i])
	}
	return kept
}

// RoundUp is the least of 1, 2, 5, 10, 20 and their like that is not below a positive x.
func RoundUp(x float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*decade >= x*(1-1e-9) {
			return digit * decade
		}
	}
	return 10 * decade
}

// Number sets a value in type, to three significant digits.
func Number(x float64) string {
	x = digits.Round(x, 3)
	if size := math.Abs(x); finite(x) && x != 0 && (size < 1e-3 || size >= 1e6) {
		power := int(math.Floor(math.Log10(size) + 1e-9))
		return decimal(x/math.Pow10(power), 3) + "\u202f×\u202f" + powerOfTen(power)
	}
	return decimal(x, 3)
}

func decimal(x float64, places int) string {
	return strings.Replace(strconv.FormatFloat(digits.Round(x, places)+0, 'f', -1, 64), "-", "−", 1)
}

var superscript = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

func powerOfTen(power int) string { return "10" + superscript.Replace(strconv.Itoa(power)) }
