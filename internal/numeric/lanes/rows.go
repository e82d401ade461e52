package lanes

import "slices"

// Rows is a sparse matrix that multiplies a range of its rows at a time, so that a caller can do more
// with the result while it is in the cache.
type Rows struct {
	cols    int
	lengths []uint32
	starts  []int
	entries []Entry
}

// NewRows takes over the entries of rows with the given lengths.
func NewRows(cols int, lengths []uint32, entries []Entry) *Rows {
	r := &Rows{cols: cols, lengths: lengths, starts: make([]int, len(lengths)+1), entries: entries}
	for i, length := range lengths {
		r.starts[i+1] = r.starts[i] + int(length)
	}
	require(r.starts[len(lengths)] == len(entries) && !slices.ContainsFunc(entries, func(e Entry) bool { return int(e.Col) >= cols }))
	return r
}

// Len is the number of rows.
func (r *Rows) Len() int { return len(r.lengths) }

// Bytes is the memory that a product with all rows reads of the matrix.
func (r *Rows) Bytes() int { return 4*len(r.lengths) + 8*len(r.entries) }

// lookahead entries take about as long as a line takes to come from memory, when many are on their way.
const lookahead = 384

// Multiply sets dst to the product of src with as many rows, from first on. Dst may be a part of src
// that those rows do not read.
func (r *Rows) Multiply(dst, src []Line, first int) {
	require(len(src) >= r.cols)
	end := first + len(dst)
	from, to := r.starts[first], r.starts[end]
	best.multiplySparse(dst, src, r.lengths[first:end], r.entries[from:to:min(to+lookahead, len(r.entries))])
}

// Transposed returns the transpose.
func (r *Rows) Transposed() *Rows {
	t := &Rows{cols: r.Len(), lengths: make([]uint32, r.cols), starts: make([]int, r.cols+1), entries: make([]Entry, len(r.entries))}
	for _, entry := range r.entries {
		t.lengths[entry.Col]++
	}
	// While the rows are filled, each start stands one place up, and moves on to become the next.
	for i := 1; i < r.cols; i++ {
		t.starts[i+1] = t.starts[i] + int(t.lengths[i-1])
	}
	for row := range r.lengths {
		for _, entry := range r.entries[r.starts[row]:r.starts[row+1]] {
			next := &t.starts[entry.Col+1]
			t.entries[*next] = Entry{uint32(row), entry.Value}
			*next++
		}
	}
	return t
}

// Gather returns the product of one row of eight entries with src.
func Gather(src []Line, row *[8]Entry) (sum Line) {
	for _, entry := range row {
		require(int(entry.Col) < len(src))
	}
	gather(&sum, src, row)
	return sum
}

func gatherPlain(sum *Line, src []Line, row *[8]Entry) {
	for _, entry := range row {
		addScaled(sum, entry.Value, &src[entry.Col])
	}
}
