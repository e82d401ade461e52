package lanes

import "github.com/dustmap-operator/dustmap/internal/numeric/parallel"

// Kronecker is the operator that applies one matrix along each axis of a grid of lines, whose last
// axis varies fastest.
type Kronecker [3]*Matrix

// Rows is the number of lines that the operator makes.
func (k Kronecker) Rows() int { return k[0].rows * k[1].rows * k[2].rows }

// Cols is the number of lines that the operator takes.
func (k Kronecker) Cols() int { return k[0].cols * k[1].cols * k[2].cols }

// Workspace is the memory that operators work in, one at a time. The zero value is ready for use.
type Workspace struct {
	whole   []Line
	workers []*worker
}

type worker struct {
	slab, plane []Line
	product     product
}

func grown(buffer *[]Line, n int) []Line {
	if len(*buffer) < n {
		*buffer = Make(n)
	}
	return (*buffer)[:n]
}

func (w *Workspace) each(n int, body func(w *worker, i int)) {
	for len(w.workers) < parallel.Workers() {
		w.workers = append(w.workers, &worker{})
	}
	parallel.For(len(w.workers), n, func(worker, i int) { body(w.workers[worker], i) })
}

// Dense sets dst to base + k·src, on all cores. A nil base is zero. Dst may be base, but not src.
func (w *Workspace) Dense(dst, base []Line, k Kronecker, src []Line) {
	// So many lines of every plane, and so many columns of one, stay in the level-2 cache while all the
	// panels pass them.
	const strip, columns = 16, 8
	require(len(dst) == k.Rows() && len(src) == k.Cols() && (base == nil || len(base) == len(dst)))
	x, in, out := k[0], k[1].cols*k[2].cols, k[1].rows*k[2].rows
	planes := grown(&w.whole, x.rows*in)
	w.each((in+strip-1)/strip, func(w *worker, i int) {
		count := min(strip, in-i*strip)
		packed := grown(&w.slab, x.cols*count)
		for col := range x.cols {
			copy(packed[col*count:][:count], src[col*in+i*strip:])
		}
		w.product = product{count: count, dstRow: in, dstStep: 1, srcRow: count, srcStep: 1}
		x.multiply(&w.product, planes[i*strip:], nil, packed, 0, len(x.panels))
	})
	w.each(x.rows, func(w *worker, i int) {
		w.inPlane(dst[i*out:][:out], Part(base, i*out, (i+1)*out), k, planes[i*in:][:in], columns)
	})
}

// Banded is [Workspace.Dense] for matrices with short rows. It takes a few planes at a time through
// all three axes, so each array crosses the memory bus once.
func (w *Workspace) Banded(dst, base []Line, k Kronecker, src []Line) {
	require(len(dst) == k.Rows() && len(src) == k.Cols() && (base == nil || len(base) == len(dst)))
	x, in, out := k[0], k[1].cols*k[2].cols, k[1].rows*k[2].rows
	from, to := k[1].from*k[2].cols, k[1].to*k[2].cols
	w.each(len(x.panels), func(w *worker, panel int) {
		top, bottom := panel*panelRows, min((panel+1)*panelRows, x.rows)
		if len(x.panels[panel].weights) == 0 && base != nil {
			copy(dst[top*out:bottom*out], base[top*out:])
			return
		}
		slab := grown(&w.slab, panelRows*in)
		w.product = product{count: to - from, dstRow: in, dstStep: 1, srcRow: in, srcStep: 1}
		x.multiply(&w.product, slab[from:], nil, src[from:], panel, panel+1)
		for i := top; i < bottom; i++ {
			w.inPlane(dst[i*out:][:out], Part(base, i*out, (i+1)*out), k, slab[(i-top)*in:][:in], k[2].rows)
		}
	})
}

// inPlane applies the last two matrices to one plane. The middle axis comes last, since it writes
// its result in order, and takes that many columns at a time.
func (w *worker) inPlane(dst, base []Line, k Kronecker, src []Line, columns int) {
	// So many rows stay in the level-1 cache while all the panels pass them.
	const strip = 16
	y, z := k[1], k[2]
	plane := grown(&w.plane, y.cols*z.rows)
	for row := y.from; row < y.to; row += strip {
		w.product = product{count: min(strip, y.to-row), dstRow: 1, dstStep: z.rows, srcRow: 1, srcStep: z.cols}
		z.multiply(&w.product, plane[row*z.rows:], nil, src[row*z.cols:], 0, len(z.panels))
	}
	for col := 0; col < z.rows; col += columns {
		w.product = product{count: min(columns, z.rows-col), dstRow: z.rows, dstStep: 1, srcRow: z.rows, srcStep: 1}
		y.multiply(&w.product, dst[col:], Part(base, col, len(base)), plane[col:], 0, len(y.panels))
	}
}
