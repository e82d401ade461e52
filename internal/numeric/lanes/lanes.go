// Package lanes applies linear operators to 16 float32 vectors at once.
//
// A block of vectors is a slice of lines, each with one element of every vector. A line fills one
// cache line and one AVX-512 register, so every kernel is a plain sweep with no shuffles and no
// gathers. Like BLAS, the package panics on shapes that do not fit together.
package lanes

import "github.com/dustmap-operator/dustmap/internal/numeric/simd"

// Width is the number of vectors in a block.
const Width = 16

// Line holds the same element of each vector of a block.
type Line = [Width]float32

// Square is a matrix that combines the vectors of a block.
type Square = [Width]Line

// kernels are the routines of one instruction set. Their callers check the arguments. The capacity of
// entries beyond their length is how far ahead multiplySparse may prefetch.
type kernels struct {
	multiplyPanel  func(p *product)
	multiplySparse func(dst, src []Line, lengths []uint32, entries []Entry)
	scale          func(dst, base, src []Line, factors []float32)
	mix            func(dst, base, src []Line, by *Square)
	gram           func(dst *Square, a, b []Line)
	combine        func(dst, base, src []Line, by *Line)
	dot            func(dst *Line, a, b []Line)
	sumOutwards    func(values []Line, weights []float32, lengths []uint32)
	sumInwards     func(values []Line, weights []float32, lengths []uint32)
}

var (
	plain = kernels{
		multiplyPanelPlain, multiplySparsePlain, scalePlain, mixPlain, gramPlain,
		combinePlain, dotPlain, sumOutwardsPlain, sumInwardsPlain,
	}
	best = kernelsOf(simd.Best())
)

// Scale sets dst[i] to base[i] + factors[i]·src[i]. A nil base is zero, and dst may be base or src.
func Scale(dst, base, src []Line, factors []float32) {
	require(len(src) == len(dst) && len(factors) == len(dst) && (base == nil || len(base) == len(dst)))
	best.scale(dst, base, src, factors)
}

// Mix sets dst to base + src·by. A nil base is zero, and dst may be base or src.
func Mix(dst, base, src []Line, by *Square) {
	require(len(src) == len(dst) && (base == nil || len(base) == len(dst)))
	best.mix(dst, base, src, by)
}

// AddGram adds aᵀb to sum. Only short runs are summed in float32, so its error does not grow with
// the length.
func AddGram(sum *[Width * Width]float64, a, b []Line) {
	const run = 256
	require(len(a) == len(b))
	var part Square
	for from := 0; from < len(a); from += run {
		to := min(from+run, len(a))
		best.gram(&part, a[from:to], b[from:to])
		for i := range part {
			for j, value := range &part[i] {
				sum[i*Width+j] += float64(value)
			}
		}
	}
}

func require(shapesFit bool) {
	if !shapesFit {
		panic("lanes: the shapes do not fit together")
	}
}

func addScaled(sum *Line, factor float32, line *Line) {
	for j, value := range line {
		sum[j] += factor * value
	}
}

func lineOrZero(lines []Line, i int) Line {
	if lines == nil {
		return Line{}
	}
	return lines[i]
}

func scalePlain(dst, base, src []Line, factors []float32) {
	for i := range dst {
		sum := lineOrZero(base, i)
		addScaled(&sum, factors[i], &src[i])
		dst[i] = sum
	}
}

func mixPlain(dst, base, src []Line, by *Square) {
	for i := range dst {
		sum := lineOrZero(base, i)
		for k, factor := range &src[i] {
			addScaled(&sum, factor, &by[k])
		}
		dst[i] = sum
	}
}

func gramPlain(dst *Square, a, b []Line) {
	*dst = Square{}
	for n := range a {
		for i, factor := range &a[n] {
			addScaled(&dst[i], factor, &b[n])
		}
	}
}
