package moments

import (
	"encoding/gob"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/numeric/vecmath"
)

// A stored summary is a storedHeader, then runs of the cells that are not empty, then an empty run.
// Runs keep the encoder's buffer small.
type storedHeader struct {
	Mesh   stored.Mesh
	Totals storedTotals
}

type storedTotals struct {
	Count    int64
	LogNoise float64
	Products gp.StoredProducts
}

type storedSample struct {
	U             [3]float64
	Weight, Value float64
}

type storedCell struct {
	Quantity star.Quantity
	Index    int
	Pending  []storedSample
	Moments  []float64
}

const cellsPerRun = 128

// Encode writes the summary.
func (s *Summary) Encode(encoder *gob.Encoder) error {
	totals := storedTotals{s.totals.Count, s.totals.LogNoise, gp.StoredProducts(s.totals.Products)}
	if err := encoder.Encode(storedHeader{stored.MeshOf(s.Mesh), totals}); err != nil {
		return err
	}
	err := s.eachRun(func(run []storedCell) error { return encoder.Encode(run) })
	return errors.Join(err, encoder.Encode([]storedCell{}))
}

// Decode reads what Encode wrote.
func Decode(decoder *gob.Decoder) (*Summary, error) {
	var header storedHeader
	if err := decoder.Decode(&header); err != nil {
		return nil, err
	}
	s := New(header.Mesh.Open())
	s.totals = gp.Totals{Count: header.Totals.Count, LogNoise: header.Totals.LogNoise, Products: gp.Products(header.Totals.Products)}
	for {
		var run []storedCell
		if err := decoder.Decode(&run); err != nil || len(run) == 0 {
			return s, err
		}
		if err := s.addRun(run); err != nil {
			return nil, err
		}
	}
}

// Merge adds the observations of other, which has the same mesh, and leaves other unusable.
func (s *Summary) Merge(other *Summary) error {
	if other.Mesh != s.Mesh {
		return fmt.Errorf("a summary on the mesh %v cannot be added to one on %v", other.Mesh, s.Mesh)
	}
	s.totals.Add(other.totals)
	return other.eachRun(s.addRun)
}

func (s *Summary) eachRun(f func([]storedCell) error) error {
	var run []storedCell
	for _, q := range star.Quantities {
		for i := range s.cells[q] {
			if c := &s.cells[q][i]; !c.empty() {
				pending := stored.Each(c.pending, func(s vecmath.Sample) storedSample { return storedSample(s) })
				run = append(run, storedCell{Quantity: q, Index: i, Pending: pending, Moments: c.moments})
			}
			if len(run) == cellsPerRun {
				if err := f(run); err != nil {
					return err
				}
				run = run[:0]
			}
		}
	}
	if len(run) == 0 {
		return nil
	}
	return f(run)
}

// addRun takes over the run's moments.
func (s *Summary) addRun(run []storedCell) error {
	for _, form := range run {
		if uint(form.Quantity) >= uint(len(s.cells)) || uint(form.Index) >= uint(s.Mesh.Len()) ||
			(form.Moments != nil && len(form.Moments) != s.weights+s.values) {
			return fmt.Errorf("cell %d of a summary does not fit its mesh", form.Index)
		}
		c := &s.cellsOf(form.Quantity)[form.Index]
		if c.moments == nil {
			c.moments = form.Moments
		} else if form.Moments != nil {
			floats.Add(c.moments, form.Moments)
		}
		for _, sample := range form.Pending {
			s.push(c, vecmath.Sample(sample))
		}
	}
	return nil
}
