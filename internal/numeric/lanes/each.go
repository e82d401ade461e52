package lanes

import "unsafe"

// The routines here treat each lane on its own.

// Sums has a number for each lane.
type Sums [Width]float64

// Add adds other to s.
func (s *Sums) Add(other *Sums) {
	for j, value := range other {
		s[j] += value
	}
}

// Fill returns the line with one value in every lane.
func Fill(value float32) (line Line) {
	for j := range line {
		line[j] = value
	}
	return line
}

// SetSigns sets each lane to ±1 by its bit.
func SetSigns(line *Line, bits uint16) {
	*(*[8]float32)(line[:8]), *(*[8]float32)(line[8:]) = signsOfByte[uint8(bits)], signsOfByte[bits>>8]
}

var signsOfByte = func() (table [256][8]float32) {
	for bits := range table {
		for j := range table[bits] {
			table[bits][j] = float32(2*(bits>>j&1) - 1)
		}
	}
	return table
}()

// Combine sets dst to base + by·src, lane by lane. A nil base is zero, and dst may be base or src.
func Combine(dst, base, src []Line, by *Line) {
	require(len(src) == len(dst) && (base == nil || len(base) == len(dst)))
	best.combine(dst, base, src, by)
}

// AddDots adds the scalar product of each lane of a with that of b. Only short runs are summed in float32.
func (s *Sums) AddDots(a, b []Line) {
	const run = 256
	require(len(a) == len(b))
	var part Line
	for from := 0; from < len(a); from += run {
		to := min(from+run, len(a))
		best.dot(&part, a[from:to], b[from:to])
		for j, value := range &part {
			s[j] += float64(value)
		}
	}
}

// SumOutwards replaces each of the consecutive runs of values by the running sum of weights·values.
func SumOutwards(values []Line, weights []float32, lengths []uint32) {
	requireRuns(values, weights, lengths)
	best.sumOutwards(values, weights, lengths)
}

// SumInwards is the transpose of [SumOutwards]: a running sum from the end of each run, times weights.
func SumInwards(values []Line, weights []float32, lengths []uint32) {
	requireRuns(values, weights, lengths)
	best.sumInwards(values, weights, lengths)
}

func requireRuns(values []Line, weights []float32, lengths []uint32) {
	total := 0
	for _, length := range lengths {
		total += int(length)
	}
	require(len(values) == total && len(weights) == total)
}

func combinePlain(dst, base, src []Line, by *Line) {
	for i := range dst {
		sum := lineOrZero(base, i)
		addProduct(&sum, by, &src[i])
		dst[i] = sum
	}
}

func addProduct(sum, a, b *Line) {
	for j, value := range a {
		sum[j] += value * b[j]
	}
}

func dotPlain(dst *Line, a, b []Line) {
	*dst = Line{}
	for i := range a {
		addProduct(dst, &a[i], &b[i])
	}
}

func sumOutwardsPlain(values []Line, weights []float32, lengths []uint32) {
	for _, length := range lengths {
		var sum Line
		for i := range values[:length] {
			addScaled(&sum, weights[i], &values[i])
			values[i] = sum
		}
		values, weights = values[length:], weights[length:]
	}
}

func sumInwardsPlain(values []Line, weights []float32, lengths []uint32) {
	for _, length := range lengths {
		var sum Line
		for i := int(length) - 1; i >= 0; i-- {
			addScaled(&sum, 1, &values[i])
			values[i] = Line{}
			addScaled(&values[i], weights[i], &sum)
		}
		values, weights = values[length:], weights[length:]
	}
}

// Flat returns the lines' memory as one array.
func Flat(lines []Line) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(lines))), Width*len(lines))
}
