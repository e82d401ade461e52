package query_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

func exampleMap(t *testing.T) fit.Map {
	t.Helper()
	m, _, err := mapstore.Open(t.Context(), "../../../testdata/map")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// answer queries the positions, and returns the rows as numbers. Each starts with its own number.
func answer(t *testing.T, m fit.Map, at []star.Vec, opts query.Options) (rows [][]float64) {
	t.Helper()
	points := &query.Points{Names: []string{"row"}}
	for i, x := range at {
		points.Add(x, float64(i))
	}
	var out bytes.Buffer
	if _, err := query.Write(t.Context(), &out, m, points, opts); err != nil {
		t.Fatal(err)
	}
	cells, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(cells) != len(at)+1 {
		t.Fatalf("got %d lines for %d rows, and %v", len(cells), len(at), err)
	}
	for i, line := range cells[1:] {
		row := make([]float64, len(line))
		for j, cell := range line {
			row[j], _ = strconv.ParseFloat(cell, 64) // what is no number reads as zero
		}
		if rows = append(rows, row); row[0] != float64(i) {
			t.Fatalf("row %d came out as %q", i, line)
		}
	}
	return rows
}

func TestALongTableIsInterpolatedAlikeFromItsFirstRowToItsLast(t *testing.T) {
	m, rng := exampleMap(t), rand.New(rand.NewPCG(1, 1))
	at := make([]star.Vec, query.ExactRows+9000)
	for i := range at {
		at[i] = m.Grid().At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
	}
	at[len(at)-1] = at[0]
	fast, exact := answer(t, m, at, query.Options{}), answer(t, m, at, query.Options{Exact: true})
	if first, last := fast[0][1:], fast[len(at)-1][1:]; !slices.Equal(first, last) {
		t.Errorf("one position gave %v and %v", first, last)
	}
	if short := answer(t, m, at[:query.ExactRows], query.Options{}); !slices.Equal(short[7], exact[7]) {
		t.Errorf("a short table has %v, want %v", short[7], exact[7])
	}
	for _, mean := range []int{1, 3} {
		var meanMiss, stdMiss float64
		for i := range at {
			shift, widening := (fast[i][mean]-exact[i][mean])/exact[i][mean+1], fast[i][mean+1]/exact[i][mean+1]-1
			meanMiss += shift * shift / float64(len(at))
			stdMiss += widening * widening / float64(len(at))
		}
		if meanMiss == 0 || !(math.Sqrt(meanMiss) < 0.05 && math.Sqrt(stdMiss) < 0.02) {
			t.Errorf("column %d is off by %g standard deviations, and the next by a share of %g", mean, math.Sqrt(meanMiss), math.Sqrt(stdMiss))
		}
	}
}

func TestDrawsAreJointAndHoldPartOfTheVariance(t *testing.T) {
	const samples, firstDraw = 4000, 6
	at := make([]star.Vec, 300) // more than a chunk of such wide rows
	for i := range at {
		at[i] = star.Vec{0, 0, 1000}
	}
	at[1], at[299] = star.Vec{90, 40, 10}, star.Vec{90.1, 40, 10}
	rows := answer(t, exampleMap(t), at, query.Options{Samples: samples, SampleDensity: true, Seed: 3})
	for q := range 2 {
		draws := func(row int) []float64 { return rows[row][firstDraw+q*samples:][:samples] }
		wantMean, wantStd := rows[1][1+2*q], rows[1][2+2*q]
		mean, std := stat.MeanStdDev(draws(1), nil)
		if math.Abs(mean-wantMean) > 4*std/math.Sqrt(samples) || std > 1.05*wantStd || std < 0.2*wantStd {
			t.Errorf("the draws are %g ± %g, and the posterior is %g ± %g", mean, std, wantMean, wantStd)
		}
		if r := stat.Correlation(draws(1), draws(299), nil); !(r > 0.999) {
			t.Errorf("neighbours have a correlation of %g", r)
		}
		if draws(0)[0] != 0 {
			t.Errorf("a row outside the map has the draw %g", draws(0)[0])
		}
	}
}

// texts is a table of one row without a position, which then fails if it has an error.
type texts struct {
	cells []string
	err   error
}

func (t texts) Columns() []string { return t.cells }

func (t texts) Each(_ context.Context, visit func(*catalog.RowBatch) error) error {
	var row [][]byte
	for _, cell := range t.cells {
		row = append(row, []byte(cell))
	}
	return errors.Join(visit(&catalog.RowBatch{Cells: [][][]byte{row}, HasPosition: []bool{false}}), t.err)
}

func TestAnyTextReadsBackUnchanged(t *testing.T) {
	m := exampleMap(t)
	testenv.Property(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(rapid.StringOf(rapid.SampledFrom([]rune("a1 ,\"'#\n\t;é"))), 1, 4).Draw(t, "cells")
		var out bytes.Buffer
		counts, err := query.Write(t.Context(), &out, m, texts{cells: cells}, query.Options{})
		reader := csv.NewReader(&out)
		reader.Comment, reader.TrimLeadingSpace = '#', true
		got, readErr := reader.ReadAll()
		if err != nil || readErr != nil || counts != (query.Counts{Rows: 1, NoPosition: 1}) ||
			!slices.Equal(got[0][:len(cells)], cells) || !slices.Equal(got[1][:len(cells)], cells) {
			t.Fatalf("got %q, %v, %v and %v", got, counts, err, readErr)
		}
	})
}

func TestAShortTableThatFailsWritesNothing(t *testing.T) {
	var out bytes.Buffer
	broken := errors.New("broken")
	if _, err := query.Write(t.Context(), &out, exampleMap(t), texts{[]string{"a"}, broken}, query.Options{}); !errors.Is(err, broken) || out.Len() > 0 {
		t.Errorf("got %v and %q", err, &out)
	}
}
