package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// reference is the independent BLAS that results are compared with.
var reference gonum.Implementation

// eachLevel runs a test on every instruction set that this CPU has, with the same random numbers.
func eachLevel(t *testing.T, test func(t *testing.T, level simd.Level, rng *rand.Rand)) {
	t.Helper()
	for _, level := range simd.Available() {
		t.Run(level.String(), func(t *testing.T) { test(t, level, rand.New(rand.NewPCG(1, 2))) })
	}
}

// on starts threads for far less work than pays, so that small matrices test how it is shared.
func on(level simd.Level, workers int) Implementation {
	return Implementation{machine: machine{level, workers, 1 << 14}}
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// trials is n, or fewer for a short run, which may be emulated.
func trials(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// poison fills what must be left alone. Reading it spoils a result, and writing it changes its bits,
// even if the value written was computed from it, since arithmetic quiets a signalling NaN.
var poison = math.Float64frombits(0x7ff0_0000_dead_beef)

// sample is a matrix with an odd start and stride, amid poison.
type sample struct {
	blas64.General
	memory []float64
}

// randomSample returns a matrix of values in (-1, 1) such that op of it is rows × cols.
func randomSample(rng *rand.Rand, op blas.Transpose, rows, cols int) sample {
	if op != blas.NoTrans {
		rows, cols = cols, rows
	}
	const margin = 32
	stride, start := max(1, cols+pick(rng, 0, 1, 5)), margin+rng.IntN(lineSize)
	end := start + max(0, (rows-1)*stride+cols)
	s := sample{memory: slices.Repeat([]float64{poison}, end+margin)}
	s.General = blas64.General{Rows: rows, Cols: cols, Stride: stride, Data: s.memory[start:end:end]}
	s.set(func(_, _ int, _ float64) float64 { return 2*rng.Float64() - 1 })
	return s
}

func (s sample) set(value func(i, j int, old float64) float64) {
	for i := range s.Rows {
		for j := range s.Cols {
			s.Data[i*s.Stride+j] = value(i, j, s.Data[i*s.Stride+j])
		}
	}
}

// keep poisons all but one triangle.
func (s sample) keep(ul blas.Uplo) {
	s.set(func(i, j int, old float64) float64 {
		if ul == blas.Lower && j > i || ul == blas.Upper && j < i {
			return poison
		}
		return old
	})
}

func (s sample) clone() sample {
	c := sample{s.General, slices.Clone(s.memory)}
	start := 0
	for len(s.Data) > 0 && &s.memory[start] != &s.Data[0] {
		start++
	}
	c.Data = c.memory[start:][:len(s.Data)]
	return c
}

// checkClose compares two samples, margins and all. A sum of n terms of size about 1 is off by about
// √n roundings of a value near √n, so the tolerance is a small multiple of n roundings.
func checkClose(t *testing.T, got, want sample, terms int, call ...any) {
	t.Helper()
	tolerance := 8 * 0x1p-52 * float64(terms+1)
	for i, w := range want.memory {
		g := got.memory[i]
		untouched := math.Float64bits(g) == math.Float64bits(poison) && math.IsNaN(w)
		if !untouched && !(math.Abs(g-w) <= tolerance) {
			t.Fatalf("%s: value %d of the memory is %v, want %v", fmt.Sprintln(call...), i, g, w)
		}
	}
}

func TestNewMatrix(t *testing.T) {
	for _, cols := range []int{0, 1, 8, 9, 100, 512, 1024} {
		a := NewMatrix(3, cols)
		if a.Rows != 3 || a.Cols != cols || a.Stride < cols || a.Stride%(2*lineSize) != lineSize {
			t.Errorf("%d columns: got %d × %d with stride %d", cols, a.Rows, a.Cols, a.Stride)
		}
		if address := uintptr(unsafe.Pointer(&a.Data[0])); address%64 != 0 {
			t.Errorf("%d columns: starts at %#x", cols, address)
		}
		if slices.Max(a.Data) != 0 || slices.Min(a.Data) != 0 {
			t.Errorf("%d columns: not zeroed", cols)
		}
	}
}
