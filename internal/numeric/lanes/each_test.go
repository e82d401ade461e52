package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestCombine(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		src, by := randomLines(rng, rng.IntN(9)), randomLines(rng, 1)[0]
		checkUpdate(t, rng, len(src), func(dst, base []Line) { Combine(dst, base, src, &by) },
			func(i, j int) float64 { return float64(by[j]) * float64(src[i][j]) })
	})
}

func TestDots(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		n := rng.IntN(600)
		a, b, got := randomLines(rng, n), randomLines(rng, n), Sums{3: 1}
		got.AddDots(a, b)
		for j := range got {
			want := Sums{3: 1}[j]
			for i := range a {
				want += float64(a[i][j]) * float64(b[i][j])
			}
			if !(math.Abs(got[j]-want) < 1e-4) {
				t.Fatalf("lane %d: got %g, want %g", j, got[j], want)
			}
		}
	})
}

func TestRunningSums(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		lengths := rapid.SliceOfN(rapid.Uint32Range(0, 6), 0, 5).Draw(t, "lengths")
		var runOf []int
		for run, length := range lengths {
			runOf = append(runOf, slices.Repeat([]int{run}, int(length))...)
		}
		values := randomLines(rng, len(runOf))
		weights := Flat(randomLines(rng, len(runOf)))[:len(runOf)]
		// element is that of the matrix of SumOutwards.
		element := func(row, col int) float64 {
			if runOf[row] != runOf[col] || col > row {
				return 0
			}
			return float64(weights[col])
		}
		check := func(sum func([]Line, []float32, []uint32), element func(row, col int) float64) {
			checkUpdate(t, rng, len(values), func(dst, base []Line) {
				copy(dst, values)
				sum(dst, weights, lengths)
				Combine(dst, base, dst, new(Fill(1)))
			}, func(i, j int) (want float64) {
				for k := range values {
					want += element(i, k) * float64(values[k][j])
				}
				return want
			})
		}
		check(SumOutwards, element)
		check(SumInwards, func(row, col int) float64 { return element(col, row) })
	})
}

func TestRowsAndTheirTransposeMultiplyLikeADenseMatrix(t *testing.T) {
	atEveryLevel(t, func(t *rapid.T, rng *rand.Rand) {
		const rows, cols = 7, 300
		var dense [rows][cols]float64
		var entries []Entry
		lengths := make([]uint32, rows)
		for i := range lengths {
			lengths[i] = rapid.SampledFrom([]uint32{0, 1, 8, 9, 280}).Draw(t, "length")
			for range lengths[i] {
				entry := Entry{rng.Uint32N(cols), rng.Float32() / 10}
				entries, dense[i][entry.Col] = append(entries, entry), dense[i][entry.Col]+float64(entry.Value)
			}
		}
		check := func(m *Rows, width int, element func(row, col int) float64) {
			src, first := randomLines(rng, width), rng.IntN(m.Len())
			checkUpdate(t, rng, m.Len()-first, func(dst, base []Line) {
				m.Multiply(dst, src, first)
				Combine(dst, base, dst, new(Fill(1)))
			}, func(i, j int) (want float64) {
				for k := range src {
					want += element(first+i, k) * float64(src[k][j])
				}
				return want
			})
		}
		m := NewRows(cols, lengths, entries)
		check(m, cols, func(row, col int) float64 { return dense[row][col] })
		check(m.Transposed(), rows, func(row, col int) float64 { return dense[col][row] })
	})
}

func TestGatherAgreesWithThePlainVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	src := randomLines(rng, 20)
	var row [8]Entry
	for k := range row {
		row[k] = Entry{rng.Uint32N(20), rng.Float32()}
	}
	var want Line
	gatherPlain(&want, src, &row)
	for j, got := range Gather(src, &row) {
		if !(math.Abs(float64(got-want[j])) < 1e-5) {
			t.Errorf("lane %d: got %g, want %g", j, got, want[j])
		}
	}
}
