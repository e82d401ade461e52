package ensemble

import (
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// data is the stars, as rows of unit noise.
type data struct {
	*sightline.Data

	writes *lanes.Rows
	// signs has each row's noise in each lane, as ±1.
	signs []uint16
	// rows is the space of a vector of the data.
	rows []lanes.Line
	sums partials
}

// Observe gives the ensemble the stars to fit.
func (e *Ensemble) Observe(stars *sightline.Data) {
	n := len(stars.Values)
	e.data = &data{
		Data: stars, writes: stars.Reads.Transposed(), signs: make([]uint16, n), rows: lanes.Make(n),
		sums: make(partials, (n+chunkRows-1)/chunkRows),
	}
	for i, key := range stars.Keys {
		e.data.signs[i] = uint16(star.Mix(key ^ star.Mix(e.seed)))
	}
}

func (d *data) eachChunk(visit func(from, to int)) {
	const together = 16
	parallel.Blocks(parallel.Workers(), len(d.rows), together*chunkRows, func(_, start, end int) {
		for from := start; from < end; from += chunkRows {
			visit(from, min(from+chunkRows, end))
		}
	})
}

// weigh sets the rows to what they read of the extinctions, times each lane's weight. It returns the
// weighted squared norm of what they read.
func (d *data) weigh(extinctions []lanes.Line, weights *lanes.Line) lanes.Sums {
	d.eachChunk(func(from, to int) {
		rows := d.rows[from:to]
		d.Reads.Multiply(rows, extinctions, from)
		d.sums[from/chunkRows].AddDots(rows, rows)
		lanes.Combine(rows, nil, rows, weights)
	})
	norms := d.sums.drain()
	for j, weight := range weights {
		norms[j] *= float64(weight)
	}
	return norms
}

// miss sets the rows to each lane's own measurements less what they read of the extinctions, and
// returns their squared norm.
func (d *data) miss(extinctions []lanes.Line) lanes.Sums {
	d.eachChunk(func(from, to int) {
		var measured [chunkRows]lanes.Line
		rows := d.rows[from:to]
		for i := range rows {
			lanes.SetSigns(&measured[i], d.signs[from+i])
			measured[i][0] = d.Values[from+i]
		}
		d.Reads.Multiply(rows, extinctions, from)
		lanes.Combine(rows, measured[:len(rows)], rows, &minusOnes)
		d.sums[from/chunkRows].AddDots(rows, rows)
	})
	return d.sums.drain()
}

// setNoise sets the rows to noise in every lane.
func (d *data) setNoise() {
	d.eachChunk(func(from, to int) {
		for i := from; i < to; i++ {
			lanes.SetSigns(&d.rows[i], d.signs[i])
		}
	})
}
