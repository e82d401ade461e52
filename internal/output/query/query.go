// Package query answers questions about stars from a map, and adds the answers to a table as CSV.
package query

import (
	"context"
	"io"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
)

// ExactRows is the size of the largest table that is always predicted exactly.
const ExactRows = 50_000

// Table is rows with positions. [catalog.Rows] is one.
type Table interface {
	Columns() []string
	Each(ctx context.Context, visit func(*catalog.RowBatch) error) error
}

// Options say what is added to each row.
type Options struct {
	Question
	// Prefix starts the name of each added column.
	Prefix string
	// Exact forbids interpolation, however long the table.
	Exact bool
	// Samples is the number of joint draws of the extinction, and of the density too if SampleDensity.
	Samples       int
	SampleDensity bool
	Seed          uint64
}

// Counts tell what became of the rows.
type Counts struct{ Rows, Inside, Supported, NoPosition int64 }

// Write writes the table with the map's columns added. It holds back the first [ExactRows] rows to
// see whether the table is long, so that one method serves all of its rows.
func Write(ctx context.Context, w io.Writer, m fit.Map, table Table, opts Options) (Counts, error) {
	out, err := newWriter(w, m, table.Columns(), opts)
	if err != nil {
		return Counts{}, err
	}
	group, ctx := errgroup.WithContext(ctx)
	chunks := make(chan *chunk, 2)
	group.Go(func() error {
		err := read(ctx, table, out.chunkRows(), chunks)
		if err == nil { // after an error the context ends instead, so that no table looks complete
			close(chunks)
		}
		return err
	})
	group.Go(func() error { return out.drain(ctx, chunks) })
	err = group.Wait()
	return out.counts, err
}

// chunk is a run of rows: their own cells as CSV, each followed by a comma, and their positions
// with the errors of their distances.
type chunk struct {
	text           []byte
	ends           []int
	at             []star.Vec
	distanceErrors []float64
}

// nowhere is the position of a row that has none. No map contains it.
var nowhere = star.Vec{math.NaN()}

func (c *chunk) add(batch *catalog.RowBatch, row int) {
	for _, cell := range batch.Cells[row] {
		c.text = append(appendCell(c.text, cell), ',')
	}
	position, stdErr := nowhere, 0.0
	if batch.HasPosition[row] {
		position, stdErr = batch.Positions[row], batch.DistanceErrors[row]
	}
	c.ends, c.at, c.distanceErrors = append(c.ends, len(c.text)), append(c.at, position), append(c.distanceErrors, stdErr)
}

func (c *chunk) row(i int) []byte {
	if i == 0 {
		return c.text[:c.ends[0]]
	}
	return c.text[c.ends[i-1]:c.ends[i]]
}

// read sends the table in chunks of at most size rows.
func read(ctx context.Context, table Table, size int, chunks chan<- *chunk) error {
	next := &chunk{}
	send := func() error {
		select {
		case chunks <- next:
			next = &chunk{make([]byte, 0, cap(next.text)), make([]int, 0, size), make([]star.Vec, 0, size), make([]float64, 0, size)}
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	err := table.Each(ctx, func(batch *catalog.RowBatch) error {
		for row := range batch.Cells {
			if next.add(batch, row); len(next.at) < size {
				continue
			}
			if err := send(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return send()
}

// receive returns the next chunk, or nil after the last.
func receive(ctx context.Context, chunks <-chan *chunk) (*chunk, error) {
	select {
	case c := <-chunks:
		return c, ctx.Err()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
