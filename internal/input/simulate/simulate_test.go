package simulate_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func TestExtinctionIsTheIntegralOfDensity(t *testing.T) {
	for _, field := range []*simulate.Field{simulate.Paper2D, simulate.Clouds} {
		for _, s := range append(simulate.Catalog{Field: field, Stars: 20}.All(), star.Star{}, star.Star{Position: star.Vec{1}}) {
			want := s.Position.Norm() * quad.Fixed(func(u float64) float64 {
				_, density := field.At(s.Position.Scale(u))
				return density
			}, 0, 1, 200, nil, 0)
			if got, _ := field.At(s.Position); !(math.Abs(got-want) <= 1e-9*want) {
				t.Errorf("%s at %v: extinction %g, want %g", field.Name, s.Position, got, want)
			}
		}
	}
}

func TestPaper2DIsThePapersField(t *testing.T) {
	if _, got := simulate.Paper2D.At(star.Vec{1, -1.5}); math.Abs(got-(4+math.Sin(2)-1.5*math.Sin(4.5))) > 1e-14 {
		t.Errorf("density %g", got)
	}
}

func TestNoiseIsStandardNormal(t *testing.T) {
	var z []float64
	for _, s := range (simulate.Catalog{Field: simulate.Paper2D, Stars: 40_000, Noise: 3, Seed: 7}).All() {
		z = append(z, (s.Extinction.Value-s.TrueExtinction.Value)/s.Extinction.Error)
	}
	if mean, std := stat.MeanStdDev(z, nil); math.Abs(mean) > 0.02 || math.Abs(std-1) > 0.015 {
		t.Errorf("mean %g, standard deviation %g", mean, std)
	}
}

func TestScanAndCSVHoldTheSameStars(t *testing.T) {
	catalog := simulate.Catalog{Field: simulate.Paper2D, Stars: 70_001, Noise: 2, Seed: 3}
	var mu sync.Mutex
	scanned := map[uint64]float64{}
	err := catalog.Scan(t.Context(), catalog.Segments(), 3, func(_ int, batch *star.Batch) error {
		mu.Lock()
		defer mu.Unlock()
		for _, s := range batch.Stars {
			scanned[s.Key] = s.Extinction.Value
		}
		return nil
	})
	var text bytes.Buffer
	if err != nil || catalog.WriteCSV(t.Context(), &text) != nil {
		t.Fatal("cannot read the catalog", err)
	}
	rows, err := csv.NewReader(&text).ReadAll()
	if err != nil || strings.Join(rows[0], ",") != "x,y,extinction,extinction_error,true_extinction,true_density" {
		t.Fatalf("header %v, error %v", rows[0], err)
	}
	if len(rows) != 70_002 || len(scanned) != 70_001 {
		t.Fatalf("%d lines and %d stars", len(rows), len(scanned))
	}
	for _, row := range rows[1:] {
		var numbers [3]float64
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		if want, ok := scanned[star.PositionKey(star.Vec{numbers[0], numbers[1]})]; !ok || math.Abs(numbers[2]-want) > 1e-7 {
			t.Fatalf("the row %v was not scanned", row)
		}
	}
}
