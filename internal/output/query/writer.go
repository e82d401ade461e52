package query

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

var quantityNames = [len(star.Quantities)]string{star.Ray: "extinction", star.Point: "density"}

// writer predicts for chunks and writes them.
type writer struct {
	w       io.Writer
	oracle  *Oracle
	opts    Options
	columns []string
	sampler fit.Sampler
	sampled []star.Quantity

	texts  [][]byte // a part of the chunk's output for each worker
	counts Counts
}

func newWriter(w io.Writer, m fit.Map, own []string, opts Options) (_ *writer, err error) {
	out := &writer{w: w, opts: opts, texts: make([][]byte, parallel.Workers())}
	if out.oracle, err = NewOracle(m, opts.Question); err != nil {
		return nil, err
	}
	if opts.Samples > 0 {
		if out.sampler, err = m.Sampler(opts.Samples, opts.Seed); err != nil {
			return nil, err
		}
		if out.sampled = []star.Quantity{star.Ray}; opts.SampleDensity {
			out.sampled = star.Quantities[:]
		}
	}
	added := out.addedColumns()
	for _, name := range added {
		if slices.Contains(own, name) {
			return nil, fault.Inputf("the table already has a column %q; name the new columns otherwise with --prefix", name)
		}
	}
	out.columns = slices.Concat(own, added)
	return out, nil
}

// addedColumns is in the order of [predictions.appendRow]. Programs read columns by their place,
// so new ones go last.
func (w *writer) addedColumns() (names []string) {
	for _, name := range quantityNames {
		names = append(names, name, name+"_std")
	}
	names = append(names, "inside")
	for _, q := range w.sampled {
		for k := range w.opts.Samples {
			names = append(names, fmt.Sprintf("%s_sample_%d", quantityNames[q], k+1))
		}
	}
	names = append(names, "extinction_total_std", "supported")
	for _, band := range w.oracle.Bands {
		names = append(names, band.Symbol, band.Symbol+"_std")
	}
	if len(w.oracle.Bands) > 0 {
		names = append(names, "law")
	}
	for i := range names {
		names[i] = w.opts.Prefix + names[i]
	}
	return names
}

// chunkRows keeps a chunk small however wide its rows.
func (w *writer) chunkRows() int { return min(max(1<<20/len(w.columns), 64), 8192) }

// drain writes the header and all chunks.
func (w *writer) drain(ctx context.Context, chunks <-chan *chunk) error {
	held, err := w.chooseMethod(ctx, chunks)
	if err != nil {
		return err
	}
	if _, err := w.w.Write(header(w.columns)); err != nil {
		return err
	}
	for {
		var c *chunk
		if len(held) > 0 {
			c, held[0], held, err = held[0], nil, held[1:], ctx.Err()
		} else {
			c, err = receive(ctx, chunks)
		}
		if c == nil || err != nil {
			return err
		}
		if err := w.write(c); err != nil {
			return err
		}
	}
}

// chooseMethod takes chunks until it knows whether the table is long, and returns them.
func (w *writer) chooseMethod(ctx context.Context, chunks <-chan *chunk) (held []*chunk, _ error) {
	var examples []star.Vec
	for len(examples) <= ExactRows {
		c, err := receive(ctx, chunks)
		if c == nil || err != nil {
			return held, err
		}
		held, examples = append(held, c), append(examples, c.at...)
	}
	if !w.opts.Exact {
		w.oracle.m = w.oracle.m.ForMany(w.oracle.RayEnds(examples))
	}
	return held, nil
}

func (w *writer) write(c *chunk) error {
	p := predictions{Oracle: w.oracle, answers: w.oracle.Answer(c.at, c.distanceErrors)}
	for _, q := range w.sampled {
		at := c.at
		if q == star.Ray {
			at = w.oracle.RayEnds(at)
		}
		p.draws = append(p.draws, w.sampler.Draw(q, at))
	}
	parts := len(w.texts)
	parallel.For(parts, parts, func(_, part int) {
		text := w.texts[part][:0]
		for i := part * len(c.at) / parts; i < (part+1)*len(c.at)/parts; i++ {
			text = p.appendRow(append(text, c.row(i)...), i)
		}
		w.texts[part] = text
	})
	for _, text := range w.texts {
		if _, err := w.w.Write(text); err != nil {
			return err
		}
	}
	for i, x := range c.at {
		w.counts.add(p.answers[i], x)
	}
	return nil
}

func (c *Counts) add(a Answer, at star.Vec) {
	if c.Rows++; a.Inside {
		c.Inside++
	} else if math.IsNaN(at[0]) {
		c.NoPosition++
	}
	if a.Supported {
		c.Supported++
	}
}

// predictions are what is added to the rows of a chunk.
type predictions struct {
	*Oracle
	answers []Answer
	draws   []blas64.General
}

func (p *predictions) appendRow(text []byte, row int) []byte {
	a := &p.answers[row]
	text = appendEstimate(appendEstimate(text, a.Extinction), a.Density)
	text = strconv.AppendBool(text, a.Inside)
	for _, draws := range p.draws {
		for _, value := range draws.Data[row*draws.Stride:][:draws.Cols] {
			text = appendNumber(append(text, ','), value)
		}
	}
	text = appendNumber(append(text, ','), a.TotalStd)
	text = strconv.AppendBool(append(text, ','), a.Supported)
	if len(p.Bands) > 0 {
		text = append(text, ',')
		for _, band := range p.Bands {
			text = appendEstimate(text, band.Of(a.Extinction))
		}
		text = append(text, p.Law...)
	}
	return append(text, '\n')
}

// appendEstimate writes two cells, each followed by a comma.
func appendEstimate(text []byte, e fit.Estimate) []byte {
	text = append(appendNumber(text, e.Mean), ',')
	return append(appendNumber(text, e.Std), ',')
}
