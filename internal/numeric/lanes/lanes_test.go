package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// atEveryLevel checks a property with each instruction set that this CPU has.
func atEveryLevel(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	t.Helper()
	defer func(before kernels) { best = before }(best)
	for _, level := range simd.Available() {
		best = kernelsOf(level)
		t.Run(level.String(), func(t *testing.T) {
			testenv.Property(t, func(t *rapid.T) {
				property(t, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
			})
		})
	}
}

func randomLines(rng *rand.Rand, n int) []Line {
	lines := make([]Line, n)
	for i := range lines {
		for j := range Width {
			lines[i][j] = 2*rng.Float32() - 1
		}
	}
	return lines
}

// checkUpdate runs an operation with or without a base, and compares each element that it adds with
// want. Lines on both sides of the result must stay as they were.
func checkUpdate(t *rapid.T, rng *rand.Rand, n int, run func(dst, base []Line), want func(i, j int) float64) {
	var base []Line
	if rapid.Bool().Draw(t, "base") {
		base = randomLines(rng, n)
	}
	before := randomLines(rng, n+2)
	after := slices.Clone(before)
	run(after[1:n+1:n+1], base)
	if after[0] != before[0] || after[n+1] != before[n+1] {
		t.Fatal("wrote outside the result")
	}
	for i := range n {
		for j, got := range after[1+i] {
			if want := want(i, j) + float64(lineOrZero(base, i)[j]); !(math.Abs(float64(got)-want) < 1e-4) {
				t.Fatalf("line %d, vector %d: got %g, want %g", i, j, got, want)
			}
		}
	}
}

func TestScale(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		n := rng.IntN(Width)
		src, factors := randomLines(rng, n), randomLines(rng, 1)[0]
		checkUpdate(t, rng, n, func(dst, base []Line) { Scale(dst, base, src, factors[:n]) },
			func(i, j int) float64 { return float64(factors[i]) * float64(src[i][j]) })
	})
}

func TestMixInPlace(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		src, by := randomLines(rng, rng.IntN(9)), Square(randomLines(rng, Width))
		checkUpdate(t, rng, len(src), func(dst, base []Line) { copy(dst, src); Mix(dst, base, dst, &by) },
			func(i, j int) (sum float64) {
				for k := range Width {
					sum += float64(src[i][k]) * float64(by[k][j])
				}
				return sum
			})
	})
}

func TestAddGram(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		n := rng.IntN(600)
		a, b := randomLines(rng, n), randomLines(rng, n)
		var got [Width * Width]float64
		AddGram(&got, a, b)
		for at, miss := range got {
			for i := range a {
				miss -= float64(a[i][at/Width]) * float64(b[i][at%Width])
			}
			if !(math.Abs(miss) < 1e-4) {
				t.Fatalf("element %d is off by %g", at, miss)
			}
		}
	})
}

func TestSparse(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		src, rows := randomLines(rng, 20), make([][]Entry, rng.IntN(stripRows+200))
		var s Sparse
		for i := range rows {
			for range rng.IntN(8) {
				rows[i] = append(rows[i], Entry{rng.Uint32N(20), rng.Float32()})
			}
			s.AddRow(rows[i])
		}
		run := func(dst, base []Line) {
			s.Multiply(dst, src)
			for i := range base {
				addScaled(&dst[i], 1, &base[i])
			}
		}
		checkUpdate(t, rng, len(rows), run, func(i, j int) (sum float64) {
			for _, entry := range rows[i] {
				sum += float64(entry.Value) * float64(src[entry.Col][j])
			}
			return sum
		})
	})
}

// randomBands returns rows that are zero outside a random range, which may be empty.
func randomBands(rng *rand.Rand, rows, cols int) [][]float64 {
	bands := make([][]float64, rows)
	for i := range bands {
		bands[i] = make([]float64, cols)
		for col, end := rng.IntN(cols), rng.IntN(cols+1); col < end; col++ {
			bands[i][col] = rng.Float64() - 0.5
		}
	}
	return bands
}

func TestKronecker(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		var k Kronecker
		var bands [3][][]float64
		for axis, most := range [3]int{5, 20, 9} {
			rows, cols := 1+rng.IntN(min(most, 9)), 1+rng.IntN(most)
			bands[axis] = randomBands(rng, rows, cols)
			k[axis] = NewMatrix(rows, cols, func(row, col int) float64 { return bands[axis][row][col] })
		}
		src, apply := randomLines(rng, k.Cols()), new(Workspace).Dense
		if rapid.Bool().Draw(t, "banded") {
			apply = new(Workspace).Banded
		}
		checkUpdate(t, rng, k.Rows(), func(dst, base []Line) { apply(dst, base, k, src) }, func(i, j int) (sum float64) {
			col := 0
			for _, x := range bands[0][i/k[2].rows/k[1].rows] {
				for _, y := range bands[1][i/k[2].rows%k[1].rows] {
					for _, z := range bands[2][i%k[2].rows] {
						sum, col = sum+x*y*z*float64(src[col][j]), col+1
					}
				}
			}
			return sum
		})
	})
}
